#include <atomic>
#include <set>
#include <thread>

#include "base/limits.h"
#include "base/thread_pool.h"
#include "model/grid.h"
#include "support/expect.h"

namespace loadstone {
namespace {

Grid grid_of(const std::vector<double>& times) {
  Grid grid;
  for (const double time : times) grid.include(time);
  return grid;
}

TEST(Grid, FindsTheLargestCommonStep) {
  EXPECT_EQ(grid_of({120, 300, 60}).step(), 60);
  EXPECT_EQ(grid_of({0.25, 1.5}).step(), 0.25);
  EXPECT_EQ(grid_of({3, 0.07}).step(), 0.01);
  EXPECT_FALSE(grid_of({1, 1.0 / 3}).is_exact());
}

TEST(Grid, RoundsBoundsUpButNeverPastAStep) {
  const Grid grid = grid_of({0.1, 0.7});
  EXPECT_EQ(grid.round_up(0.21), 0.3);
  EXPECT_EQ(grid.round_up(0.3), 0.3);
  EXPECT_EQ(grid.just_below(0.3), 0.2);
  EXPECT_EQ(grid.unscaled(grid.scaled(0.1) + grid.scaled(0.2)), 0.3);
  EXPECT_FALSE(grid.meets(0.2, 0.3));
}

TEST(Grid, IsGivenUpWhereSumsCouldNotBeExact) {
  Grid grid = grid_of({1, 2});
  grid.cover(1e16);
  EXPECT_EQ(grid.round_up(1.5), 1.5);
  EXPECT_TRUE(grid.meets(1 - 1e-10, 1));
  EXPECT_FALSE(grid.meets(1 - 1e-8, 1));
}

TEST(Limits, WorkEndsExactlyAtTheLimit) {
  Limits limits(Clock::now(), kCannotRun, 100, {});
  EXPECT_TRUE(limits.spend(99));
  EXPECT_FALSE(limits.spend(1));
  EXPECT_EQ(limits.reason(), StopReason::kWorkLimit);
}

TEST(Limits, APartNeverOutlastsTheWhole) {
  Limits limits(Clock::now(), kCannotRun, 100, {});
  limits.spend(60);
  EXPECT_EQ(limits.slice(1000).work_left(), 40);
  EXPECT_EQ(limits.share(0.5).work_left(), 20);
  EXPECT_TRUE(limits.slice(Limits::kUnlimited).is_repeatable());
  Limits late = Limits(Clock::now() - std::chrono::seconds(2), 1, Limits::kUnlimited, {}).slice(1000, 60);
  EXPECT_TRUE(late.exhausted());
  EXPECT_EQ(late.reason(), StopReason::kTimeLimit);
}

TEST(Limits, AStopRequestReachesEverySlice) {
  std::stop_source stop;
  Limits slice = Limits(Clock::now(), kCannotRun, Limits::kUnlimited, stop.get_token()).slice(1000);
  EXPECT_FALSE(slice.exhausted());
  stop.request_stop();
  EXPECT_TRUE(slice.exhausted());
  EXPECT_EQ(slice.reason(), StopReason::kInterrupted);
}

TEST(ThreadPool, RunsEachTaskOnceOnItsOwnThread) {
  ThreadPool pool(3);
  std::vector<int> calls(3);
  std::vector<std::thread::id> ids(3);
  for (int round = 0; round < 200; ++round) {
    pool.run([&](int member) {
      ++calls[member];
      ids[member] = std::this_thread::get_id();
    });
  }
  EXPECT_EQ(calls, std::vector(3, 200));
  EXPECT_EQ(std::set(ids.begin(), ids.end()).size(), 3);
}

TEST(ThreadPool, HandsOnAFailureAndGoesOnWorking) {
  ThreadPool pool(2);
  const auto fail_on_the_second = [](int member) {
    if (member == 1) throw std::runtime_error("failed");
  };
  EXPECT_THROW(pool.run(fail_on_the_second), std::runtime_error);
  std::atomic<int> calls = 0;
  pool.run([&](int) { ++calls; });
  EXPECT_EQ(calls, 2);
}

}  // namespace
}  // namespace loadstone
