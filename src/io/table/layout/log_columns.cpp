#include "io/table/layout/log_columns.h"

#include <algorithm>

#include "io/table/layout/column_roles.h"
#include "io/table/layout/evidence.h"
#include "io/table/times/cells.h"
#include "io/text/headings.h"
#include "io/text/text.h"
#include "io/text/values/moments.h"
#include "io/text/values/quantities.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

constexpr std::size_t kWidestLog = 500;

struct TimeColumns {
  std::size_t column = 0;  // The end, if there is a start.
  std::optional<std::size_t> start{};
  std::vector<std::size_t> rivals{};  // Other numbers that could be times.
};

/// How well a heading suits the whole time of a run. A start and an end rank between the last two.
enum class TimeSign : std::uint8_t { kNone, kLoose, kQualified, kSure };

TimeSign time_sign_of(std::string_view heading) {
  const std::vector<std::string> words = words_of_heading(heading.substr(0, heading.find_first_of("([")));
  const auto has = [&](std::string_view list) {
    return std::ranges::any_of(words, [&](const std::string& word) { return is_listed(list, word); });
  };
  if (moment_of_heading(heading).kind != MomentHeading::Kind::kNone ||
      has(" req requested queue queued wait waiting limit timeout max min cpu user system sys setup teardown per ")) {
    return TimeSign::kNone;
  }
  const Quantity quantity = quantity_of(heading);
  // In one letter case, nothing parts the words of JOBRUNTIME.
  if (quantity == Quantity::kName && words.size() == 1 &&
      (words[0].ends_with("runtime") || words[0].ends_with("duration")))
    return TimeSign::kQualified;
  if (quantity == Quantity::kTime && has(" latency ")) return TimeSign::kQualified;
  if (quantity == Quantity::kTime)
    return has(" cost costs value values s p ") && words.size() == 1 ? TimeSign::kLoose : TimeSign::kSure;
  if (quantity == Quantity::kName && is_listed(" walltime wallclock ", words.empty() ? "" : words.back()))
    return TimeSign::kSure;
  return quantity == Quantity::kName &&
                 has(" time duration elapsed runtime walltime wallclock took seconds secs sec ms millis minutes ")
             ? TimeSign::kQualified
             : TimeSign::kNone;
}

/// The start and the end with the plainest headings, of those whose cells give times.
std::optional<TimeColumns> find_start_and_end(const Columns& layout, Rows data,
                                              const std::vector<std::size_t>& columns) {
  using Kind = MomentHeading::Kind;
  std::vector<std::pair<MomentHeading, std::size_t>> moments;
  moments.reserve(columns.size());
  for (const std::size_t column : columns) moments.emplace_back(moment_of_heading(heading_at(layout, column)), column);
  std::ranges::stable_sort(moments, {}, [](const auto& moment) { return moment.first.subject.size(); });
  for (const auto& from : moments) {
    if (from.first.kind != Kind::kStart) continue;
    const auto to = std::ranges::find_if(moments, [&](const auto& one) {
      return one.first.kind == Kind::kEnd && one.first.subject == from.first.subject &&
             (holds_numbers(data, one.second) || holds_moments(layout, data, one.second));
    });
    if (to == moments.end()) continue;
    const auto gives_time = [&](const StoredRow& row) {
      return time_between(row.cell(from.second), row.cell(to->second)).value_or(-1) >= 0;
    };
    if (std::ranges::any_of(data, gives_time)) return TimeColumns{to->second, from.second};
  }
  return std::nullopt;
}

std::optional<TimeColumns> find_log_time(const Columns& layout, Rows data, const std::vector<std::size_t>& columns) {
  if (layout.headings.size() > kWidestLog) return std::nullopt;
  bool has_marks = false;
  TimeSign best = TimeSign::kNone;
  std::vector<std::size_t> times;
  std::vector<std::size_t> rivals;
  for (const std::size_t column : columns) {
    const std::string_view heading = heading_at(layout, column);
    if (holds_statuses(layout, data, column) || holds_moments(layout, data, column) ||
        holds_ids(layout, data, column)) {
      has_marks = true;
      continue;
    }
    if (!holds_numbers(data, column)) continue;
    const TimeSign sign = time_sign_of(heading);
    if (sign > best) times.clear();
    best = std::max(best, sign);
    if (sign == best && sign != TimeSign::kNone) times.push_back(column);
    const Quantity quantity = quantity_of(heading);
    const bool is_unknown = quantity == Quantity::kName && heading_of(heading) == Heading::kOther &&
                            moment_of_heading(heading).kind == MomentHeading::Kind::kNone;
    if (is_unknown || quantity >= Quantity::kMedian) rivals.push_back(column);
  }
  std::optional<TimeColumns> found = find_start_and_end(layout, data, columns);
  if (best == TimeSign::kSure && times.size() == 1 && (has_marks || found)) found = {times[0]};
  // Beside numbers that could be machines, "a100_time" or "S" is one more of them.
  if (!found && has_marks && times.size() == 1 && rivals.size() == 1) found = {times[0]};
  if (!found) return std::nullopt;
  std::erase(rivals, found->column);
  found->rivals = std::move(rivals);
  return found;
}

/// Days since 1900, between the years 2000 and 2050.
bool holds_serial_days(Rows data, std::size_t column) {
  return std::ranges::all_of(data, [&](const StoredRow& row) {
    const double days = time_between("0", row.cell(column)).value_or(0);
    return row.cell(column).empty() ||
           (is_number(row.cell(column)) && row.cell(column).find(':') == std::string_view::npos && days >= 36526 &&
            days < 54789);
  });
}

}  // namespace

bool may_be_log(const Table& table) {
  constexpr std::size_t kRowsToTry = 12;
  std::size_t rows = 0;
  bool found = false;
  table.scan([&](const Record& record) {
    if (record.cells.size() > kWidestLog) return false;
    found = std::ranges::any_of(record.cells, [](std::string_view cell) {
      return !means_cannot_run(cell) && (cell[0] < '0' || cell[0] > '9') &&
             (time_sign_of(cell) != TimeSign::kNone || moment_of_heading(cell).kind == MomentHeading::Kind::kStart);
    });
    return !found && ++rows < kRowsToTry;
  });
  return found;
}

bool is_log(const Columns& layout, Rows data, const std::vector<std::size_t>& columns) {
  return find_log_time(layout, data, columns).has_value();
}

bool choose_log_time(Columns& layout, Rows data, const std::vector<std::size_t>& spare, const Source& source) {
  const std::optional<TimeColumns> time = find_log_time(layout, data, spare);
  if (!time) return false;
  layout.time_columns = {time->column};
  layout.start_column = time->start;
  if (time->start && holds_serial_days(data, *time->start)) {
    source.warn(layout.header_line,
                fmt::format("{} may be a spreadsheet's dates, and then the times are in days; for seconds, "
                            "save them as 2024-01-31T12:00:00",
                            describe_times(layout)));
  }
  // The other columns of a long table never were machines.
  if (time->rivals.empty() || (layout.machine_column && !time->start)) return true;
  source.warn(layout.header_line,
              fmt::format("the times are read from {}, and {} {} ignored; give {} to confirm it, or name another",
                          describe_times(layout), list_headings(layout, time->rivals),
                          time->rivals.size() == 1 ? "is" : "are", time_options(layout)));
  return true;
}

void warn_of_nested_rows(const Columns& layout, Rows data, const Source& source) {
  for (std::size_t parents = 0; parents < layout.headings.size(); ++parents) {
    if (!is_listed(" parent parentid parentspanid parentname ", plain_key(layout.headings[parents]))) continue;
    NameIndex named;
    for (const StoredRow& row : data) named.find_or_add(row.cell(parents));
    for (std::size_t own = 0; own < layout.headings.size(); ++own) {
      if (own == parents || !(names_job(layout, own) || heads_ids(layout.headings[own]))) continue;
      const auto is_parent = [&](const StoredRow& row) {
        return !row.cell(own).empty() && row.cell(own) != row.cell(parents) &&
               named.find(row.cell(own)) != NameIndex::kAbsent;
      };
      const auto row = std::ranges::find_if(data, is_parent);
      if (row == data.end()) continue;
      source.warn(row->line,
                  fmt::format("this row is the {} of others, and all are read as jobs; if its time holds theirs, "
                              "keep only the rows of one level",
                              quote(layout.headings[parents])));
      return;
    }
  }
}

void drop_column_of_hosts(Columns& layout, const Table& table, const Source& source) {
  if (!layout.machine_column || !layout.job_column) return;
  const std::size_t column = *layout.machine_column;
  const std::vector<std::string> words = words_of_heading(heading_at(layout, column));
  if (words.empty() || !is_listed(" host hostname worker runner node agent server shard ", words[0])) return;
  NameIndex jobs;
  NameIndex hosts;
  std::vector<int> host_of_job;
  std::string room;
  bool has_moved = false;
  table.scan([&](const Record& record) {
    if (record.line < layout.first_line || record.cell(column).empty()) return true;
    const int job = jobs.find_or_add(joined_name(record, *layout.job_column, layout.more_job_columns, room));
    const int host = hosts.find_or_add(record.cell(column));
    if (job == std::ssize(host_of_job)) host_of_job.push_back(host);
    has_moved = host_of_job[job] != host;
    return !has_moved;
  });
  // One host may be the machine of one file among several. GNU parallel calls the local host ":".
  if (has_moved || (hosts.size() == 1 && hosts.name(0) != ":")) return;
  layout.machine_column.reset();
  if (hosts.size() < 2) return;
  source.warn(
      layout.header_line,
      fmt::format("{} seems only to say where each job ran, and is ignored; give ⟦--format wide⟧ to confirm it, "
                  "or if no job can run elsewhere, {}",
                  quote(heading_at(layout, column)), column_options("--machine-column", layout, {column})));
}

}  // namespace loadstone
