#include <future>

#include "bindings.h"
#include "internal.h"

namespace loadstone::python {
namespace {

using DeadlineFields = std::tuple<double, int, bool>;
using ReplanFields = std::tuple<double, double, std::size_t, double>;
using RateFields = std::tuple<double, double, std::vector<double>>;
using CostFields = std::pair<std::string, double>;
using Step = std::tuple<double, double, double, std::string>;
using EngineFields = std::tuple<std::string, double, std::uint64_t, std::size_t, std::size_t>;
// The last is the moves, as a flat array of job, from and to: a million Python tuples would outlast the time limit.
using Report = std::tuple<std::size_t, std::size_t, std::size_t, nb::object>;

nb::tuple proof_fields(const Proof& proof) {
  if (!proof.needs_rules) return nb::make_tuple(proof.bound, to_array(proof.prices));
  std::vector<RateFields> rates;
  rates.reserve(proof.rates.size());
  for (const ProofRates& one : proof.rates) rates.emplace_back(one.time, one.slot, one.resources);
  return nb::make_tuple(proof.bound, to_array(proof.prices), proof.setup_prices, rates);
}

Proof proof_of(nb::handle fields) {
  Proof proof{nb::cast<double>(fields[0]), to_vector(nb::cast<Input<std::int64_t>>(fields[1])), nb::len(fields) > 2};
  if (!proof.needs_rules) return proof;
  std::vector<RateFields> rates;
  if (!nb::try_cast(fields[2], proof.setup_prices) || !nb::try_cast(fields[3], rates))
    throw InputError("setup_prices must be whole numbers, and rates a (time, slot, resources) for each machine type");
  for (const auto& [time, slot, resources] : rates) proof.rates.push_back({time, slot, resources});
  return proof;
}

Options options_of(const nb::dict& given) {
  Options options = numbers_of(given);
  std::string algorithm;
  double elapsed = 0;
  take(given, "algorithm", algorithm);
  take(given, "elapsed", elapsed);
  take(given, "prediction", options.prediction);
  take(given, "pin", options.pins);
  if (given.contains("proof")) take(given, "proof", options.proof);
  if (given.contains("fixed_types")) take(given, "fixed_types", options.fixed_types);
  options.algorithm = parse_algorithm(algorithm);
  options.started = std::chrono::steady_clock::now() -
                    std::chrono::round<std::chrono::nanoseconds>(std::chrono::duration<double>(elapsed));
  return options;
}

nb::dict fields_of(const Result& result) {
  nb::dict fields;
  fields["algorithm"] = to_string(result.algorithm);
  fields["status"] = to_string(result.status);
  fields["stop_reason"] = to_string(result.stop_reason);
  fields["makespan"] = result.makespan;
  fields["lower_bound"] = result.lower_bound;
  fields["gap"] = result.gap;
  fields["seconds"] = result.seconds;
  fields["assignment"] = to_array(result.assignment);
  fields["loads"] = to_array(result.loads);
  nb::list usage;
  for (const std::vector<double>& by_machine : result.usage) usage.append(to_array(by_machine));
  fields["usage"] = usage;
  fields["setup_loads"] = result.setup_loads.empty() ? nb::none() : to_array(result.setup_loads);
  nb::list costs;
  for (const RuleCost& cost : result.rule_costs) costs.append(CostFields(cost.rule, cost.makespan_without));
  fields["rule_costs"] = costs;
  fields["guarantee_holds"] = result.guarantee_holds;
  fields["pinned"] = result.pinned;
  fields["max_moves"] = result.max_moves;
  std::vector<Step> history;
  history.reserve(result.history.size());
  for (const Progress& step : result.history)
    history.emplace_back(step.seconds, step.makespan, step.lower_bound, step.method);
  fields["history"] = history;
  std::vector<EngineFields> engines;
  engines.reserve(result.engines.size());
  for (const EngineReport& engine : result.engines)
    engines.emplace_back(engine.name, engine.seconds, engine.work, engine.schedules, engine.bounds);
  fields["engines"] = engines;
  fields["internal_fault"] = result.internal_fault.empty() ? std::nullopt : std::optional(result.internal_fault);
  fields["proof"] = nb::none();
  if (result.proof) fields["proof"] = proof_fields(*result.proof);
  fields["sized_instance"] = result.sized_instance;
  fields["deadline"] = nb::none();
  if (const auto& found = result.deadline)
    fields["deadline"] = DeadlineFields(found->time, found->copies, found->proved_fewest);
  fields["replan"] = nb::none();
  if (const auto& choice = result.replan)
    fields["replan"] =
        ReplanFields(choice->unmoved_makespan, choice->best_makespan, choice->moves_at_best, choice->slack);
  fields["prediction"] = nb::none();
  if (const auto& report = result.prediction) {
    std::vector<int> moves;
    for (const Move& move : report->moves) moves.insert(moves.end(), {move.job, move.from, move.to});
    fields["prediction"] = Report(report->given, report->ignored, report->kept, to_array(std::move(moves)));
  }
  return fields;
}

Result result_of(const nb::dict& fields) {
  Result result;
  result.algorithm = parse_algorithm(nb::cast<std::string>(fields["algorithm"]));
  result.status =
      nb::cast<std::string>(fields["status"]) == to_string(Status::kOptimal) ? Status::kOptimal : Status::kFeasible;
  for (int reason = 0; reason <= static_cast<int>(StopReason::kInterrupted); ++reason) {
    if (nb::cast<std::string>(fields["stop_reason"]) == to_string(static_cast<StopReason>(reason)))
      result.stop_reason = static_cast<StopReason>(reason);
  }
  take(fields, "makespan", result.makespan);
  take(fields, "lower_bound", result.lower_bound);
  take(fields, "gap", result.gap);
  take(fields, "seconds", result.seconds);
  take(fields, "guarantee_holds", result.guarantee_holds);
  take(fields, "pinned", result.pinned);
  take(fields, "max_moves", result.max_moves);
  result.assignment = to_vector(nb::cast<Input<int>>(fields["assignment"]));
  result.loads = to_vector(nb::cast<Input<double>>(fields["loads"]));
  for (const auto& [seconds, makespan, bound, method] : nb::cast<std::vector<Step>>(fields["history"]))
    result.history.push_back({seconds, makespan, bound});
  if (fields.contains("engines")) {  // A result pickled by release 1.0 has neither field.
    for (const auto& [name, seconds, work, schedules, bounds] : nb::cast<std::vector<EngineFields>>(fields["engines"]))
      result.engines.push_back({name, seconds, work, schedules, bounds});
    result.internal_fault = nb::cast<std::optional<std::string>>(fields["internal_fault"]).value_or("");
  }
  const auto has = [&](const char* key) { return fields.contains(key) && !fields[key].is_none(); };
  if (has("setup_loads")) result.setup_loads = to_vector(nb::cast<Input<double>>(fields["setup_loads"]));
  if (has("usage")) {
    for (const auto& [name, by_machine] : nb::cast<nb::dict>(fields["usage"]))
      result.usage.push_back(to_vector(nb::cast<Input<double>>(by_machine)));
    for (const auto& [rule, makespan] : nb::cast<std::vector<CostFields>>(fields["rule_costs"]))
      result.rule_costs.push_back({rule, makespan});
  }
  if (has("proof")) result.proof = proof_of(fields["proof"]);
  if (has("deadline")) {
    const auto [time, copies, proved_fewest] = nb::cast<DeadlineFields>(fields["deadline"]);
    result.deadline = {time, copies, proved_fewest};
  }
  if (has("replan")) {
    const auto [unmoved, best, moves_at_best, slack] = nb::cast<ReplanFields>(fields["replan"]);
    result.replan = {unmoved, best, moves_at_best, slack};
  }
  if (const auto report = nb::cast<std::optional<Report>>(fields["prediction"])) {
    const auto& [given, ignored, kept, moves] = *report;
    PredictionReport& filled = result.prediction.emplace(PredictionReport{given, ignored, kept});
    const std::vector<int> flat = to_vector(nb::cast<Input<int>>(moves));
    for (std::size_t at = 0; at + 2 < flat.size(); at += 3)
      filled.moves.push_back({flat[at], flat[at + 1], flat[at + 2]});
  }
  return result;
}

/// Solves on another thread, while this one stays free to answer signals. Returns the result's fields, and the
/// exception that a signal handler raised, if any.
nb::tuple solve_watching(const Instance& instance, const nb::dict& given, std::optional<double> target,
                         const std::function<void(double, double, double, std::string_view)>& on_progress,
                         const std::function<bool()>& should_stop) {
  Options options = options_of(given);
  const std::stop_source stop;
  options.stop_token = stop.get_token();
  if (on_progress)
    options.on_progress = [&](const Progress& step) {
      on_progress(step.seconds, step.makespan, step.lower_bound, step.method);
    };
  const auto solver = given.contains("slack") ? replan : solve;
  auto running = std::async(std::launch::async, [&] {
    return target ? guided_completion(instance, *target, options) : solver(instance, options);
  });
  nb::object raised = nb::none();
  while (without_gil([&] { return running.wait_for(std::chrono::milliseconds(10)); }) != std::future_status::ready) {
    if (stop.stop_requested()) continue;
    try {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      if (should_stop && should_stop()) std::stop_source(stop).request_stop();
    } catch (const nb::python_error& error) {
      raised = nb::borrow(error.value());
      std::stop_source(stop).request_stop();
    }
  }
  try {
    return nb::make_tuple(fields_of(running.get()), raised);
  } catch (const NoScheduleFound&) {
    if (raised.is_none()) throw;
    PyErr_SetObject(raised.type().ptr(), raised.ptr());  // Ctrl-C, with no schedule to show for it.
    throw nb::python_error();
  }
}

void bind_proofs(nb::module_& module) {
  module.def("check_proof_path", &check_proof_path);
  module.def("read_proof", [](const Instance& instance, const std::filesystem::path& path) {
    return proof_fields(read_proof(instance, path));
  });
  module.def("parse_proof", [](const Instance& instance, const std::string& text) {
    return proof_fields(parse_proof(instance, text, "proof"));
  });
  module.def("write_proof", [](const std::filesystem::path& path, const Instance& instance, nb::handle fields) {
    write_proof(path, instance, proof_of(fields));
  });
  module.def("check_proof", [](const Instance& instance, nb::handle fields, const PartialAssignment& pins) {
    const Proof proof = proof_of(fields);
    const ProofVerdict verdict = without_gil([&] { return check_proof(instance, proof, pins); });
    return nb::make_tuple(to_string(verdict.status), proof.bound, verdict.message);
  });
}

void bind_paper(nb::module_& module) {
  module.def(
      "measure_errors",
      [](const Instance& instance, const PartialAssignment& prediction, const Input<int>& reference, double epsilon,
         int budget, std::optional<double> target) {
        const PredictionErrors errors =
            measure_errors(instance, prediction, to_vector(reference), epsilon, budget, target);
        return nb::make_tuple(errors.target, errors.missed, errors.false_negative, errors.false_negative_after_budget,
                              errors.false_positive, errors.edit_error, errors.edit_false_negative,
                              errors.edit_false_positive, errors.edit_distance, errors.bound, errors.edit_bound);
      },
      nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg(), nb::arg().none());
  module.def("corrupt_schedule", [](const Instance& instance, const Input<int>& schedule, double false_negative_rate,
                                    double false_positive_rate, double epsilon, std::uint64_t seed) {
    return to_array(
        corrupt_schedule(instance, to_vector(schedule), {false_negative_rate, false_positive_rate, epsilon, seed})
            .machine);
  });
}

}  // namespace

void bind_solving(nb::module_& module) {
  module.def("solve", &solve_watching, nb::arg(), nb::arg(), nb::arg().none(), nb::arg().none(), nb::arg().none());
  module.def("bound", [](const Instance& instance) {
    const Bound result = without_gil([&] { return bound(instance); });
    return std::tuple(result.lp, result.lp_seconds, result.lower_bound);
  });
  module.def("available_cores", &available_cores);
  module.def("to_summary",
             [](const Instance& instance, const nb::dict& fields) { return to_summary(instance, result_of(fields)); });
  module.def("to_json",
             [](const Instance& instance, const nb::dict& fields) { return to_json(instance, result_of(fields)); });
  module.def("to_csv",
             [](const Instance& instance, const nb::dict& fields) { return to_csv(instance, result_of(fields)); });
  module.def("to_html",
             [](const Instance& instance, const nb::dict& fields) { return to_html(instance, result_of(fields)); });
  module.def("write_result", [](const std::filesystem::path& path, const Instance& instance, const nb::dict& fields) {
    write_result(path, instance, result_of(fields));
  });
  module.def("check_output_path", &check_output_path);
  module.def("check_not_overwritten", &check_not_overwritten);
  module.def("fault_notice", [](const nb::dict& fields) { return fault_notice(result_of(fields)); });
  module.def("timetable", [](const Instance& instance, const nb::dict& fields) {
    std::vector<double> starts;
    std::vector<double> ends;
    for (const Interval& interval : timetable(instance, result_of(fields)).jobs) {
      starts.push_back(interval.start);
      ends.push_back(interval.end);
    }
    return nb::make_tuple(to_array(std::move(starts)), to_array(std::move(ends)));
  });
  module.def("setup_runs", [](const Instance& instance, const nb::dict& fields) {
    const Result result = result_of(fields);
    std::vector<std::tuple<int, double, double>> runs;
    for (const SetupRun& run : timetable(instance, result).setups)
      runs.emplace_back(result.assignment[run.job], run.when.start, run.when.end);
    return runs;
  });
  module.attr("feature_names") = std::vector<std::string>(PairFeatures::kNames.begin(), PairFeatures::kNames.end());
  module.def("pair_features", [](const Instance& instance, const Input<int>& also) {
    PairFeatures features = without_gil([&] { return pair_features(instance, to_vector(also)); });
    return nb::make_tuple(to_array(std::move(features.job)), to_array(std::move(features.machine)),
                          to_array(std::move(features.values)));
  });
  bind_proofs(module);
  bind_paper(module);
}

}  // namespace loadstone::python
