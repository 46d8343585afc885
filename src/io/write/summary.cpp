#include "io/write/summary.h"

#include <fmt/format.h>
#include <loadstone/write.h>

#include <algorithm>
#include <cmath>

#include "io/text/text.h"
#include "io/write/gauges.h"
#include "io/write/notes.h"
#include "io/write/writing.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

constexpr int kBarWidth = 30;
constexpr std::size_t kNameWidth = 28;
constexpr std::size_t kMovesShown = 5;
// Past this many machines there is a bar for each type, and of the types only the last to finish.
constexpr int kMostMachineBars = 100;
constexpr std::size_t kMostTypeBars = 20;
constexpr std::size_t kMovesWorthAHint = 10;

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

/// A machine, or the last to finish of a type's copies.
struct Bar {
  std::string name;
  int machine = 0;
  std::size_t jobs = 0;
  int copies = 1;
};

std::vector<Bar> bars_of(const Instance& instance, const Result& result) {
  const std::vector<std::size_t> jobs = jobs_per_machine(instance, result);
  const Fleet& fleet = data_of(instance).fleet;
  std::vector<Bar> bars;
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    const int type = fleet.type_of(machine);
    if (instance.num_machines() <= kMostMachineBars || fleet.copies(type) == 1) {
      bars.push_back({printable(instance.machine_name(machine), kNameWidth), machine});
    } else if (machine == fleet.begin(type)) {
      bars.push_back({fmt::format("{} x {}", fleet.copies(type), printable(instance.type_name(type), kNameWidth)),
                      machine, 0, fleet.copies(type)});
    }
    if (result.loads[machine] > result.loads[bars.back().machine]) bars.back().machine = machine;
    bars.back().jobs += jobs[machine];
  }
  if (instance.num_machines() > kMostMachineBars && bars.size() > kMostTypeBars) {
    std::ranges::stable_sort(bars, std::greater{}, [&](const Bar& bar) { return result.loads[bar.machine]; });
    bars.resize(kMostTypeBars);
  }
  return bars;
}

/// By bar: its jobs, how full it is and its setups' time, in columns. A bar of copies shows the fullest of them.
std::vector<std::string> bar_figures(const Instance& instance, const Result& result, const std::vector<Bar>& bars) {
  std::vector<std::string> lines(bars.size());
  const auto add_column = [&](const auto& cell) {
    const std::size_t width = std::ranges::max(lines, {}, &std::string::size).size();
    for (std::size_t at = 0; at < bars.size(); ++at)
      lines[at] = fmt::format("{:<{}}  {}", lines[at], width, cell(bars[at]));
  };
  const std::vector<double>& slots = instance.rules().max_jobs;
  add_column([&](const Bar& bar) {
    if (slots.empty() || slots[instance.type_of(bar.machine)] == kNoLimit) return counted(bar.jobs, "job");
    return fmt::format("{}/{} jobs", bar.jobs, readable(slots[instance.type_of(bar.machine)] * bar.copies));
  });
  for (const Gauge& gauge : gauges_of(instance, result)) {
    if (gauge.is_slots) continue;
    add_column([&](const Bar& bar) {
      const int type = instance.type_of(bar.machine);
      const int first = bar.copies > 1 ? data_of(instance).fleet.begin(type) : bar.machine;
      const double used = std::ranges::max(std::span(gauge.used).subspan(first, bar.copies));
      const std::string limit =
          gauge.limit[type] < kNoLimit ? "/" + show_amount(gauge.limit[type], gauge.is_bytes) : "";
      return fmt::format("{} {}{}{}", printable(gauge.name, kNameWidth), bar.copies > 1 ? "up to " : "",
                         show_amount(used, gauge.is_bytes), limit);
    });
  }
  if (const std::vector<double> setups = setup_loads_of(instance, result); !setups.empty())
    add_column([&](const Bar& bar) { return "setups " + readable(setups[bar.machine]); });
  return lines;
}

std::string load_bars(const Instance& instance, const Result& result) {
  const std::vector<Bar> bars = bars_of(instance, result);
  std::size_t name_width = 0;
  std::size_t load_width = 0;
  for (const Bar& bar : bars) {
    name_width = std::max(name_width, bar.name.size());
    load_width = std::max(load_width, readable(result.loads[bar.machine]).size());
  }
  const auto cells = [&](double time) {
    return result.makespan > 0 ? std::lround(kBarWidth * time / result.makespan) : 0;
  };
  std::string lines;
  const std::vector<std::string> figures = bar_figures(instance, result, bars);
  for (std::size_t at = 0; at < bars.size(); ++at) {
    const int machine = bars[at].machine;
    std::string bar;
    for (int cell = 0; cell < kBarWidth; ++cell) {
      if (cell < cells(instance.busy(machine))) {
        bar += "\u2592";
      } else {
        bar += cell < cells(result.loads[machine]) ? "\u2588" : "\u00B7";
      }
    }
    lines += fmt::format("  {:<{}}  {}  {:>{}}{}\n", bars[at].name, name_width, bar, readable(result.loads[machine]),
                         load_width, figures[at]);
  }
  if (std::ssize(bars) < instance.num_machines())
    lines += fmt::format("  The bars are of the last to finish. The JSON and HTML output have all {} machines.\n",
                         instance.num_machines());
  return lines;
}

std::string estimate_lines(const Instance& instance, const Result& result) {
  if (!instance.has_estimates()) return {};
  std::string lines = fmt::format("Estimated    {} of the schedule's {}. {}\n", estimated_jobs(instance, result).size(),
                                  counted(instance.num_jobs(), "time"), estimate_caveat(instance));
  if (const std::string fit = fit_note(instance); !fit.empty()) lines += fmt::format("             {}\n", fit);
  return lines;
}

std::string replan_lines(const Instance& instance, const Result& result, const ReplanReport& choice,
                         std::size_t moves) {
  const bool has_groups = instance.num_groups() > 0;
  return fmt::format(
      "\nNo moves     {}\nChosen       makespan {} with {}, within {:g}% of the best\nBest found   makespan "
      "{} with {}\n",
      choice.unmoved_makespan < kCannotRun ? "makespan " + readable(choice.unmoved_makespan) : "the plan breaks a rule",
      readable(result.makespan), counted(moves, has_groups ? "moved job" : "move"), 100 * choice.slack,
      readable(choice.best_makespan), counted(choice.moves_at_best, has_groups ? "moved group" : "move"));
}

/// The history starts from the prediction as it was given.
std::string advice_to_replan(const Result& result, const PredictionReport& report) {
  if (result.replan || result.max_moves || result.algorithm != Algorithm::kAuto || result.history.empty() ||
      report.moves.size() < kMovesWorthAHint)
    return {};
  const double gain = std::max(1 - (result.makespan / result.history.front().makespan), 0.0);
  if (static_cast<double>(report.moves.size()) < 2 * gain * static_cast<double>(report.given)) return {};
  return fmt::format("  That is many moves for a gain of {}. To move as few as will do, use replan.\n", percent(gain));
}

std::string prediction_lines(const Instance& instance, const PredictionReport& report, bool guarantee_holds) {
  const std::string guarantee =
      fmt::format("; the paper's guarantee {}", guarantee_holds ? "holds" : "is not established");
  std::string lines =
      fmt::format("\nPrediction   {} given: {} kept, {} moved, {} ignored{}\n", report.given, report.kept,
                  report.moves.size(), report.ignored, instance.has_rules() ? "" : guarantee);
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
  const std::string groups = instance.num_groups() > 0 ? " in " + counted(instance.num_groups(), "group") : "";
  return fmt::format("Read {}{}, {}, {} that cannot run\n", counted(instance.num_jobs(), "job"), groups,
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
  const Instance& solved = solved_instance(instance, result);
  std::string summary = size_line(solved) + about_input + "\n";
  if (result.deadline)
    summary += fmt::format("Deadline     {} {}\n", readable(result.deadline->time), deadline_note(solved, result));
  summary += fmt::format("Makespan     {}\nLower bound  {}\n", readable(result.makespan), readable(result.lower_bound));
  if (result.proof) summary += fmt::format("Certified    {}\n", readable(result.proof->bound));
  if (const std::string shortfall = certificate_shortfall(solved, result); !shortfall.empty())
    summary += fmt::format("             {}\n", shortfall);
  summary += fmt::format("Gap          {}\nStatus       {}{}: {} {} after {:.3f} s\n",
                         percent(result.status == Status::kOptimal ? 0 : result.gap), to_string(result.status),
                         solved.has_estimates() ? " for the estimated times" : "", to_string(result.algorithm),
                         why_it_stopped(result.stop_reason), result.seconds);
  if (const std::string conditions = conditions_of(solved, result); !conditions.empty())
    summary += fmt::format("             The bound holds for any schedule that {}.\n", conditions);
  if (const std::string cost = rule_cost_note(result); !cost.empty()) summary += fmt::format("Rules        {}\n", cost);
  if (!result.internal_fault.empty()) summary += fmt::format("Fault        {}\n", fault_notice(result));
  const std::string bars = load_bars(solved, result);
  summary += estimate_lines(solved, result) + "\n" + bars;
  if (!result.prediction) return escape_controls(summary);
  if (result.replan) summary += replan_lines(solved, result, *result.replan, result.prediction->moves.size());
  return escape_controls(summary + prediction_lines(solved, *result.prediction, result.guarantee_holds) +
                         advice_to_replan(result, *result.prediction));
}

}  // namespace loadstone
