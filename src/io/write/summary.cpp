#include "io/write/summary.h"

#include <fmt/format.h>
#include <loadstone/write.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.h"
#include "io/write/writing.h"

namespace loadstone {
namespace {

constexpr int kBarWidth = 30;
constexpr std::size_t kNameWidth = 28;
constexpr std::size_t kMovesShown = 5;

std::string_view why_it_stopped(StopReason reason) {
  switch (reason) {
    case StopReason::kOptimal:
      return "proved optimal";
    case StopReason::kGap:
      return "reached the gap asked for";
    case StopReason::kCompleted:
      return "ran to its end";
    case StopReason::kTimeLimit:
      return "reached the time limit";
    case StopReason::kWorkLimit:
      return "reached the work limit";
    case StopReason::kInterrupted:
      return "was interrupted";
  }
  return {};
}

std::string load_bars(const Instance& instance, const Result& result) {
  const std::vector<std::size_t> jobs = jobs_per_machine(instance, result);
  std::size_t name_width = 0;
  std::size_t load_width = 0;
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    name_width = std::max(name_width, printable(instance.machine_name(machine), kNameWidth).size());
    load_width = std::max(load_width, readable(result.loads[machine]).size());
  }
  const auto cells = [&](double time) {
    return result.makespan > 0 ? std::lround(kBarWidth * time / result.makespan) : 0;
  };
  std::string bars;
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    std::string bar;
    for (int cell = 0; cell < kBarWidth; ++cell) {
      if (cell < cells(instance.busy(machine))) {
        bar += "\u2592";
      } else {
        bar += cell < cells(result.loads[machine]) ? "\u2588" : "\u00B7";
      }
    }
    bars += fmt::format("  {:<{}}  {}  {:>{}}  {}\n", printable(instance.machine_name(machine), kNameWidth), name_width,
                        bar, readable(result.loads[machine]), load_width, counted(jobs[machine], "job"));
  }
  return bars;
}

std::string prediction_lines(const Instance& instance, const PredictionReport& report, bool guarantee_holds) {
  std::string lines =
      fmt::format("\nPrediction   {} given: {} kept, {} moved, {} ignored; the paper's guarantee {}\n", report.given,
                  report.kept, report.moves.size(), report.ignored, guarantee_holds ? "holds" : "is not established");
  for (const Move& move : std::span(report.moves).first(std::min(report.moves.size(), kMovesShown))) {
    lines += fmt::format("  {}: {} -> {}\n", printable(instance.job_name(move.job), 100),
                         printable(instance.machine_name(move.from), kNameWidth),
                         printable(instance.machine_name(move.to), kNameWidth));
  }
  if (report.moves.size() > kMovesShown)
    lines += fmt::format("  and {} more, listed in the JSON and HTML output\n", report.moves.size() - kMovesShown);
  return lines;
}

}  // namespace

std::string size_line(const Instance& instance) {
  return fmt::format("Read {}, {}, {} that cannot run\n", counted(instance.num_jobs(), "job"),
                     counted(instance.num_machines(), "machine"), counted(instance.num_missing_pairs(), "pair"));
}

std::string engine_table(const Result& result) {
  std::string table =
      fmt::format("{:<24} {:>10} {:>14} {:>10} {:>7}\n", "engine", "seconds", "work", "schedules", "bounds");
  for (const EngineReport& engine : result.engines) {
    table += fmt::format("{:<24} {:>10.4f} {:>14} {:>10} {:>7}\n", engine.name, engine.seconds, engine.work,
                         engine.schedules, engine.bounds);
  }
  return table;
}

std::string to_summary(const Instance& instance, const Result& result) {
  return summary_with_input(instance, result, "");
}

std::string summary_with_input(const Instance& instance, const Result& result, const std::string& about_input) {
  std::string summary = size_line(instance) + about_input + "\n";
  summary += fmt::format("Makespan     {}\nLower bound  {}\n", readable(result.makespan), readable(result.lower_bound));
  if (result.proof) summary += fmt::format("Certified    {}\n", readable(result.proof->bound));
  if (const std::string shortfall = certificate_shortfall(instance, result); !shortfall.empty())
    summary += fmt::format("             {}\n", shortfall);
  summary += fmt::format("Gap          {}\nStatus       {}: {} {} after {:.3f} s\n",
                         percent(result.status == Status::kOptimal ? 0 : result.gap), to_string(result.status),
                         to_string(result.algorithm), why_it_stopped(result.stop_reason), result.seconds);
  if (const std::string conditions = conditions_of(result); !conditions.empty())
    summary += fmt::format("             The bound holds for any schedule that {}.\n", conditions);
  if (!result.internal_fault.empty()) summary += fmt::format("Fault        {}\n", fault_notice(result));
  summary += "\n" + load_bars(instance, result);
  if (result.prediction) summary += prediction_lines(instance, *result.prediction, result.guarantee_holds);
  return summary;
}

}  // namespace loadstone
