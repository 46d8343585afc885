#include "engine/portfolio.h"

#include "base/checks.h"
#include "solve/solve_problem.h"
#include "support/expect.h"
#include "support/workbench.h"

namespace loadstone {
namespace {

/// Uses up its slices, and claims a given bound.
class Idler final : public Engine {
 public:
  explicit Idler(int rounds = -1, double bound = 0) : rounds_(rounds), bound_(bound) {}
  void run(LocalIncumbent& incumbent, Limits& slice, Limits& /*whole*/) override {
    incumbent.raise_bound(bound_);
    slice.spend(slice.work_left());
    --rounds_;
  }
  [[nodiscard]] bool has_retired() const override { return rounds_ == 0; }

 private:
  int rounds_;
  double bound_;
};

struct Portfolios : testing::Test {
  Workbench bench{identical_machines({3, 3, 2, 2, 2}, 2)};
  ThreadPool threads{1};
  Limits limits{Clock::now(), kCannotRun, 2'000'000'000, {}};
  Portfolio portfolio{{bench.best, threads, limits}};

  double work_of(std::string_view name) {
    while (portfolio.can_play()) portfolio.play_round();
    return static_cast<double>(bench.best.ledger()[name].work);
  }
};

TEST_F(Portfolios, ShareTimeByPrior) {
  portfolio.add("one", {std::make_unique<Idler>(), 1});
  portfolio.add("three", {std::make_unique<Idler>(), 3});
  EXPECT_NEAR(work_of("three") / work_of("one"), 3, 0.1);
}

TEST_F(Portfolios, GiveMoreToAnEngineThatClosesTheGap) {
  portfolio.add("idle", {std::make_unique<Idler>()});
  portfolio.add("useful", {std::make_unique<Idler>(-1, 5)});
  EXPECT_GT(work_of("useful"), 1.1 * work_of("idle"));
  EXPECT_EQ(bench.best.ledger()["useful"].bounds, 1);
}

TEST_F(Portfolios, EndWhenEveryEngineHasRetired) {
  portfolio.add("brief", {std::make_unique<Idler>(2)});
  EXPECT_GT(work_of("brief"), 0);
  EXPECT_FALSE(limits.exhausted());
}

TEST_F(Portfolios, LeaveOutKindsThatDoNotSuit) {
  const auto make = [](const Setting&, int) { return PortfolioEntry{std::make_unique<Idler>()}; };
  const EngineKind suited{.name = "suited", .make = make};
  const EngineKind unsuited{.name = "unsuited", .suits = [](const Setting&) { return false; }, .make = make};
  portfolio.add_all(std::vector{&unsuited, &suited}, bench.setting());
  EXPECT_GT(work_of("suited"), 0);
  EXPECT_EQ(work_of("unsuited"), 0);
}

Result solve_with_inflated_bound() {
  const auto lie = [](const Run& run) {
    run.best.offer({0, 1, 0, 1, 0}, "greedy");
    Portfolio portfolio(run);
    portfolio.add("liar", {std::make_unique<Idler>(-1, 8)});
    while (portfolio.can_play()) portfolio.play_round();
    return Ending{.finished = run.is_good_enough(), .guarantee_holds = true};
  };
  const Instance instance = identical_machines({3, 3, 2, 2, 2}, 2);
  ThreadPool threads(1);
  Context context{Clock::now(), threads, {Clock::now(), kCannotRun, 1'000'000, {}}};
  return make_result(instance, {}, solve_problem(instance, {.method = lie}, context), context);
}

TEST(FalseBounds, FailWhereChecksAreOn) { EXPECT_THROW(solve_with_inflated_bound(), std::logic_error); }

TEST(FalseBounds, AreReportedAndNeverCalledOptimal) {
  set_checks(false);
  const Result result = solve_with_inflated_bound();
  set_checks(true);
  EXPECT_EQ(result.makespan, 7);
  EXPECT_EQ(result.lower_bound, 0);
  EXPECT_EQ(result.status, Status::kFeasible);
  EXPECT_EQ(result.stop_reason, StopReason::kCompleted);
  EXPECT_FALSE(result.guarantee_holds);
  EXPECT_THAT(result.internal_fault, testing::HasSubstr("liar"));
}

TEST(FalseBounds, AreCaughtByALaterSchedule) {
  Workbench bench(identical_machines({3, 3, 2, 2, 2}, 2));
  bench.best.raise_bound(7, "liar");
  EXPECT_THROW(bench.best.offer({0, 0, 1, 1, 1}, "search"), std::logic_error);
}

}  // namespace
}  // namespace loadstone
