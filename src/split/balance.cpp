#include <fmt/format.h>
#include <loadstone/balance.h>
#include <loadstone/error.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "model/size_limits.h"
#include "split/kernel/kernel.h"
#include "split/split_under_rules.h"

namespace loadstone {
namespace {

constexpr double kMostEffort = 1e6;
// At an effort of 1, the search ends this near the bound, since no timing would show the rest.
constexpr double kBalancedEnough = 1e-5;

/// One row's entries of a list that has `length` for all rows, or for each.
template <typename Value>
std::span<const Value> row_of(const std::vector<Value>& list, std::size_t row, std::size_t length) {
  return list.size() > length ? std::span(list).subspan(row * length, length) : std::span(list);
}

void check_balance_options(std::size_t weights, int parts, const BalanceOptions& options) {
  if (parts < 1 || std::cmp_greater(parts, kMaxMachines))
    throw InputError(fmt::format("parts is {}, but it must be from 1 to {}", parts, kMaxMachines));
  if (!(options.effort >= 0 && options.effort <= kMostEffort))
    throw InputError(fmt::format("effort is {}, but it must be from 0 to {}", options.effort, kMostEffort));
  if (options.rows == 0 ? weights != 0 : weights % options.rows != 0)
    throw InputError(fmt::format("{} weights do not make {} rows of one length", weights, options.rows));
  if (options.rows == 0) return;
  const std::size_t jobs = weights / options.rows;
  if (jobs > kMaxJobs) throw InputError(fmt::format("{} weights are past the limit of {}", jobs, kMaxJobs));
  const auto check_length = [&](const char* name, std::size_t size, std::size_t length, const char* things) {
    if (size != 0 && size != length && size != length * options.rows)
      throw InputError(fmt::format("{} has {} entries, but there are {} {}", name, size, length, things));
  };
  check_length("sizes", options.sizes.size(), jobs, "weights");
  check_length("apart", options.apart.size(), jobs, "weights");
  check_length("previous", options.previous.size(), jobs, "weights");
  if (options.max_jobs.size() > 1) check_length("max_jobs", options.max_jobs.size(), parts, "parts");
  if (options.capacity.size() > 1) check_length("capacity", options.capacity.size(), parts, "parts");
  if (jobs > 0 && options.sizes.empty() != options.capacity.empty())
    throw InputError(options.sizes.empty() ? "capacity needs sizes" : "sizes need a capacity");
}

/// Refuses the first entry that fails the test, and names it as the caller would index it.
template <typename Value, typename Test>
void check_entries(const char* name, std::span<const Value> list, std::size_t length, const char* rule,
                   const Test& test) {
  const auto wrong = std::ranges::find_if_not(list, test);
  if (wrong == list.end()) return;
  const auto at = static_cast<std::size_t>(wrong - list.begin());
  const std::string index = list.size() > length    ? fmt::format("[{}, {}]", at / length, at % length)
                            : list.size() == length ? fmt::format("[{}]", at)
                                                    : "";
  throw InputError(fmt::format("{}{} is {}, but it must be {}", name, index, *wrong, rule));
}

void check_balance_values(std::span<const double> weights, std::size_t jobs, int parts, const BalanceOptions& options) {
  const auto is_amount = [](double value) { return value >= 0 && value < kNoLimit; };
  const auto is_limit = [](auto value) { return value >= 0; };
  check_entries("weights", weights, jobs, "a finite number, 0 or more", is_amount);
  check_entries("sizes", std::span(options.sizes), jobs, "a finite number, 0 or more", is_amount);
  check_entries("capacity", std::span(options.capacity), parts, "0 or more", is_limit);
  check_entries("max_jobs", std::span(options.max_jobs), parts, "0 or more", is_limit);
  check_entries("previous", std::span(options.previous), jobs, "a part, or -1 for a new job",
                [](std::int64_t part) { return part >= kUnlabelled; });
}

/// One row's problem.
class RowBalancer {
 public:
  RowBalancer(std::span<const double> weights, int parts, const BalanceOptions& options, std::size_t row)
      : effort_(options.effort),
        previous_(row_of(options.previous, row, weights.size())),
        given_{.weights = weights, .parts = parts, .labels = row_of(options.apart, row, weights.size())} {
    for (const std::int64_t most : row_of(options.max_jobs, row, parts))
      slots_.push_back(static_cast<int>(std::min<std::int64_t>(most, std::ssize(weights))));
    if (slots_.size() == 1) slots_.resize(parts, int{slots_.front()});
    given_.slots = slots_;
    if (options.sizes.empty()) return;
    const std::span<const double> sizes = row_of(options.sizes, row, weights.size());
    const std::span<const double> capacity = row_of(options.capacity, row, parts);
    resource_ = {"sizes", {sizes.begin(), sizes.end()}, {capacity.begin(), capacity.end()}};
    if (capacity.size() == 1) resource_.capacity.resize(parts, capacity.front());
    sizes_ = limit_of(resource_.name, resource_.demand, resource_.capacity, parts);
    given_.sizes = &sizes_;
  }

  [[nodiscard]] Assignment run() const {
    check_totals();
    const Batch batch(given_);
    check_sets(batch);
    const Assignment previous = previous_in(batch);
    const auto near =
        static_cast<std::int64_t>(static_cast<double>(batch.bound) * kBalancedEnough / std::max(effort_, 1.0));
    const std::int64_t work = work_for(batch, effort_);
    const Levelled fresh = level_and_refit(batch, valid_start(batch, previous), batch.bound + near, work);
    return batch.to_given(previous.empty() ? fresh.schedule : with_few_moves(batch, previous, fresh, work));
  }

 private:
  [[nodiscard]] int num_jobs() const { return static_cast<int>(given_.weights.size()); }

  void check_totals() const {
    const std::int64_t slots = std::accumulate(slots_.begin(), slots_.end(), std::int64_t{0});
    if (!slots_.empty() && slots < num_jobs()) {
      throw Infeasible(fmt::format("too few slots: there are {} jobs, but max_jobs lets the {} parts hold {}",
                                   num_jobs(), given_.parts, slots));
    }
    if (given_.sizes == nullptr) return;
    const auto largest = std::ranges::max_element(sizes_.demand);
    if (*largest > std::ranges::max(sizes_.capacity)) {
      const auto job = largest - sizes_.demand.begin();
      throw Infeasible(fmt::format("job {} has a size of {}, but no capacity is above {}", job, resource_.demand[job],
                                   std::ranges::max(resource_.capacity)));
    }
    Units room = 0;
    for (const Units capacity : sizes_.capacity) room = std::min(room + capacity, sizes_.total);
    if (room < sizes_.total) {
      throw Infeasible(fmt::format("the sizes add up to {}, but the {} parts hold {}", sizes_.amount(sizes_.total),
                                   given_.parts, sizes_.amount(room)));
    }
  }

  void check_sets(const Batch& batch) const {
    for (int set = 0; set < batch.sets.size(); ++set) {
      const std::span<const int> jobs = batch.sets[set];
      if (std::ssize(jobs) <= given_.parts) continue;
      int first = num_jobs();
      for (const int job : jobs) first = std::min(first, batch.given_job[job]);
      throw Infeasible(fmt::format("{} jobs have the label of job {} and must be apart, but there are {} parts",
                                   jobs.size(), first, given_.parts));
    }
  }

  [[nodiscard]] Assignment previous_in(const Batch& batch) const {
    Assignment previous(previous_.size());
    for (std::size_t job = 0; job < previous.size(); ++job) {
      const std::int64_t part = previous_[batch.given_job[job]];
      previous[job] = part == kUnlabelled || part >= given_.parts ? kNoMachine : static_cast<int>(part);
    }
    return previous;
  }

  /// The quicker ways come first.
  [[nodiscard]] Assignment valid_start(const Batch& batch, const Assignment& previous) const {
    std::optional<Assignment> start = longest_first(batch);
    if (!start) start = pack_tightly(given_, batch, effort_);
    if (!start && !previous.empty()) start = completed(batch, previous);
    return start ? std::move(*start) : batch.from_given(search_under_rules());
  }

  [[nodiscard]] Assignment search_under_rules() const {
    Rules rules;
    std::vector<int> copies;  // Neighbouring parts with the same limits are one type.
    Resource resource{resource_.name, resource_.demand};
    Names names;
    for (int part = 0; part < given_.parts; ++part) {
      const auto differs = [&](const auto& limits) { return !limits.empty() && limits[part] != limits[part - 1]; };
      if (part == 0 || differs(slots_) || differs(resource_.capacity)) {
        copies.push_back(0);
        names.machines.push_back(fmt::format("parts from {}", part));
        if (!slots_.empty()) rules.max_jobs.push_back(slots_[part]);
        if (given_.sizes != nullptr) resource.capacity.push_back(resource_.capacity[part]);
      }
      ++copies.back();
    }
    if (given_.sizes != nullptr) rules.resources.push_back(std::move(resource));
    if (!given_.labels.empty()) rules.apart.push_back({"apart"});
    for (const std::int64_t label : given_.labels)
      rules.apart.front().labels.push_back(label == kUnlabelled ? "" : std::to_string(label));
    for (int job = 0; job < num_jobs(); ++job) names.jobs.push_back(std::to_string(job));
    std::vector<int> machines(given_.parts);
    std::iota(machines.begin(), machines.end(), 0);
    // With no times, the search ends at the first schedule that keeps the rules.
    std::vector<double> times(num_jobs() * copies.size());
    const Instance instance = Instance::from_matrix(num_jobs(), copies.size(), std::move(times), std::move(names));
    return split_under_rules(instance.with_copies(copies).with_rules(std::move(rules)), machines);
  }

  double effort_;
  std::span<const std::int64_t> previous_;
  std::vector<int> slots_;
  Resource resource_;
  Limit sizes_;
  GivenBatch given_;
};

}  // namespace

std::vector<int> balance(std::span<const double> weights, int parts, const BalanceOptions& options) {
  check_balance_options(weights.size(), parts, options);
  if (weights.empty()) return {};
  const std::size_t jobs = weights.size() / options.rows;
  check_balance_values(weights, jobs, parts, options);
  std::vector<int> result;
  result.reserve(weights.size());
  for (std::size_t row = 0; row < options.rows; ++row) {
    const auto in_row = [&](const std::exception& error) {
      return options.rows == 1 ? std::string(error.what()) : fmt::format("row {}: {}", row, error.what());
    };
    try {
      const Assignment found = RowBalancer(weights.subspan(row * jobs, jobs), parts, options, row).run();
      result.insert(result.end(), found.begin(), found.end());
    } catch (const Infeasible& error) {
      throw Infeasible(in_row(error));
    } catch (const NoScheduleFound& error) {
      throw NoScheduleFound(in_row(error));
    }
  }
  return result;
}

}  // namespace loadstone
