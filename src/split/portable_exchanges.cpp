#include <algorithm>

#include "base/random.h"
#include "split/portable_search.h"

namespace loadstone {
namespace {

// About a tenth of a second. Changing any of these changes the shards, which all runners must agree on.
constexpr std::int64_t kExchangeWork = 25'000'000;
constexpr int kFruitlessShakes = 5000;
constexpr int kJobsCompared = 40;  // Of each of two machines.

class PortableExchanges {
 public:
  PortableExchanges(const WholeTimes& table, const Assignment& schedule)
      : table_(table),
        machine_(schedule),
        place_(schedule.size()),
        loads_(table.loads(schedule)),
        jobs_on_(loads_.size()) {
    for (int job = 0; job < table.num_jobs(); ++job) {
      place_[job] = static_cast<int>(jobs_on_[machine_[job]].size());
      jobs_on_[machine_[job]].push_back(job);
    }
  }

  Assignment run(std::int64_t bound) {
    std::int64_t best = loads_[last_machine()];
    for (int fruitless = 0; best > bound && work_ < kExchangeWork && fruitless < kFruitlessShakes; ++fruitless) {
      while (work_ < kExchangeWork && relieve(last_machine())) {
      }
      const std::int64_t makespan = loads_[last_machine()];
      if (makespan > best) undo();
      journal_.clear();
      if (makespan < best) fruitless = 0;
      best = std::min(best, makespan);
      shake();
    }
    undo();
    return machine_;
  }

 private:
  static constexpr int kNoJob = -1;

  int last_machine() {
    work_ += std::ssize(loads_) / 2;
    return static_cast<int>(std::ranges::max_element(loads_) - loads_.begin());
  }

  void put(int job, int machine) {
    std::vector<int>& old = jobs_on_[machine_[job]];
    place_[old.back()] = place_[job];
    old[place_[job]] = old.back();
    old.pop_back();
    loads_[machine_[job]] -= table_.on(job, machine_[job]);
    machine_[job] = machine;
    loads_[machine] += table_.on(job, machine);
    place_[job] = static_cast<int>(jobs_on_[machine].size());
    jobs_on_[machine].push_back(job);
  }

  void move(int job, int machine) {
    work_ += 8;
    journal_.emplace_back(job, machine_[job]);
    put(job, machine);
  }

  void undo() {
    for (; !journal_.empty(); journal_.pop_back()) put(journal_.back().first, journal_.back().second);
  }

  std::span<const int> some_jobs_on(int machine) {
    const std::span<const int> jobs = jobs_on_[machine];
    return jobs.size() <= kJobsCompared ? jobs
                                        : jobs.subspan(random_.below(jobs.size() - kJobsCompared + 1), kJobsCompared);
  }

  bool relieve(int last) {
    const int start = random_.below(loads_.size());
    for (int step = 0; step < std::ssize(loads_); ++step) {
      const auto other = static_cast<int>((start + step) % loads_.size());
      if (other != last && exchange(last, other)) return true;
    }
    return false;
  }

  /// The move or swap that leaves the later of the two machines earliest, if both then end before `last` does now.
  bool exchange(int last, int other) {
    std::int64_t best = loads_[last];
    std::pair<int, int> chosen{kNoJob, kNoJob};
    const std::span<const int> coming = some_jobs_on(other);
    for (const int job : some_jobs_on(last)) {
      const std::int64_t here = loads_[last] - table_.on(job, last);
      const std::int64_t there = loads_[other] + table_.on(job, other);
      const auto weigh = [&](int back, std::int64_t end) {
        if (end >= best) return;
        best = end;
        chosen = {job, back};
      };
      weigh(kNoJob, std::max(here, there));
      for (const int back : coming) weigh(back, std::max(here + table_.on(back, last), there - table_.on(back, other)));
      work_ += std::ssize(coming) + 2;
    }
    ++work_;
    if (chosen.first == kNoJob) return false;
    move(chosen.first, other);
    if (chosen.second != kNoJob) move(chosen.second, last);
    return true;
  }

  /// The first job comes from the last machine, and each next one from where the one before went.
  void shake() {
    int from = last_machine();
    for (int left = 2 + random_.below(3); left > 0 && !jobs_on_[from].empty(); --left) {
      const int job = jobs_on_[from][random_.below(jobs_on_[from].size())];
      const int to = random_.below(loads_.size());
      if (table_.on(job, to) > loads_[last_machine()]) continue;
      move(job, to);
      from = to;
    }
  }

  const WholeTimes& table_;
  Assignment machine_;
  std::vector<int> place_;  // In its machine's list.
  std::vector<std::int64_t> loads_;
  std::vector<std::vector<int>> jobs_on_;
  std::vector<std::pair<int, int>> journal_;  // Each job moved since the best schedule, and where it was.
  Random random_{0};
  std::int64_t work_ = 0;
};

}  // namespace

Assignment improve_by_exchanges(const WholeTimes& table, const FirstSchedule& first) {
  return PortableExchanges(table, first.schedule).run(first.bound);
}

}  // namespace loadstone
