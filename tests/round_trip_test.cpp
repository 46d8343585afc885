// Whatever is written in a format reads back the same. RapidCheck shrinks a failure to a small table.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <rapidcheck.h>

#include <cstdlib>

#include "io/plans/entries.h"
#include "io/write/writing.h"
#include "support/expect.h"
#include "support/workbook.h"

namespace loadstone {
namespace {

template <typename Property>
void expect_property(const Property& property) {
  setenv("RC_PARAMS", "seed=1 max_success=300", /*overwrite=*/0);
  EXPECT_TRUE(rc::check(property));
}

/// Distinct, and made of what breaks parsers.
std::vector<std::string> awkward_names(char first, int count) {
  const auto piece = rc::gen::element<std::string>(",", ";", "\"", "\t", "\n", " ", "|", "'", "<b>", "&", "\\",
                                                   "\u00E9", "\u4E16", "1", "=");
  std::vector<std::string> names(count);
  for (int at = 0; at < count; ++at)
    names[at] = fmt::format(
        "{}{}{}x", first, fmt::join(*rc::gen::resize(3, rc::gen::container<std::vector<std::string>>(piece)), ""), at);
  return names;
}

Instance any_instance(bool named) {
  const int jobs = *rc::gen::inRange(2, 7);
  const int machines = *rc::gen::inRange(2, 5);
  std::vector<double> times(static_cast<std::size_t>(jobs) * machines);
  for (int at = 0; at < jobs * machines; ++at) {
    const bool may_be_missing = at % machines != at / machines % machines && at >= machines;
    times[at] = *rc::gen::inRange(0, 10'000'000) / *rc::gen::element(1.0, 10.0, 1e5, 3.0);
    if (may_be_missing && *rc::gen::element(0, 0, 1) == 1) times[at] = kCannotRun;
  }
  times[0] = 0.5;  // Settles the decimal mark.
  return Instance::from_matrix(jobs, machines, times,
                               named ? Names{awkward_names('j', jobs), awkward_names('m', machines)} : Names{});
}

/// Joins what `cell` gives for every job and machine.
template <typename Cell>
std::string every_pair(const Instance& instance, const Cell& cell) {
  std::string text;
  for (int job = 0; job < instance.num_jobs(); ++job) {
    for (int machine = 0; machine < instance.num_machines(); ++machine)
      text += cell(job, machine, machine + 1 == instance.num_machines());
  }
  return text;
}

std::string replaced(std::string_view text, char letter, std::string_view by) {
  std::string result;
  for (const char at : text) result += at == letter ? std::string(by) : std::string(1, at);
  return result;
}

void assert_reads_as(const std::string& bytes, const Instance& instance) {
  RC_ASSERT(to_csv(parse_instance(bytes, "t")) == to_csv(instance));
}

TEST(RoundTrip, WideTable) {
  expect_property([] {
    const Instance instance = any_instance(true);
    assert_reads_as(to_csv(instance), instance);
  });
}

TEST(RoundTrip, LongTableWithAnySeparatorAndDecimalMark) {
  expect_property([] {
    const Instance instance = any_instance(true);
    const char separator = *rc::gen::element(',', ';', '\t', '|');
    const char* mark = separator != ',' && *rc::gen::arbitrary<bool>() ? "," : ".";
    assert_reads_as(fmt::format("machine{0}time{0}job\r\n", separator) +
                        every_pair(instance,
                                   [&](int job, int machine, bool) {
                                     return fmt::format(
                                         "\"{1}\"{0}{2}{0}\"{3}\"\r\n", separator,
                                         replaced(instance.machine_name(machine), '"', "\"\""),
                                         replaced(fmt::to_string(instance.time(job, machine)), '.', mark),
                                         replaced(instance.job_name(job), '"', "\"\""));
                                   }),
                    instance);
  });
}

TEST(RoundTrip, BareMatrixAndBenchmarkFormats) {
  expect_property([] {
    const Instance instance = any_instance(false);
    const std::string size = fmt::format("{} {}\n", instance.num_jobs(), instance.num_machines());
    const auto listed = [&](const char* format, char between) {
      return every_pair(instance, [&](int job, int machine, bool last) {
        return fmt::format(fmt::runtime(format), instance.time(job, machine), machine) + (last ? '\n' : between);
      });
    };
    assert_reads_as(listed("{0}", *rc::gen::element(',', ' ', '\t', ';')), instance);
    assert_reads_as(size + listed("{0}", '\n'), instance);
    assert_reads_as(size + fmt::format("{}\n", instance.num_machines()) + listed("{1} {0}", '\t'), instance);
  });
}

TEST(RoundTrip, Json) {
  expect_property([] {
    const Instance instance = any_instance(true);
    const std::string members = every_pair(instance, [&](int job, int machine, bool last) {
      const double time = instance.time(job, machine);
      return fmt::format("{}{}:{}{}", machine == 0 ? json_string(instance.job_name(job)) + ":{" : "",
                         json_string(instance.machine_name(machine)), time < kCannotRun ? fmt::to_string(time) : "null",
                         last ? "}," : ",");
    });
    assert_reads_as(fmt::format("{{{}}}", members.substr(0, members.size() - 1)), instance);
  });
}

TEST(RoundTrip, Xlsx) {
  expect_property([] {
    const Instance instance = any_instance(true);
    const auto text = [](const std::string& name) {
      return fmt::format(R"(<c t="inlineStr"><is><t>{}</t></is></c>)",
                         replaced(replaced(name, '&', "&amp;"), '<', "&lt;"));
    };
    std::string rows = "<row><c/>";
    for (int machine = 0; machine < instance.num_machines(); ++machine) rows += text(instance.machine_name(machine));
    rows += "</row>" + every_pair(instance, [&](int job, int machine, bool last) {
              const double time = instance.time(job, machine);
              return fmt::format("{}<c><v>{}</v></c>{}", machine == 0 ? "<row>" + text(instance.job_name(job)) : "",
                                 time < kCannotRun ? fmt::format("{:.17g}", time) : "", last ? "</row>" : "");
            });
    assert_reads_as(oracle::workbook({{"S", rows}}), instance);
  });
}

TEST(RoundTrip, AScheduleReadsBackAsAPrediction) {
  expect_property([] {
    const Instance instance = with_fleet(any_instance(true), {.count = 2});
    const Result result = solve(instance, {.algorithm = Algorithm::kLst});
    for (const std::string& text : {to_csv(instance, result), to_json(instance, result)}) {
      RC_ASSERT(to_schedule(instance, parse_entries(text, {"p"})) == result.assignment);
    }
  });
}

TEST(RoundTrip, HostileNamesStayText) {
  const Instance instance =
      Instance::from_matrix(5, 1, {1, 1, 1, 1, 1}, {{"<script>", "=1+1", "a\"b,c", "'=1+1", "-"}, {"@m"}});
  const Result result = solve(instance);
  const std::string csv = to_csv(instance, result);
  EXPECT_EQ(
      csv,
      "job,machine,start,end\n<script>,'@m,0,1\n'=1+1,'@m,1,2\n\"a\"\"b,c\",'@m,2,3\n''=1+1,'@m,3,4\n'-,'@m,4,5\n");
  EXPECT_EQ(to_schedule(instance, parse_entries(csv, {"p"})), result.assignment);
  EXPECT_EQ(to_schedule(instance, parse_entries(to_json(instance, result), {"p"})), result.assignment);
  EXPECT_THAT(to_html(instance, result), testing::HasSubstr(R"("\u003cscript>")"));
}

}  // namespace
}  // namespace loadstone
