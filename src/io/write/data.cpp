// The CSV and JSON writers.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <loadstone/write.h>

#include <algorithm>
#include <iterator>

#include "io/formats/format.h"
#include "io/text/text.h"
#include "io/write/gauges.h"
#include "io/write/notes.h"
#include "io/write/writing.h"
#include "model/instance_data.h"

namespace loadstone {
namespace {

std::string csv_cell(std::string text) {
  if (needs_formula_guard(text)) text.insert(0, 1, '\'');
  // Other separators are quoted too, so that no reader can mistake the file's own.
  if (text.find_first_of("\",;|\t\r\n") == std::string::npos) return text;
  std::string cell = "\"";
  for (const char letter : text) cell.append(letter == '"' ? 2 : 1, letter);
  return cell + '"';
}

template <typename Encode>
std::vector<std::string> machine_names(const Instance& instance, const Encode& encode) {
  std::vector<std::string> names(instance.num_machines());
  for (int machine = 0; machine < instance.num_machines(); ++machine)
    names[machine] = encode(instance.machine_name(machine));
  return names;
}

std::string prediction_json(const Instance& instance, const Result& result, const std::vector<std::string>& machines) {
  if (!result.prediction) return "null,\n  \"moves\": []";
  const PredictionReport& report = *result.prediction;
  std::string json =
      fmt::format(R"({{"given": {}, "ignored": {}, "kept": {}, "moved": {}, "guarantee_holds": {}}},)"
                  "\n  \"moves\": [",
                  report.given, report.ignored, report.kept, report.moves.size(), result.guarantee_holds);
  for (const Move& move : report.moves) {
    fmt::format_to(std::back_inserter(json),
                   "{}\n    "
                   R"({{"job": {}, "from": {}, "to": {}}})",
                   &move == report.moves.data() ? "" : ",", json_string(instance.job_name(move.job)),
                   machines.at(move.from), machines.at(move.to));
  }
  return json + (report.moves.empty() ? "]" : "\n  ]");
}

std::string engines_json(const Result& result) {
  std::string json = "[";
  for (const EngineReport& engine : result.engines) {
    json += fmt::format(
        "{}\n    "
        R"({{"name": {}, "seconds": {:.6f}, "work": {}, "improved_schedule": {}, "improved_bound": {}}})",
        &engine == result.engines.data() ? "" : ",", json_string(engine.name), engine.seconds, engine.work,
        engine.schedules, engine.bounds);
  }
  return json + (result.engines.empty() ? "]" : "\n  ]");
}

std::string estimates_json(const Instance& instance, const Result& result) {
  const std::vector<int> jobs = estimated_jobs(instance, result);
  std::string json = fmt::format("\n  \"estimated\": {},", jobs.size());
  if (!instance.has_estimates()) return json;
  json += fmt::format("\n  \"estimate_note\": {},", json_string(estimate_caveat(instance)));
  if (const std::optional<EstimateFit> fit = instance.fit()) {
    const auto error = [&](double value) { return fit->held_out > 0 ? fmt::format("{:.4g}", value) : "null"; };
    json += fmt::format(
        "\n  "
        R"("fit": {{"measured": {}, "held_out": {}, "median_error": {}, "p90_error": {}}},)",
        fit->measured, fit->held_out, error(fit->median_error), error(fit->p90_error));
  }
  std::vector<std::string> names(jobs.size());
  std::ranges::transform(jobs, names.begin(), [&](int job) { return json_string(instance.job_name(job)); });
  return json + fmt::format("\n  \"estimated_jobs\": [{}],", fmt::join(names, ", "));
}

/// The fields of groups, a deadline and replan, where they apply.
std::string planning_json(const Instance& instance, const Result& result) {
  std::string json;
  if (instance.num_groups() > 0) json += fmt::format("\n  \"groups\": {},", instance.num_groups());
  if (const auto& found = result.deadline) {
    std::vector<std::string> counts(instance.num_types());
    for (int type = 0; type < instance.num_types(); ++type)
      counts[type] = fmt::format("{}: {}", json_string(instance.type_name(type)), data_of(instance).fleet.copies(type));
    json += fmt::format(
        "\n  "
        R"("deadline": {{"time": {}, "copies": {}, "proved_fewest": {}, "counts": {{{}}}}},)",
        found->time, found->copies, found->proved_fewest, fmt::join(counts, ", "));
  }
  if (const auto& choice = result.replan) {
    json += fmt::format(
        "\n  "
        R"("replan": {{"unmoved_makespan": {}, "best_makespan": {}, "moves_at_best": {}, "slack": {}}},)",
        json_number(choice->unmoved_makespan), choice->best_makespan, choice->moves_at_best, choice->slack);
  }
  return json;
}

/// Types with no limit are left out.
std::string limits_json(const Instance& instance, const std::vector<double>& by_type) {
  std::vector<std::string> limits;
  for (int type = 0; type < std::ssize(by_type); ++type) {
    if (by_type[type] < kNoLimit)
      limits.push_back(fmt::format("{}: {}", json_string(instance.type_name(type)), by_type[type]));
  }
  return fmt::format("{{{}}}", fmt::join(limits, ", "));
}

std::string rules_json(const Instance& instance, const Result& result) {
  if (!instance.has_rules()) return {};
  const Rules& rules = instance.rules();
  const auto list = [](const auto& items, const auto& encode) {
    std::vector<std::string> parts(items.size());
    std::ranges::transform(items, parts.begin(), encode);
    return fmt::to_string(fmt::join(parts, ", "));
  };
  const auto resource = [&](const Resource& one) {
    return fmt::format(R"({}: {{"capacity": {}, "must_fit": {}}})", json_string(one.name),
                       limits_json(instance, one.capacity), limits_json(instance, one.must_fit));
  };
  const auto cost = [](const RuleCost& one) {
    return fmt::format(R"({{"rule": {}, "makespan_without": {}}})", json_string(one.rule),
                       json_number(one.makespan_without));
  };
  return fmt::format(
      "\n  "
      R"("rules": {{"max_jobs": {}, "resources": {{{}}}, "apart": [{}], "setups": {}}},)"
      "\n  "
      R"("rule_costs": [{}],)",
      limits_json(instance, rules.max_jobs), list(rules.resources, resource),
      list(rules.apart, [](const Apart& one) { return json_string(one.name); }), rules.setups.size(),
      list(result.rule_costs, cost));
}

/// By machine: the fields that it has for the rules.
std::vector<std::string> machine_rules_json(const Instance& instance, const Result& result) {
  const Rules& rules = instance.rules();
  const std::vector<std::vector<double>> usage = usage_of(instance, result);
  const std::vector<double> setup_loads = setup_loads_of(instance, result);
  std::vector<std::string> fields(instance.num_machines());
  std::vector<std::string> uses(usage.size());
  for (int machine = 0; machine < instance.num_machines(); ++machine) {
    if (!rules.max_jobs.empty())
      fields[machine] += R"(, "max_jobs": )" + json_number(rules.max_jobs[instance.type_of(machine)]);
    for (std::size_t at = 0; at < usage.size(); ++at)
      uses[at] = fmt::format("{}: {}", json_string(rules.resources[at].name), json_number(usage[at][machine]));
    if (!uses.empty()) fields[machine] += fmt::format(R"(, "usage": {{{}}})", fmt::join(uses, ", "));
    if (!setup_loads.empty()) fields[machine] += fmt::format(R"(, "setup_time": {})", setup_loads[machine]);
  }
  return fields;
}

}  // namespace

std::string to_csv(const Instance& instance, const Result& result) {
  const Instance& solved = solved_instance(instance, result);
  const std::vector<Interval> intervals = timetable(solved, result).jobs;
  const std::vector<std::string> machines = machine_names(solved, csv_cell);
  std::string csv = "job,machine,start,end\n";
  for (int job = 0; job < solved.num_jobs(); ++job) {
    csv += fmt::format("{},{},{},{}\n", csv_cell(solved.job_name(job)), machines[result.assignment[job]],
                       intervals[job].start, intervals[job].end);
  }
  return csv;
}

std::string to_csv(const Instance& instance) {
  std::string csv = fmt::format("job,{}\n", fmt::join(machine_names(instance, csv_cell), ","));
  for (int job = 0; job < instance.num_jobs(); ++job) {
    csv += csv_cell(instance.job_name(job));
    for (int machine = 0; machine < instance.num_machines(); ++machine) {
      csv += ',';
      if (const double time = instance.time(job, machine); time < kCannotRun) csv += fmt::to_string(time);
    }
    csv += '\n';
  }
  return csv;
}

std::string to_json(const Instance& instance, const Result& result) {
  const Instance& solved = solved_instance(instance, result);
  const std::vector<std::size_t> jobs = jobs_per_machine(solved, result);
  const std::vector<std::string> machines = machine_names(solved, json_string);
  const std::string certified = result.proof ? fmt::format("\n  \"certified_bound\": {},", result.proof->bound) : "";
  std::string json =
      fmt::format(R"({{
  "format": "{}",
  "algorithm": "{}",
  "status": "{}",
  "stop_reason": "{}",
  "makespan": {},
  "lower_bound": {},{}
  "gap": {},
  "pinned": {},
  "max_moves": {},
  "seconds": {:.6f},{}
  "assignment": {{)",
                  kResultFormat, to_string(result.algorithm), to_string(result.status), to_string(result.stop_reason),
                  result.makespan, result.lower_bound, certified, result.gap, result.pinned,
                  result.max_moves ? fmt::to_string(*result.max_moves) : "null", result.seconds,
                  estimates_json(solved, result) + planning_json(solved, result) + rules_json(solved, result));
  for (int job = 0; job < solved.num_jobs(); ++job) {
    json.append(job == 0 ? "\n    " : ",\n    ")
        .append(json_string(solved.job_name(job)))
        .append(": ")
        .append(machines[result.assignment[job]]);
  }
  json += "\n  },\n  \"machines\": [";
  const std::vector<std::string> ruled = machine_rules_json(solved, result);
  for (int machine = 0; machine < solved.num_machines(); ++machine) {
    json += fmt::format(
        "{}\n    "
        R"({{"name": {}, "load": {}, "jobs": {}{}}})",
        machine == 0 ? "" : ",", machines[machine], result.loads[machine], jobs[machine], ruled[machine]);
  }
  json.append("\n  ],\n  \"engines\": ").append(engines_json(result));
  if (!result.internal_fault.empty())
    json.append(",\n  \"internal_fault\": ").append(json_string(result.internal_fault));
  return json.append(",\n  \"prediction\": ").append(prediction_json(solved, result, machines)).append("\n}\n");
}

}  // namespace loadstone
