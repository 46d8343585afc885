// A program written for release 1.0, which uses every public name. It must always compile and pass: if a change
// breaks it, mend the change. A struct may gain fields at its end, and an enumeration values at its end.
//
//     release_1_0 FIXTURES SCRATCH_FOLDER

#include <loadstone/check.h>
#include <loadstone/error.h>
#include <loadstone/generate.h>
#include <loadstone/instance.h>
#include <loadstone/loadstone.h>
#include <loadstone/paper.h>
#include <loadstone/read.h>
#include <loadstone/solve.h>
#include <loadstone/write.h>

#include <cmath>
#include <fstream>
#include <iostream>
#include <sstream>
#include <type_traits>

namespace {

using namespace loadstone;
using Path = std::filesystem::path;
using Size = std::size_t;
using Text = std::string;
using Texts = std::vector<Text>;
using Times = std::vector<double>;
using Clock = std::chrono::steady_clock;

/// Compiles only if the function, or one of its overloads, has exactly this type.
template <typename Signature>
constexpr bool has_type(Signature* /*function*/) {
  return true;
}
template <typename Signature>
constexpr bool has_type(Signature Instance::* /*method*/) {
  return true;
}

static_assert(has_type<Instance(Size, Size, Times, Names)>(&Instance::from_matrix));
static_assert(has_type<Instance(Size, Size, std::span<const double>, std::shared_ptr<const void>, Names)>(
    &Instance::from_borrowed_matrix));
static_assert(has_type<Instance(Size, Size, std::span<const Pair>, Names)>(&Instance::from_pairs));
static_assert(has_type<Instance(const std::vector<int>&) const>(&Instance::with_copies));
static_assert(has_type<Instance(Times) const>(&Instance::with_busy));
static_assert(has_type<int() const>(&Instance::num_jobs));
static_assert(has_type<int() const>(&Instance::num_machines));
static_assert(has_type<int() const>(&Instance::num_types));
static_assert(has_type<Size() const>(&Instance::num_missing_pairs));
static_assert(has_type<double(int, int) const>(&Instance::time));
static_assert(has_type<double(int) const>(&Instance::busy));
static_assert(has_type<int(int) const>(&Instance::type_of));
static_assert(has_type<Text(int) const>(&Instance::job_name));
static_assert(has_type<Text(int) const>(&Instance::machine_name));
static_assert(has_type<Text(int) const>(&Instance::type_name));
static_assert(has_type<Verdict(const Instance&, const Entries&)>(&check));
static_assert(has_type<Family(std::string_view)>(&parse_family));
static_assert(has_type<Instance(const Recipe&)>(&generate));
static_assert(has_type<Result(const Instance&, double, const Options&)>(&guided_completion));
static_assert(has_type<PredictionErrors(const Instance&, const PartialAssignment&, const Assignment&, double, int,
                                        std::optional<double>)>(&measure_errors));
static_assert(has_type<PartialAssignment(const Instance&, const Assignment&, const Corruption&)>(&corrupt_schedule));
static_assert(has_type<Instance(const Path&, const ReadOptions&)>(&read_instance));
static_assert(has_type<Instance(Text, const Text&, const ReadOptions&)>(&parse_instance));
static_assert(has_type<Instance(const Instance&, const FleetOptions&)>(&with_fleet));
static_assert(has_type<double(std::string_view)>(&parse_time));
static_assert(has_type<Entries(const Path&, const WarningHandler&)>(&read_entries));
static_assert(has_type<PartialAssignment(const Instance&, const Entries&, const WarningHandler&)>(&to_prediction));
static_assert(has_type<PartialAssignment(const Instance&, const Entries&)>(&to_pins));
static_assert(has_type<Assignment(const Instance&, const Entries&)>(&to_schedule));
static_assert(has_type<std::string_view(Algorithm)>(&to_string));
static_assert(has_type<std::string_view(Status)>(&to_string));
static_assert(has_type<std::string_view(StopReason)>(&to_string));
static_assert(has_type<Algorithm(std::string_view)>(&parse_algorithm));
static_assert(has_type<Result(const Instance&, const Options&)>(&solve));
static_assert(has_type<Bound(const Instance&)>(&bound));
static_assert(has_type<Text(const Instance&, const Result&)>(&to_summary));
static_assert(has_type<Text(const Instance&, const Result&)>(&to_json));
static_assert(has_type<Text(const Instance&, const Result&)>(&to_csv));
static_assert(has_type<Text(const Instance&, const Result&)>(&to_html));
static_assert(has_type<Text(const Instance&)>(&to_csv));
static_assert(has_type<void(const Path&, const Instance&, const Result&)>(&write_result));
static_assert(has_type<void(const Path&)>(&check_output_path));

static_assert(std::is_same_v<Assignment, std::vector<int>>);
static_assert(std::is_same_v<WarningHandler, std::function<void(const Text&)>>);
static_assert(std::is_base_of_v<std::runtime_error, InputError> && std::is_base_of_v<std::runtime_error, OutputError>);
static_assert(kNoMachine == -1 && kCannotRun == std::numeric_limits<double>::infinity());

void expect(bool holds, int line = __builtin_LINE()) {
  if (!holds) throw std::logic_error("the expectation on line " + std::to_string(line) + " does not hold");
}

template <typename Error, typename Call>
bool throws(const Call& call) {
  try {
    call();
  } catch (const Error&) {
    return true;
  }
  return false;
}

bool near(double found, double wanted) { return std::abs(found - wanted) < 1e-6; }
bool has(const Text& text, std::string_view part) { return text.find(part) != Text::npos; }

Text content_of(const Path& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

/// Its one best schedule is {0, 1, 1}, of makespan 7.
Instance small() {
  return Instance::from_matrix(3, 2, {7, 12, 2, 1, 4, 5}, {{"build", "lint", "test"}, {"big", "small"}});
}

// Designated initialisers compile only in the order of the fields. Positional ones catch a field put between two.

void fields_of_inputs_keep_their_places() {
  for (const auto& one :
       {PartialAssignment{{1}, {true}, 2}, PartialAssignment{.machine = {1}, .any_copy = {true}, .ignored = 2}})
    expect(one.machine == Assignment{1} && one.any_copy.at(0) && one.ignored == 2);
  for (const auto& one : {Pair{1, 2, 3.5}, Pair{.job = 1, .machine = 2, .time = 3.5}})
    expect(one.job == 1 && one.machine == 2 && one.time == 3.5);
  for (const auto& one : {Names{{"j"}, {"m"}}, Names{.jobs = {"j"}, .machines = {"m"}}})
    expect(one.jobs == Texts{"j"} && one.machines == Texts{"m"});
  for (const auto& one : {Shape{1, 2}, Shape{.jobs = 1, .machines = 2}}) expect(one.jobs == 1 && one.machines == 2);
  for (const auto& one : {Entry{"j", "m", 3}, Entry{.job = "j", .machine = "m", .line = 3}})
    expect(one.job == "j" && one.machine == "m" && one.line == 3);
  for (const auto& one : {Entries{"file", {Entry{}}}, Entries{.source = "file", .rows = {Entry{}}}})
    expect(one.source == "file" && one.rows.size() == 1);
  for (const auto& one :
       {Corruption{0.1, 0.2, 0.3, 4},
        Corruption{.false_negative_rate = 0.1, .false_positive_rate = 0.2, .epsilon = 0.3, .seed = 4}})
    expect(one.false_negative_rate == 0.1 && one.false_positive_rate == 0.2 && one.epsilon == 0.3 && one.seed == 4);
  for (const auto& one :
       {Recipe{Family::kJobCorrelated, 1, 2, 3, 4, 5},
        Recipe{.family = Family::kJobCorrelated, .jobs = 1, .machines = 2, .seed = 3, .min = 4, .max = 5}})
    expect(one.family == Family::kJobCorrelated && one.jobs == 1 && one.machines == 2 && one.seed == 3 &&
           one.min == 4 && one.max == 5);
}

void fields_of_options_keep_their_places() {
  const FleetOptions fleet{1, {{"a", 2}}, {{"b", 3.5}}};
  for (const auto& one : {fleet, FleetOptions{.count = 1, .counts = {{"a", 2}}, .busy = {{"b", 3.5}}}})
    expect(one.count == 1 && one.counts.at(0).second == 2 && one.busy.at(0).second == 3.5);
  const WarningHandler warn = [](const Text&) {};
  for (const auto& one :
       {ReadOptions{fleet, "csv", true, Shape{1, 2}, "sheet", ',', warn}, ReadOptions{.fleet = fleet,
                                                                                      .format = "csv",
                                                                                      .transpose = true,
                                                                                      .shape = Shape{1, 2},
                                                                                      .sheet = "sheet",
                                                                                      .decimal = ',',
                                                                                      .on_warning = warn}})
    expect(one.fleet.count == 1 && one.format == "csv" && one.transpose && one.shape && one.sheet == "sheet" &&
           one.decimal == ',' && one.on_warning);

  const PartialAssignment some{.machine = {1}};
  const auto now = Clock::now();
  const auto report = [](const Progress&) {};
  const std::stop_source stop;
  for (const auto& one :
       {Options{some, some, 1, Algorithm::kLst, 0.2, 3, 0.4, 5.5, now, 6, 7, 8, report, stop.get_token()},
        Options{.prediction = some,
                .pins = some,
                .max_moves = 1,
                .algorithm = Algorithm::kLst,
                .epsilon = 0.2,
                .budget = 3,
                .gap = 0.4,
                .time_limit_seconds = 5.5,
                .started = now,
                .work_limit = 6,
                .seed = 7,
                .threads = 8,
                .on_progress = report,
                .stop_token = stop.get_token()}}) {
    expect(one.prediction && one.pins.machine == some.machine && one.max_moves == 1U &&
           one.algorithm == Algorithm::kLst);
    expect(one.epsilon == 0.2 && one.budget == 3 && one.gap == 0.4 && one.time_limit_seconds == 5.5 &&
           one.started == now);
    expect(one.work_limit == 6U && one.seed == 7 && one.threads == 8 && one.on_progress &&
           one.stop_token.stop_possible());
  }
  const Options plain;
  expect(plain.algorithm == Algorithm::kAuto && plain.epsilon == 0.01 && plain.budget == 1 && plain.gap == 1e-4);
  expect(plain.seed == 0 && !plain.time_limit_seconds && !plain.work_limit && !plain.threads && !plain.max_moves);
}

void fields_of_results_keep_their_places() {
  for (const auto& one :
       {Progress{1.5, 2.5, 3.5, "m"}, Progress{.seconds = 1.5, .makespan = 2.5, .lower_bound = 3.5, .method = "m"}})
    expect(one.seconds == 1.5 && one.makespan == 2.5 && one.lower_bound == 3.5 && one.method == "m");
  for (const auto& one : {Move{1, 2, 3}, Move{.job = 1, .from = 2, .to = 3}})
    expect(one.job == 1 && one.from == 2 && one.to == 3);
  for (const auto& one :
       {PredictionReport{1, 2, 3, {Move{}}}, PredictionReport{.given = 1, .ignored = 2, .kept = 3, .moves = {Move{}}}})
    expect(one.given == 1 && one.ignored == 2 && one.kept == 3 && one.moves.size() == 1);
  for (const auto& one : {Bound{1.5, 2.5, 3.5}, Bound{.lp = 1.5, .lp_seconds = 2.5, .lower_bound = 3.5}})
    expect(one.lp == 1.5 && one.lp_seconds == 2.5 && one.lower_bound == 3.5);
  for (const auto& one :
       {Verdict{{"f"}, 1.5, {2.5}, {3}}, Verdict{.faults = {"f"}, .makespan = 1.5, .loads = {2.5}, .jobs = {3}}})
    expect(one.faults == Texts{"f"} && one.makespan == 1.5 && one.loads == Times{2.5} && one.jobs == std::vector{3});
  for (const auto& one : {PredictionErrors{1.5, 2, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9, 10.5, 11.5},
                          PredictionErrors{.target = 1.5,
                                           .missed = 2,
                                           .false_negative = 3.5,
                                           .false_negative_after_budget = 4.5,
                                           .false_positive = 5.5,
                                           .edit_error = 6.5,
                                           .edit_false_negative = 7.5,
                                           .edit_false_positive = 8.5,
                                           .edit_distance = 9,
                                           .bound = 10.5,
                                           .edit_bound = 11.5}}) {
    expect(one.target == 1.5 && one.missed == 2 && one.false_negative == 3.5 && one.false_negative_after_budget == 4.5);
    expect(one.false_positive == 5.5 && one.edit_error == 6.5 && one.edit_false_negative == 7.5);
    expect(one.edit_false_positive == 8.5 && one.edit_distance == 9 && one.bound == 10.5 && one.edit_bound == 11.5);
  }
  for (const auto& one : {Result{Algorithm::kLst,
                                 Status::kOptimal,
                                 StopReason::kGap,
                                 1.5,
                                 2.5,
                                 3.5,
                                 4.5,
                                 {5},
                                 {6.5},
                                 true,
                                 PredictionReport{},
                                 {Progress{}},
                                 7,
                                 8},
                          Result{.algorithm = Algorithm::kLst,
                                 .status = Status::kOptimal,
                                 .stop_reason = StopReason::kGap,
                                 .makespan = 1.5,
                                 .lower_bound = 2.5,
                                 .gap = 3.5,
                                 .seconds = 4.5,
                                 .assignment = {5},
                                 .loads = {6.5},
                                 .guarantee_holds = true,
                                 .prediction = PredictionReport{},
                                 .history = {Progress{}},
                                 .pinned = 7,
                                 .max_moves = 8}}) {
    expect(one.algorithm == Algorithm::kLst && one.status == Status::kOptimal && one.stop_reason == StopReason::kGap);
    expect(one.makespan == 1.5 && one.lower_bound == 2.5 && one.gap == 3.5 && one.seconds == 4.5);
    expect(one.assignment == Assignment{5} && one.loads == Times{6.5} && one.guarantee_holds && one.prediction);
    expect(one.history.size() == 1 && one.pinned == 7 && one.max_moves == 8U);
  }
}

template <typename Enum>
void expect_in_order(std::initializer_list<Enum> values, const Texts& names) {
  for (Size at = 0; const Enum value : values) {
    expect(static_cast<Size>(value) == at && to_string(value) == names.at(at));
    ++at;
  }
}

void enumerations_keep_their_numbers_and_names() {
  expect_in_order({Algorithm::kAuto, Algorithm::kGuided, Algorithm::kGuidedEdit, Algorithm::kLst, Algorithm::kLstPtas,
                   Algorithm::kMordechai},
                  {"auto", "guided", "guided-edit", "lst", "lst-ptas", "mordechai"});
  expect_in_order({Status::kOptimal, Status::kFeasible}, {"optimal", "feasible"});
  expect_in_order({StopReason::kOptimal, StopReason::kGap, StopReason::kCompleted, StopReason::kTimeLimit,
                   StopReason::kWorkLimit, StopReason::kInterrupted},
                  {"optimal", "gap", "completed", "time_limit", "work_limit", "interrupted"});
  expect(parse_family("uniform") == Family::kUniform && parse_family("job-correlated") == Family::kJobCorrelated);
  expect(parse_family("machine-correlated") == Family::kMachineCorrelated);
  expect(throws<InputError>([] { parse_algorithm("quick"); }));
}

void instances_are_built() {
  const Instance fleet = small().with_copies({1, 2}).with_busy({0, 0, 3});
  expect(fleet.num_jobs() == 3 && fleet.num_machines() == 3 && fleet.num_types() == 2 && fleet.type_of(2) == 1);
  expect(fleet.time(0, 2) == 12 && fleet.busy(2) == 3 && fleet.job_name(1) == "lint");
  expect(fleet.machine_name(2) == "small#2" && fleet.type_name(1) == "small");
  const Instance named = with_fleet(small(), {.count = 2, .counts = {{"big", 1}}, .busy = {{"small#2", 3}}});
  expect(to_csv(named) == to_csv(fleet) && named.busy(2) == 3);

  const std::vector<Pair> pairs{{0, 0, 7}, {1, 1, 2}};
  const Instance sparse = Instance::from_pairs(2, 2, pairs);
  expect(sparse.num_missing_pairs() == 2 && sparse.time(0, 1) == kCannotRun && sparse.machine_name(1) == "M2");
  const auto owner = std::make_shared<const Times>(Times{7, kCannotRun, kCannotRun, 2});
  expect(to_csv(Instance::from_borrowed_matrix(2, 2, *owner, owner)) == to_csv(sparse));
  expect(throws<InputError>([] { Instance::from_matrix(1, 1, {-1}); }));
  expect(throws<std::out_of_range>([&] { return fleet.time(3, 0); }));
  expect(to_csv(generate({.jobs = 2, .machines = 2, .seed = 1})) == "job,M1,M2\nJ1,59,40\nJ2,83,49\n");
}

void solves_give_their_results() {
  double reported = 0;
  const Result best = solve(small(), {.prediction = PartialAssignment{.machine = {0, kNoMachine, 0}},
                                      .on_progress = [&](const Progress& step) { reported = step.makespan; }});
  expect(best.status == Status::kOptimal && best.stop_reason == StopReason::kOptimal && best.guarantee_holds);
  expect(best.makespan == 7 && best.lower_bound == 7 && best.gap == 0 && reported == 7);
  expect(best.assignment == Assignment{0, 1, 1} && best.loads == Times{7, 6} && best.history.back().makespan == 7);
  const PredictionReport report = best.prediction.value_or(PredictionReport{});
  expect(report.given == 2 && report.kept == 1 && report.moves.at(0).job == 2 && report.moves.at(0).to == 1);

  const Result pinned = solve(small(), {.pins = {.machine = {1, kNoMachine, kNoMachine}}});
  expect(pinned.makespan == 12 && pinned.pinned == 1);
  const Result capped = solve(small(), {.prediction = PartialAssignment{.machine = {0, 0, 0}}, .max_moves = 1});
  expect(capped.makespan == 9 && capped.max_moves == 1U);
  for (const char* name : {"guided", "guided-edit", "lst", "lst-ptas", "mordechai"}) {
    const Result result = solve(small(), {.algorithm = parse_algorithm(name), .epsilon = 0.5});
    expect(to_string(result.algorithm) == name && result.lower_bound <= 7 && result.makespan >= 7 &&
           result.makespan <= 14);
  }
  expect(near(bound(small()).lp, 126.0 / 19) && bound(small()).lower_bound == 7);
  expect(throws<InputError>([] { solve(small(), {.epsilon = 2}); }));
}

void limits_stop_a_solve() {
  const Instance hard = generate({.jobs = 600, .machines = 40, .max = 1'000'000'000});
  const Options limited{.gap = 0, .work_limit = 1'000'000, .seed = 3, .threads = 2};
  const Result result = solve(hard, limited);
  expect(result.stop_reason == StopReason::kWorkLimit && result.status == Status::kFeasible);
  expect(result.assignment == solve(hard, limited).assignment);
  expect(solve(hard, {.gap = 0.5}).stop_reason == StopReason::kGap);
  expect(solve(hard, {.time_limit_seconds = 3000, .started = Clock::now() - std::chrono::hours(1)}).stop_reason ==
         StopReason::kTimeLimit);
  std::stop_source stop;
  stop.request_stop();
  expect(solve(hard, {.stop_token = stop.get_token()}).stop_reason == StopReason::kInterrupted);
}

void the_papers_parts_run() {
  const Assignment best{0, 1, 1};
  expect(guided_completion(small(), 7, {.prediction = PartialAssignment{.machine = best}}).assignment == best);
  expect(guided_completion(small(), 7).makespan <= 14);
  const PartialAssignment guess{.machine = {kNoMachine, kNoMachine, 0}};
  const PredictionErrors errors = measure_errors(small(), guess, best);
  expect(errors.target == 7 && errors.missed == 2 && errors.false_negative == 7 && errors.false_positive == 4);
  expect(errors.false_negative_after_budget == 1 && errors.edit_distance == 3);
  expect(measure_errors(small(), guess, best, 0.5, 0, 8).missed == 2);
  expect(corrupt_schedule(small(), best).machine == best);
  expect(corrupt_schedule(small(), best, {.false_negative_rate = 1}).machine == Assignment(3, kNoMachine));
}

void files_are_read(const Path& fixtures) {
  const Text wide = "job,big,small\nbuild,7,12\nlint,2,1\ntest,4,5\n";
  expect(to_csv(small()) == wide && to_csv(parse_instance(wide, "text")) == wide);
  expect(to_csv(parse_instance("machine,build,lint,test\nbig,7,2,4\nsmall,12,1,5\n", "text", {.transpose = true})) ==
         wide);
  expect(parse_instance("7\n12\n2\n1\n4\n5\n", "text", {.shape = Shape{3, 2}}).time(2, 1) == 5);
  expect(parse_instance("job;a;b\nx;1,234;2\n", "text", {.format = "wide", .decimal = ','}).time(0, 0) == 1.234);
  expect(parse_time("1:02:03") == 3723);
  for (const char* stored : {"result-v1.json", "schedule-v1.csv"}) {
    const Entries entries = read_entries(fixtures / stored);
    expect(to_schedule(small(), entries) == Assignment{0, 1, 1});
    expect(to_pins(small(), entries).machine == to_prediction(small(), entries).machine);
    const Verdict verdict = check(small(), entries);
    expect(verdict.faults.empty() && verdict.makespan == 7 && verdict.loads == Times{7, 6} &&
           verdict.jobs == std::vector{1, 2});
  }
  const Entries stale{.source = "stale", .rows = {{.job = "deploy", .machine = "big"}}};
  int warnings = 0;
  const WarningHandler count = [&](const Text&) { ++warnings; };
  expect(to_prediction(small(), stale, count).ignored == 1 && warnings == 1);
  expect(!check(small(), stale).faults.empty() && throws<InputError>([&] { to_pins(small(), stale); }));
}

void files_are_written(const Path& fixtures, const Path& scratch) {
  std::filesystem::create_directories(scratch);
  std::ofstream(scratch / "times.csv") << to_csv(small());
  const Instance instance = read_instance(scratch / "times.csv");
  const Result result = solve(instance);
  expect(to_csv(instance, result) == content_of(fixtures / "schedule-v1.csv"));
  expect(has(to_summary(instance, result), "Makespan     7") && has(to_html(instance, result), "<html"));
  expect(has(to_json(instance, result), R"("format": "loadstone-result/1")"));
  std::filesystem::remove(scratch / "plan.json");
  check_output_path(scratch / "plan.json");
  write_result(scratch / "plan.json", instance, result);
  expect(content_of(scratch / "plan.json") == to_json(instance, result));
  expect(throws<InputError>([&] { check_output_path(scratch / "absent/plan.csv"); }));
  expect(throws<OutputError>([&] { write_result(scratch / "absent/plan.csv", instance, result); }));
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::invalid_argument("usage: release_1_0 FIXTURES SCRATCH_FOLDER");
    fields_of_inputs_keep_their_places();
    fields_of_options_keep_their_places();
    fields_of_results_keep_their_places();
    enumerations_keep_their_numbers_and_names();
    instances_are_built();
    solves_give_their_results();
    limits_stop_a_solve();
    the_papers_parts_run();
    files_are_read(argv[1]);
    files_are_written(argv[1], argv[2]);
  } catch (const std::exception& error) {
    std::cerr << "release_1_0.cpp: " << error.what() << '\n';
    return 1;
  }
}
