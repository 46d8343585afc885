#include <fmt/format.h>
#include <loadstone/write.h>

#include "io/write/writing.h"
#include "report_page.h"

namespace loadstone {
namespace {

template <typename Item>
std::string json_list(std::size_t count, const Item& item) {
  std::string list = "[";
  for (std::size_t at = 0; at < count; ++at) list.append(at == 0 ? "" : ",").append(item(static_cast<int>(at)));
  return list + "]";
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
  data += R"(,"conditions":)" + json_string(conditions_of(result));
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
  return data + "}";
}

}  // namespace

std::string to_html(const Instance& instance, const Result& result) {
  return std::string(kPageBeforeData).append(page_data(instance, result)).append(kPageAfterData);
}

}  // namespace loadstone
