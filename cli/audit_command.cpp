#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "commands.h"
#include "internal.h"
#include "terminal.h"

namespace loadstone::cli {

int run_audit(const Arguments& arguments) {
  const Audit found = audit(arguments.times, arguments.reading);
  const bool passed = found.faults.empty();
  if (arguments.json) {
    const nlohmann::ordered_json json{{"passed", passed},         {"jobs", found.jobs},
                                      {"reports", found.reports}, {"missing", found.missing},
                                      {"doubled", found.doubled}, {"faults", found.faults}};
    show(json.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
  } else {
    const bool has_list = !arguments.reading.job_list.empty();
    std::string text;
    for (const std::string& fault : found.faults) text += fault + "\n";
    // The tests of a shard that left no record have no names, and "0 missing" would deny them.
    const bool has_counts = passed || has_list || !found.missing.empty() || !found.doubled.empty();
    show(text + fmt::format("The audit {}: {} {} {}{}.\n", passed ? "passed" : "failed",
                            counted(found.jobs, has_list ? "listed job" : "test"), has_counts ? "in" : "selected, and",
                            counted(found.reports, has_list ? "report" : "record"),
                            has_counts
                                ? fmt::format(", {} missing, {} doubled", found.missing.size(), found.doubled.size())
                                : ""));
  }
  return passed ? kSuccess : kFaultFound;
}

}  // namespace loadstone::cli
