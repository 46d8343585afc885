#include <fmt/format.h>
#include <fmt/ranges.h>
#include <loadstone/write.h>

#include "io/write/gauges.h"
#include "io/write/notes.h"
#include "io/write/writing.h"
#include "model/instance_data.h"
#include "report_page.h"

namespace loadstone {
namespace {

template <typename Item>
std::string json_list(std::size_t count, const Item& item) {
  std::string list = "[";
  for (std::size_t at = 0; at < count; ++at) list.append(at == 0 ? "" : ",").append(item(static_cast<int>(at)));
  return list + "]";
}

/// Estimates, groups, a deadline and replan, where they apply.
std::string planning_data(const Instance& instance, const Result& result) {
  std::string data;
  if (instance.has_estimates()) {
    const std::vector<int> jobs = estimated_jobs(instance, result);
    data += fmt::format(R"(,"estimates":{{"caveat":{},"fit":{},"jobs":{}}})", json_string(estimate_caveat(instance)),
                        json_string(fit_note(instance)),
                        json_list(jobs.size(), [&](int at) { return fmt::to_string(jobs[at]); }));
  }
  if (const auto& groups = data_of(instance).groups) {
    data += R"(,"groups":)" + json_list(groups->names.size(), [&](int at) { return json_string(groups->names[at]); });
    data += R"(,"groupOf":)" +
            json_list(groups->of_job.size(), [&](int job) { return fmt::to_string(groups->of_job[job]); });
  }
  if (result.deadline)
    data += fmt::format(R"(,"deadline":{{"time":{},"note":{}}})", result.deadline->time,
                        json_string(deadline_note(instance, result)));
  if (const auto& choice = result.replan) {
    data += fmt::format(R"(,"replan":{{"unmoved":{},"best":{},"bestMoves":{}}})", json_number(choice->unmoved_makespan),
                        choice->best_makespan, choice->moves_at_best);
  }
  return data;
}

std::string gauge_data(const Instance& instance, const Gauge& gauge) {
  return fmt::format(
      R"({{"name":{},"isBytes":{},"used":{},"limit":{}}})", json_string(gauge.name), gauge.is_bytes,
      json_list(gauge.used.size(), [&](int machine) { return json_number(gauge.used[machine]); }),
      json_list(gauge.used.size(), [&](int machine) { return json_number(gauge.limit[instance.type_of(machine)]); }));
}

std::string rules_data(const Instance& instance, const Result& result) {
  const std::vector<Gauge> gauges = gauges_of(instance, result);
  std::string data = fmt::format(R"(,"ruleCost":{},"gauges":{})", json_string(rule_cost_note(result)),
                                 json_list(gauges.size(), [&](int at) { return gauge_data(instance, gauges[at]); }));
  const std::vector<Setup>& setups = instance.rules().setups;
  if (setups.empty()) return data;
  const Timetable table = timetable(instance, result);
  const auto run = [&](int at) {
    const SetupRun& one = table.setups[at];
    return fmt::format("[{},{},{:.12g}]", one.setup, one.job,
                       setups[one.setup].time[instance.type_of(result.assignment[one.job])]);
  };
  return data + fmt::format(R"(,"order":[{}],"setups":{},"needs":{},"setupRuns":{})", fmt::join(table.order, ","),
                            json_list(setups.size(), [&](int at) { return json_string(setups[at].name); }),
                            json_list(table.order.size(),
                                      [&](int job) { return fmt::format("[{}]", fmt::join(table.needs[job], ",")); }),
                            json_list(table.setups.size(), run));
}

/// One list a column, which is half the size of one object a job. The page works out starts and ends.
std::string page_data(const Instance& instance, const Result& result) {
  jobs_per_machine(instance, result);
  const std::size_t jobs = instance.num_jobs();
  const std::size_t machines = instance.num_machines();
  std::string data = fmt::format(
      R"({{"algorithm":"{}","status":"{}","stopReason":"{}","makespan":{},"bound":{},"gap":"{}","seconds":{},"missing":{})",
      to_string(result.algorithm), to_string(result.status), to_string(result.stop_reason), result.makespan,
      result.lower_bound, percent(result.gap), result.seconds, instance.num_missing_pairs());
  data += fmt::format(R"(,"unit":{})", data_of(instance).seconds_per_unit);
  data += R"(,"conditions":)" + json_string(conditions_of(instance, result));
  if (result.proof) {
    data += fmt::format(R"(,"certified":{},"shortfall":{})", result.proof->bound,
                        json_string(certificate_shortfall(instance, result)));
  }
  if (!result.internal_fault.empty()) data += R"(,"fault":)" + json_string(fault_notice(result));
  data +=
      R"(,"machines":)" + json_list(machines, [&](int machine) { return json_string(instance.machine_name(machine)); });
  data += R"(,"busy":)" + json_list(machines, [&](int machine) { return fmt::to_string(instance.busy(machine)); });
  data += R"(,"jobs":)" + json_list(jobs, [&](int job) { return json_string(instance.job_name(job)); });
  data += R"(,"machineOf":)" + json_list(jobs, [&](int job) { return fmt::to_string(result.assignment[job]); });
  data += R"(,"times":)" +
          json_list(jobs, [&](int job) { return fmt::format("{:.12g}", instance.time(job, result.assignment[job])); });
  data += R"(,"history":)" + json_list(result.history.size(), [&](int at) {
            return fmt::format("[{:.6g},{},{}]", result.history[at].seconds, result.history[at].makespan,
                               result.history[at].lower_bound);
          });
  if (const auto& report = result.prediction) {
    data += fmt::format(R"(,"prediction":{{"given":{},"ignored":{},"kept":{},"moves":{}}})", report->given,
                        report->ignored, report->kept, json_list(report->moves.size(), [&](int at) {
                          return fmt::format("[{},{}]", report->moves[at].job, report->moves[at].from);
                        }));
  }
  return data + planning_data(instance, result) + rules_data(instance, result) + "}";
}

}  // namespace

std::string to_html(const Instance& instance, const Result& result) {
  return std::string(kPageBeforeData)
      .append(page_data(solved_instance(instance, result), result))
      .append(kPageAfterData);
}

}  // namespace loadstone
