#include "io/table/rules/rule_facts.h"

#include <algorithm>
#include <cmath>

#include "history/history.h"
#include "io/formats/format.h"
#include "io/table/labels.h"
#include "io/table/layout/column_roles.h"
#include "io/table/times/cells.h"
#include "io/text/names.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

/// The "GiB" of "mem (GiB)", if a limit on that resource has a size unit. Otherwise all are in the heading's unit.
std::string size_unit_of(std::string_view heading, const std::string& resource, const ReadOptions& options) {
  const auto is_sized = [](const std::string& text) {
    return parse_amount(text).value_or(Amount{}).unit != SizeUnit::kNone;
  };
  const auto wants_bytes = [&](const ResourceLimit& limit) {
    return limit.resource == resource && is_sized(limit.amount);
  };
  const std::size_t bracket = heading.find_first_of("([");
  if (bracket == std::string_view::npos ||
      !(std::ranges::any_of(options.capacity, wants_bytes) || std::ranges::any_of(options.must_fit, wants_bytes)))
    return {};
  const std::string unit(heading.substr(bracket + 1, heading.find_first_of(")]", bracket) - bracket - 1));
  // "(M)" may be millions, and "(1000 MB)" is no unit.
  return unit.size() > 1 && unit.find_first_of("0123456789.") == std::string::npos && is_sized("1" + unit) ? unit : "";
}

class RuleColumnReader {
 public:
  explicit RuleColumnReader(const TableInput& input)
      : input_(input),
        columns_(input.columns),
        text_(input.table.decimal_mark() ? input.table.decimal_mark() : input.options.decimal) {
    const std::vector<std::string> names = resource_names(input.options);
    for (const std::size_t column : columns_.demand_columns)
      units_.push_back(size_unit_of(heading_at(columns_, column), names[units_.size()], input.options));
  }

  RuleFacts read() {
    RuleFacts facts = read_rows();
    return text_.must_read_again(input_.source, input_.table.separator() == ';') ? read_rows() : facts;
  }

 private:
  RuleFacts read_rows() {
    RuleFacts facts = facts_wanted_by(input_.options);
    std::string room;
    std::size_t row = 0;
    if (columns_.form != Columns::Form::kLong)
      facts.jobs.reserve(input_.table.most_rows(columns_.time_columns.size() + 1));
    input_.table.scan([&](const Record& record) {
      if (record.line < columns_.first_line || (input_.is_free_form() && is_comment(record))) return true;
      const std::string job =
          columns_.job_column ? std::string(joined_name(record, *columns_.job_column, columns_.more_job_columns, room))
                              : name_or_number(columns_.row_names, row++, 'J');
      JobFacts here = read_row(record, job, facts);
      if (const auto known = facts.jobs.find(job); known != facts.jobs.end()) {
        input_.source.blame(record.line, [&] { facts.join(known->second, here, job); });
      } else {
        facts.jobs.emplace(job, std::move(here));
      }
      return true;
    });
    return facts;
  }

  JobFacts read_row(const Record& record, const std::string& job, RuleFacts& facts) {
    const Source& source = input_.source;
    JobFacts here;
    for (std::size_t at = 0; at < columns_.demand_columns.size(); ++at) {
      const std::size_t column = columns_.demand_columns[at];
      const CellFacts cell = column < record.facts.size() ? record.facts[column] : CellFacts{record.line};
      std::string text = cell.number ? fmt::to_string(*cell.number) : std::string(record.cell(column));
      if (!text.empty() && text.back() >= '0' && text.back() <= '9') text += units_[at];
      here.demands.push_back(
          read_demand(text, job, facts.resources[at], cell.is_typed ? typed_ : text_, record.line_of(column), source));
      if (text.empty()) here.place = source.at(record.line, "");
    }
    for (const std::size_t column : columns_.apart_columns) {
      const std::string& label = here.labels.emplace_back(record.cell(column));
      if (label.empty()) continue;
      check_name(label, "label", record.line, source);
      if (means_cannot_run(label) && !std::exchange(has_warned_, true))
        source.warn(record.line,
                    fmt::format("⟦--apart⟧: {} is read as a label; only an empty cell is free", quote(label)));
    }
    const std::string_view needs = columns_.needs_column ? record.cell(*columns_.needs_column) : "";
    if (!needs.empty())
      here.needs = is_part_of_name(input_.options.setup_by) ? std::vector{std::string(needs)} : split_needs(needs);
    for (const std::string& setup : here.needs) check_name(setup, "setup", record.line, source);
    return here;
  }

  const TableInput& input_;
  const Columns& columns_;
  TimeReader text_;
  TimeReader typed_{'.'};
  std::vector<std::string> units_;  // By resource, for bare numbers.
  bool has_warned_ = false;
};

}  // namespace

void DemandedResource::check_units() const {
  if (sized.empty() || bare.empty()) return;
  throw InputError(fmt::format("of the amounts of {}, {} has a size unit, but {} has none; give all a unit, or none",
                               quote(name), sized, bare));
}

JobFacts RuleFacts::blank() const {
  return {std::vector(resources.size(), kUnmeasured), std::vector<std::string>(apart.size())};
}

void RuleFacts::join(JobFacts& known, const JobFacts& more, std::string_view job) const {
  for (std::size_t at = 0; at < resources.size(); ++at)
    known.demands[at] = std::fmax(known.demands[at], more.demands[at]);
  for (std::size_t at = 0; at < apart.size(); ++at) {
    if (known.labels[at].empty()) known.labels[at] = more.labels[at];
    if (more.labels[at].empty() || known.labels[at] == more.labels[at]) continue;
    throw InputError(fmt::format("⟦--apart⟧: job {} has both {} and {} under {}; keep one", quote(job),
                                 quote(known.labels[at]), quote(more.labels[at]), quote(apart[at])));
  }
  known.needs.insert(known.needs.end(), more.needs.begin(), more.needs.end());
  if (known.place.empty()) known.place = more.place;
}

void RuleFacts::add_file(const RuleFacts& file, const std::string& machine) {
  for (std::size_t at = 0; at < resources.size(); ++at) {
    DemandedResource& known = resources[at];
    const DemandedResource& more = file.resources[at];
    if (known.sized.empty()) known.sized = more.sized;
    if (known.bare.empty()) known.bare = more.bare;
    known.has_plain_unit = known.has_plain_unit || more.has_plain_unit;
    known.has_binary_unit = known.has_binary_unit || more.has_binary_unit;
    known.check_units();
  }
  has_needs = has_needs || file.has_needs;
  for (const SetupTime& time : file.setup_times)
    setup_times.push_back({time.setup, time.time, machine.empty() ? time.type : machine});
}

RuleFacts facts_wanted_by(const ReadOptions& options) {
  RuleFacts facts{.apart = options.apart, .has_needs = !options.setup_by.empty()};
  for (std::string& name : resource_names(options)) facts.resources.push_back({std::move(name)});
  return facts;
}

RuleFacts read_rule_facts(const TableInput& input) {
  RuleFacts facts =
      rule_columns(input.columns).empty() ? facts_wanted_by(input.options) : RuleColumnReader(input).read();
  const std::optional<StatedSetups>& stated = input.table.traits().setups;
  if (!stated || facts.has_needs) return facts;
  facts.has_needs = true;
  facts.setup_times = stated->times;
  for (const auto& [job, needs] : stated->needs) facts.jobs.try_emplace(job, facts.blank()).first->second.needs = needs;
  return facts;
}

double read_demand(std::string_view cell, std::string_view job, DemandedResource& resource, TimeReader& numbers,
                   std::size_t line, const Source& source) {
  if (cell.empty()) return kUnmeasured;
  const std::optional<Amount> amount = read_amount(cell, numbers, line);
  if (!amount) {
    const bool is_negative = cell.starts_with('-') && parse_amount(cell.substr(1));
    source.fail(line, fmt::format("job {}: the demand {} for {} is {}", quote(job), quote(cell), quote(resource.name),
                                  is_negative ? "negative" : "not an amount, such as 12, 0.5 or 40G"));
  }
  resource.note(*amount, [&] {
    return line == 0 ? fmt::format("{} (job {})", quote(cell), quote(job))
                     : fmt::format("{} ({}, line {})", quote(cell), source.name, line);
  });
  return amount->value;
}

std::vector<std::string> split_needs(std::string_view cell) {
  std::vector<std::string> needs;
  for (std::size_t start = 0; start < cell.size();) {
    const std::size_t end = std::min(cell.find(';', start), cell.size());
    if (const std::string_view name = trim(cell.substr(start, end - start)); !name.empty()) needs.emplace_back(name);
    start = end + 1;
  }
  return needs;
}

std::vector<JobFacts> facts_of_jobs(const RuleFacts& facts, std::span<const std::string> jobs,
                                    const ReadOptions& options) {
  std::vector<std::string> parts = groups_of_history(jobs, {}, options.setup_by);
  std::vector<JobFacts> result;
  result.reserve(jobs.size());
  for (std::size_t job = 0; job < jobs.size(); ++job) {
    const auto found = facts.jobs.find(jobs[job]);
    JobFacts& one = result.emplace_back(found == facts.jobs.end() ? facts.blank() : found->second);
    if (one.needs.empty() && !parts[job].empty()) one.needs = {std::move(parts[job])};
  }
  return result;
}

std::vector<JobFacts> facts_of_list(const RuleFacts& facts, std::span<const std::string> listed,
                                    std::span<const Ancestry> ancestry, std::span<const std::string> history,
                                    const ReadOptions& options) {
  const std::vector<JobFacts> known = facts_of_jobs(facts, history, options);
  std::vector<JobFacts> result(listed.size(), facts.blank());
  for (std::size_t at = 0; at < listed.size(); ++at) {
    const Ancestry& one = ancestry[ancestry[at].same_as.value_or(static_cast<int>(at))];
    for (const int job : one.jobs) facts.join(result[at], known[job], listed[at]);
    // A listed file or class takes up what all its jobs do, unless they only run in turn.
    for (std::size_t resource = 0; resource < facts.resources.size() && one.jobs.size() > 1; ++resource) {
      if (std::ranges::count(options.capacity, facts.resources[resource].name, &ResourceLimit::resource) == 0) continue;
      std::vector<double> parts;
      parts.reserve(one.jobs.size());
      for (const int job : one.jobs) parts.push_back(known[job].demands[resource]);
      result[at].demands[resource] = tidy_sum(parts);
    }
  }
  if (!is_part_of_name(options.setup_by)) return result;
  // Spelt as the list spells them, so that new tests share the setups of old ones.
  std::vector<std::string> parts(history.size());
  for (std::size_t job = 0; job < history.size(); ++job) {
    if (!known[job].needs.empty()) parts[job] = std::ranges::min(known[job].needs);
  }
  parts = groups_of_list(listed, ancestry, history, parts, options.setup_by);
  for (std::size_t at = 0; at < listed.size(); ++at) result[at].needs.assign(parts[at].empty() ? 0 : 1, parts[at]);
  return result;
}

}  // namespace loadstone
