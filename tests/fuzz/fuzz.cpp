// One libFuzzer target for each parser, chosen by LOADSTONE_FUZZ_TARGET. Any input must give a table that can be
// written out, or an InputError.
#include <loadstone/loadstone.h>

#include <array>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <string>
#include <string_view>

#include "io/plans/entries.h"
#include "io/table/records/recall.h"
#include "options/table.h"
#include "support/workbook.h"

namespace loadstone {
namespace {

/// A job list, then after '~' the history that it is matched with.
void parse_history(unsigned choice, const std::string& bytes, ReadOptions options) {
  constexpr std::array kGroupings{"", "file", "class", "team"};
  options.job_list = "fuzzed-job-list.txt";
  options.group_by = kGroupings[(choice >> 2U) % kGroupings.size()];
  options.estimate = (choice & 64U) != 0;
  if ((choice & 128U) != 0) options.speed = {{"a", 2}, {"b", 1}};
  std::ofstream(options.job_list, std::ios::binary) << bytes.substr(0, bytes.find('~'));
  to_csv(parse_instance(bytes.substr(bytes.find('~') + 1), "fuzz", options));
}

/// A job list, then after '~' the report that is audited against it.
void parse_list(unsigned choice, const std::string& bytes) {
  const ReadOptions options{.job_list = "fuzzed-runner-list.txt", .group_by = (choice & 1U) != 0 ? "file" : "class"};
  std::ofstream(options.job_list, std::ios::binary) << bytes.substr(0, bytes.find('~'));
  std::ofstream("fuzzed-report", std::ios::binary) << bytes.substr(bytes.find('~') + 1);
  audit({"fuzzed-report"}, {.job_list = options.job_list});
  split(read_instance_files({}, options), {.keep_order = true});
}

/// The value of an option, then after '~' a table of setups, and after the last '~' the jobs.
void parse_rules(unsigned choice, const std::string& bytes) {
  constexpr std::array kOptions{"capacity", "must-fit", "max-jobs", "apart"};
  const std::size_t first = bytes.find('~');
  const std::size_t last = bytes.rfind('~');
  Arguments arguments{.reading = {.apart = {"tag"}, .setup_by = "needs", .setup_times = "fuzzed-setups"}};
  if ((choice & 4U) != 0) arguments.reading.repeats = "max";
  if ((choice & 8U) != 0) arguments.reading.listed_jobs = {"x", "y"};
  for (const OptionGroup& group : option_table(arguments)) {
    for (const Option& option : group.options) {
      if (option.name == kOptions[choice % kOptions.size()]) option.field.store(bytes.substr(0, first), "--fuzz");
    }
  }
  std::ofstream("fuzzed-setups", std::ios::binary) << bytes.substr(first + 1, last - first - 1);
  to_csv(parse_instance(bytes.substr(last + 1), "fuzz", arguments.reading));
}

/// A folder of two of the pytest plugin's records, split at '~'.
void parse_records(unsigned choice, const std::string& bytes) {
  const std::string folder = "fuzzed-records";
  std::filesystem::create_directory(folder);
  std::ofstream(folder + "/1.json", std::ios::binary) << bytes.substr(0, bytes.find('~'));
  std::ofstream(folder + "/2.json", std::ios::binary) << bytes.substr(bytes.find('~') + 1);
  audit({folder}, {});
  if ((choice & 1U) != 0) {
    recall_tests(folder, {"test_shop.py::test_pay", "test_shop.py::test_new"}, {});
  } else {
    to_csv(read_instance(folder, {.fleet = {.count = 2}}));
  }
}

/// The first byte picks the options, and the rest is the file.
void parse(std::string_view target, unsigned choice, const std::string& bytes) {
  ReadOptions options{.transpose = (choice & 1U) != 0};
  if ((choice & 2U) != 0) options.fleet.count = 2;
  const bool other = (choice & 4U) != 0;
  std::string file = bytes;
  if (target == "history") {
    parse_history(choice, bytes, options);
    return;
  }
  if (target == "rules") {
    parse_rules(choice, bytes);
    return;
  }
  if (target == "lists") {
    parse_list(choice, bytes);
    return;
  }
  if (target == "records") {
    parse_records(choice, bytes);
    return;
  }
  if (target == "entries") {
    const Instance instance = parse_instance("job,a,b\nx,1,\ny,2,3\n", "times", {options.fleet});
    const Entries entries = parse_entries(file, {"fuzz"});
    check(instance, entries);
    to_prediction(instance, entries);
    return;
  }
  if (target == "proof") {
    const Rules rules{.max_jobs = {2},
                      .resources = {{.name = "m", .demand = {0.1, 0.2, 0.3}, .capacity = {0.3, 0.5}}},
                      .apart = {{"r", {"1", "", "1"}}},
                      .setups = {{"s", {0.5, 1}, {0, 1}}}};
    const Instance instance =
        parse_instance("job,a,b\nx,1,\ny,2,3e-30\nz,0.1,0\n", "times", {options.fleet}).with_rules(rules);
    const Proof proof = parse_proof(instance, file, "fuzz");
    check_proof(instance, parse_proof(instance, proof_to_json(instance, proof), "written"));
    return;
  }
  if (target == "json") options.format = "json";
  if (target == "junit") options.format = "junit";
  if (target == "json_lines") options.format = other ? "go-test" : "jsonl";
  if (target.starts_with("json") && (choice & 8U) != 0) options.time_column = {"a.b"};
  if (target == "logs") {
    // A seed's first byte picks the empty name, with which the content tells the format.
    constexpr std::array kLogs{"ninja", "sacct", "nextflow", "ctest", "parallel-tests", "", "list"};
    options.format = kLogs[(choice >> 2U) % kLogs.size()];
  }
  if (target == "benchmark") {
    options.format = other ? "rcmax" : "hcsp";
    if ((choice & 64U) != 0) options.format = "pcmax";
    if ((choice & 8U) != 0) options.shape = Shape{2, 2};
  }
  // Mutations rarely survive a zip's checksums, so most inputs are the parts of a workbook, split at '~'.
  if (target == "xlsx" && !other) {
    const std::size_t first = bytes.find('~');
    const std::size_t last = bytes.rfind('~');
    file = oracle::workbook({{"S", bytes.substr(0, first)}}, bytes.substr(first + 1, last - first - 1),
                            bytes.substr(last + 1));
  }
  if (target == "xlsx") options.format = "xlsx";
  to_csv(parse_instance(file, "fuzz", options));
}

}  // namespace
}  // namespace loadstone

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  if (size == 0) return 0;
  try {
    loadstone::parse(LOADSTONE_FUZZ_TARGET, data[0], std::string(data + 1, data + size));
  } catch (const loadstone::InputError&) {
    return 0;
  }
  return 0;
}
