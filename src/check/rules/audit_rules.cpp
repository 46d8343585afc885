#include "check/rules/audit_rules.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <string_view>

#include "check/rules/amounts.h"
#include "io/text/text.h"
#include "model/rule_data.h"

namespace loadstone::checker {
namespace {

class RuleAuditor {
 public:
  RuleAuditor(const Instance& instance, const Assignment& machine_of)
      : instance_(instance), rules_(instance.rules()), machine_of_(machine_of), jobs_on_(instance.num_machines()) {
    for (int job = 0; job < instance.num_jobs(); ++job) {
      if (machine_of[job] != kNoMachine) jobs_on_[machine_of[job]].push_back(job);
    }
  }

  RuleAudit run() {
    const std::vector<Amounts> amounts = amounts_of(instance_);
    audit_.usage.resize(rules_.resources.size());
    audit_.setup_times.resize(instance_.num_machines());
    for (int machine = 0; machine < instance_.num_machines(); ++machine) {
      count_slots(machine);
      for (std::size_t at = 0; at < rules_.resources.size(); ++at)
        audit_.usage[at].push_back(add_demands(machine, rules_.resources[at], amounts[at]));
      for (const Apart& apart : rules_.apart) compare_labels(machine, apart);
    }
    for (const Setup& setup : rules_.setups) charge(setup);
    return std::move(audit_);
  }

 private:
  void fault(int machine, const std::string& text, const std::vector<int>& jobs) {
    constexpr std::size_t kJobsNamed = 8;
    std::string names;
    for (std::size_t at = 0; at < std::min(jobs.size(), kJobsNamed); ++at)
      names += (at == 0 ? "" : ", ") + quote(instance_.job_name(jobs[at]));
    if (jobs.size() > kJobsNamed) names += fmt::format(" and {} more", jobs.size() - kJobsNamed);
    audit_.faults.push_back(fmt::format("machine {} {}: {}", quote(instance_.machine_name(machine)), text, names));
  }

  void count_slots(int machine) {
    if (rules_.max_jobs.empty()) return;
    const std::vector<int>& jobs = jobs_on_[machine];
    if (const double slots = rules_.max_jobs[instance_.type_of(machine)]; static_cast<double>(jobs.size()) > slots)
      fault(machine, fmt::format("has {}, but may have at most {}", counted(jobs.size(), "job"), slots), jobs);
  }

  double add_demands(int machine, const Resource& resource, const Amounts& amounts) {
    const int type = instance_.type_of(machine);
    const auto show = [&](double amount) { return show_amount(amount, resource.is_bytes); };
    Wide used = 0;
    std::vector<int> users;
    for (const int job : jobs_on_[machine]) {
      used += amounts.demand[job];
      if (amounts.demand[job] > 0) users.push_back(job);
      if (resource.must_fit.empty() || resource.demand[job] <= resource.must_fit[type]) continue;
      fault(machine,
            fmt::format("has a job that needs {} of {}, but each must fit in {}", show(resource.demand[job]),
                        quote(resource.name), show(resource.must_fit[type])),
            {job});
    }
    const double total = amounts.value_of(used);
    if (used > amounts.capacity[type]) {
      std::ranges::stable_sort(users, std::greater{}, [&](int job) { return resource.demand[job]; });
      fault(machine,
            fmt::format("holds {} of {}, past its capacity of {}", show(total), quote(resource.name),
                        show(resource.capacity[type])),
            users);
    }
    return total;
  }

  void compare_labels(int machine, const Apart& apart) {
    std::map<std::string_view, std::vector<int>> with_label;
    for (const int job : jobs_on_[machine]) {
      if (!apart.labels[job].empty()) with_label[apart.labels[job]].push_back(job);
    }
    for (const auto& [label, jobs] : with_label) {
      if (jobs.size() > 1)
        fault(machine, fmt::format("has jobs that must be apart, as their {} is {}", quote(apart.name), quote(label)),
              jobs);
    }
  }

  void charge(const Setup& setup) {
    std::map<int, std::vector<int>> users_on;
    for (const int job : setup.jobs) {
      if (machine_of_[job] != kNoMachine) users_on[machine_of_[job]].push_back(job);
    }
    for (const auto& [machine, jobs] : users_on) {
      if (const double time = setup.time[instance_.type_of(machine)]; time < kCannotRun) {
        audit_.setup_times[machine] += time;
      } else {
        fault(machine, fmt::format("cannot do the setup {}, but has jobs that need it", quote(setup.name)), jobs);
      }
    }
  }

  const Instance& instance_;
  const Rules& rules_;
  const Assignment& machine_of_;
  std::vector<std::vector<int>> jobs_on_;
  RuleAudit audit_;
};

}  // namespace

RuleAudit audit_rules(const Instance& instance, const Assignment& machine_of) {
  return RuleAuditor(instance, machine_of).run();
}

}  // namespace loadstone::checker
