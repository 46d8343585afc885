// From options and facts that go by name, to Rules that go by index.
#include "io/table/rules/add_rules.h"

#include <algorithm>
#include <cmath>

#include "history/test_names.h"
#include "io/formats/format.h"
#include "io/table/labels.h"
#include "io/table/rules/setup_times.h"
#include "io/text/name_lookup.h"
#include "io/text/text.h"

namespace loadstone {
namespace {

Amount amount_of(const ResourceLimit& limit, std::string_view flag) {
  if (lowercase(trim(limit.amount)) == "inf") return {kNoLimit};
  if (const std::optional<Amount> amount = parse_amount(limit.amount)) return *amount;
  throw InputError(fmt::format("⟦{}⟧: {} for {} is not an amount, 0 or more, such as 12, 0.5 or 40G", flag,
                               quote(limit.amount), quote(limit.resource)));
}

template <typename Rule>
Rule& rule_named(std::vector<Rule>& rules, const std::string& name) {
  const auto found = std::ranges::find(rules, name, &Rule::name);
  return found == rules.end() ? rules.emplace_back(Rule{name}) : *found;
}

class RuleMaker {
 public:
  RuleMaker(const Instance& instance, std::span<const JobFacts> jobs, const ReadOptions& options, const Source& source)
      : instance_(instance), jobs_(jobs), options_(options), source_(source) {}

  Rules make(const RuleFacts& facts) {
    if (options_.max_jobs) set_limit(rules_.max_jobs, "", *options_.max_jobs, "--max-jobs");
    for (const auto& [type, most] : options_.max_jobs_by_type) set_limit(rules_.max_jobs, type, most, "--max-jobs");
    for (std::size_t at = 0; at < facts.resources.size(); ++at) add_resource(facts.resources[at], at);
    for (std::size_t at = 0; at < facts.apart.size(); ++at) {
      std::vector<std::string>& labels = rule_named(rules_.apart, facts.apart[at]).labels;
      labels.clear();
      for (const JobFacts& job : jobs_) labels.push_back(job.labels[at]);
    }
    const bool has_times = !options_.setup_times.empty() || !options_.listed_setup_times.empty();
    if (facts.has_needs) gather_setups();
    if (has_times && !facts.has_needs && rules_.setups.empty() && !has_job_list(options_))
      throw InputError("⟦--setup-times⟧ needs ⟦--setup-by⟧, which says what setups each job needs");
    if (facts.has_needs || has_times) time_setups(rules_.setups, instance_, options_, facts.setup_times);
    return std::move(rules_);
  }

 private:
  /// An empty type stands for all.
  void set_limit(std::vector<double>& by_type, const std::string& type, double limit, std::string_view flag) {
    by_type.resize(instance_.num_types(), kNoLimit);
    if (type.empty()) return void(std::ranges::fill(by_type, limit));
    const int found = types_.find(type);
    if (found == NameLookup::kAbsent)
      throw InputError(fmt::format("⟦{}⟧: there is no machine type {}{}", flag, quote(type), types_.hint(type)));
    by_type[found] = limit;
  }

  void add_resource(DemandedResource demanded, std::size_t at) {
    Resource& resource = rule_named(rules_.resources, demanded.name);
    const bool is_given = std::ranges::any_of(jobs_, [&](const JobFacts& job) { return !std::isnan(job.demands[at]); });
    if (is_given || resource.demand.empty()) {
      take_demands(resource, at);
    } else if (resource.is_bytes || std::ranges::max(resource.demand) > 0) {
      (resource.is_bytes ? demanded.sized : demanded.bare) = "each demand";
    }
    set_limits(resource.capacity, options_.capacity, "--capacity", demanded);
    set_limits(resource.must_fit, options_.must_fit, "--must-fit", demanded);
    resource.is_bytes = !demanded.sized.empty();
    if (demanded.has_plain_unit && demanded.has_binary_unit) {
      source_.warn(0,
                   fmt::format("the amounts of {} have units both like G and like Gi; both are read as powers of 1024",
                               quote(resource.name)));
    }
  }

  void take_demands(Resource& resource, std::size_t at) const {
    resource.demand.clear();
    for (int job = 0; job < instance_.num_jobs(); ++job) {
      resource.demand.push_back(jobs_[job].demands[at]);
      if (!std::isnan(resource.demand.back())) continue;
      const std::string fault =
          fmt::format("job {} has no demand for {}", quote(instance_.job_name(job)), quote(resource.name));
      if (!jobs_[job].place.empty()) throw InputError(jobs_[job].place + fault + "; write 0 if it takes none");
      source_.fail(0, fault + (has_job_list(options_) ? "; it is listed, so give it a row" : ""));
    }
  }

  /// A type's own limit overrides that of all, in whatever order they come.
  void set_limits(std::vector<double>& by_type, std::span<const ResourceLimit> limits, std::string_view flag,
                  DemandedResource& demanded) {
    for (const bool is_for_all : {true, false}) {
      for (const ResourceLimit& limit : limits) {
        if (limit.resource != demanded.name || limit.type.empty() != is_for_all) continue;
        const Amount amount = amount_of(limit, flag);
        if (amount.value < kNoLimit)
          demanded.note(amount, [&] { return fmt::format("{} (⟦{}⟧)", quote(limit.amount), flag); });
        set_limit(by_type, limit.type, amount.value, flag);
      }
    }
  }

  void gather_setups() {
    rules_.setups.clear();
    NameIndex names;
    bool says_nothing = is_part_of_name(options_.setup_by) && !jobs_.empty();
    for (int job = 0; job < instance_.num_jobs(); ++job) {
      for (const std::string& name : jobs_[job].needs) {
        const int setup = names.find_or_add(name);
        if (setup == std::ssize(rules_.setups)) rules_.setups.push_back({name});
        rules_.setups[setup].jobs.push_back(job);
        says_nothing = says_nothing && name == instance_.job_name(job) && !starts_with_file(name);
      }
    }
    if (says_nothing) {
      source_.warn(0, fmt::format("⟦--setup-by {}⟧: no column has that heading and no name has such a part, so no two "
                                  "jobs share a setup",
                                  options_.setup_by));
    }
  }

  const Instance& instance_;
  std::span<const JobFacts> jobs_;
  const ReadOptions& options_;
  const Source& source_;
  Rules rules_ = instance_.rules();
  NameLookup types_{instance_.num_types(), [this](int type) { return instance_.type_name(type); }};
};

}  // namespace

bool asks_for_rules(const ReadOptions& options) {
  return options.max_jobs || !options.max_jobs_by_type.empty() || !rule_column_names(options).empty() ||
         !options.setup_by.empty() || !options.setup_times.empty() || !options.listed_setup_times.empty();
}

void check_rule_options(const ReadOptions& options) {
  for (const auto& [flag, limits] : {std::pair("--capacity", &options.capacity), {"--must-fit", &options.must_fit}}) {
    for (const ResourceLimit& limit : *limits) {
      if (limit.resource.empty()) throw InputError(fmt::format("⟦{}⟧ needs the name of a column", flag));
      amount_of(limit, flag);
    }
  }
  int least = options.max_jobs.value_or(0);
  for (const auto& [type, most] : options.max_jobs_by_type) least = std::min(least, most);
  if (least < 0) throw InputError(fmt::format("⟦--max-jobs⟧ is {}, but it must be 0 or more", least));
  if (!options.setup_times.empty() && !options.listed_setup_times.empty())
    throw InputError("give setup_times or listed_setup_times, not both");
}

Instance add_rules(const Instance& instance, const RuleFacts& facts, std::span<const JobFacts> jobs,
                   const ReadOptions& options, const Source& source) {
  Rules rules = RuleMaker(instance, jobs, options, source).make(facts);
  return source.blame(0, [&] { return instance.with_rules(std::move(rules)); });
}

}  // namespace loadstone
