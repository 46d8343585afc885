// Finds the rates of the best PricedBound, which are the duals of the LP in which jobs may be split.
//
// The bound is a concave function of the rates over a linear one, with a kink wherever a job changes its cheapest type.
// So the least cost is replaced by a p-norm, which is smooth, and L-BFGS (Nocedal, 1980) climbs that as p grows. Each
// rate is the square of a variable, which keeps it from going below 0. Bounds come from PricedBound alone.
#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "model/instance_data.h"
#include "rules/problem/ruled_setting.h"

namespace loadstone {
namespace {

// p is 2 to the power of these. The first finds the rough shape in few steps, and the last gives three digits.
constexpr int kFirstSharpness = 3;
constexpr int kLastSharpness = 11;
constexpr int kStepsPerSharpness = 40;
constexpr std::size_t kRememberedSteps = 12;
// A limit's rate starts at this share of time's, both for a full machine.
constexpr double kFirstLimitRate = 0.1;
// Likewise a place's, of what an average job costs. There are no more of them than this.
constexpr double kFirstPlaceRate = 0.05;
constexpr std::size_t kMostPlaceRates = 200'000;
// Passes to find how much the rates refute, after each sharpness.
constexpr int kRefutingPasses = 4;
constexpr double kRateAscentPrior = 3;

using Point = std::vector<double>;

double dot(const Point& one, const Point& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

void add_multiple(Point& sum, double factor, const Point& other) {
  for (std::size_t at = 0; at < sum.size(); ++at) sum[at] += factor * other[at];
}

class RateAscent final : public Engine {
 public:
  explicit RateAscent(RuledSetting& setting)
      : setting_(setting), problem_(setting.problem), bound_(problem_), width_(1 + problem_.num_limits()) {}

  void run(LocalIncumbent& incumbent, Limits& slice, Limits& whole) override {
    whole_ = &whole;
    if (point_.empty()) start(incumbent, whole);
    while (!has_retired() && !is_settled(problem_, incumbent) && !slice.exhausted() && !whole.exhausted()) {
      if (gradient_.empty()) value_ = measure(point_, gradient_, slice);
      if (step(slice) && ++steps_ < kStepsPerSharpness && value_ < 2 * problem_.longest_load / typical_load_) continue;
      if (whole.exhausted()) return;
      found_ = rates_at(point_);
      prove(*found_, incumbent, slice);
      sharpness_ += 2;
      steps_ = 0;
      gradient_.clear();
      memory_.clear();
      aim(incumbent);
    }
  }

  void publish() override {
    if (!found_) return;
    setting_.rates = std::move(*found_);
    found_.reset();
    ++setting_.rates_version;
  }

  [[nodiscard]] bool has_retired() const override { return sharpness_ > kLastSharpness; }

 private:
  struct Step {
    Point moved;
    Point turned;  // The fall in the gradient.
  };

  void start(LocalIncumbent& incumbent, Limits& limits) {
    prove(setting_.rates, incumbent, limits);
    aim(incumbent);
    typical_load_ = std::max(problem_.grid.scaled(incumbent.bound()), problem_.step > 0 ? problem_.step : 1e-100);
    for (int type = 0; type < problem_.num_types(); ++type) {
      const double weight = std::max(setting_.rates.of(type)[0], 1e-3) * problem_.fleet.copies(type);
      for (int at = 0; at < width_; ++at) {
        const double full = at == 0 ? typical_load_ : std::max(problem_.capacity(type)[at - 1], 1.0);
        scale_.push_back(1 / (full * problem_.fleet.copies(type)));
        point_.push_back(std::sqrt(weight * (at == 0 ? 1 : kFirstLimitRate)));
      }
    }
    if (problem_.num_types() == 1) {
      sharpness_ = kLastSharpness + 1;
    } else {
      add_places();
    }
  }

  /// Rates for the sets of the first apart rule, of which no two share a job, if a type has too few copies for one.
  void add_places() {
    int fewest_copies = problem_.num_machines();
    for (int type = 0; type < problem_.num_types(); ++type)
      fewest_copies = std::min(fewest_copies, problem_.fleet.copies(type));
    const std::vector<int>& rule_of_set = data_of(problem_.instance).rules->rule_of_set;
    for (int set = 0; set < problem_.members.size() && rule_of_set[set] == 0; ++set) {
      if (std::ssize(problem_.members[set]) > fewest_copies) sets_ = set + 1;
    }
    if (std::size_t{1} * sets_ * problem_.num_types() > kMostPlaceRates) sets_ = 0;
    const double share = kFirstPlaceRate * problem_.num_machines() / problem_.num_jobs();
    for (int set = 0; set < sets_; ++set) {
      for (int type = 0; type < problem_.num_types(); ++type) {
        const bool can_bind = std::ssize(problem_.members[set]) > problem_.fleet.copies(type);
        scale_.push_back(1.0 / problem_.fleet.copies(type));
        point_.push_back(can_bind ? std::sqrt(share) * point_[std::size_t{1} * type * width_] : 0);
      }
    }
  }

  /// Pairs that are longer than a load a little above the bound would only mislead.
  void aim(const LocalIncumbent& incumbent) {
    const double low = problem_.grid.scaled(incumbent.bound());
    const double high = problem_.target_below(incumbent.makespan());
    threshold_ = high == problem_.ceiling ? high : low + (0.5 * std::max(high - low, 0.0));
  }

  void prove(const Rates& rates, LocalIncumbent& incumbent, Limits& limits) {
    const int passes = problem_.times.num_entries() > 10'000'000
                           ? 1
                           : kRefutingPasses * (problem_.num_types() == 1 || sharpness_ == kLastSharpness ? 6 : 1);
    const double target = bound_.refuted(rates, problem_.grid.scaled(incumbent.bound()),
                                         problem_.target_below(incumbent.makespan()), passes, limits);
    if (target < 0) return;
    if (setting_.prices_only) {
      incumbent.certify(priced_proof(problem_, bound_, rates, target));
    } else {
      incumbent.raise_bound(problem_.bound_past(target));
    }
  }

  [[nodiscard]] Rates rates_at(const Point& point) const {
    Rates rates(problem_.num_types(), problem_.num_limits(), sets_);
    for (std::size_t at = 0; at < point.size(); ++at) rates.all()[at] = point[at] * point[at] * scale_[at];
    return rates;
  }

  /// The smoothed bound, in typical loads.
  double measure(const Point& point, Point& gradient, Limits& limits) {
    const Rates rates = rates_at(point);
    gradient.assign(point.size(), 0);  // At first, by rate.
    costs_.resize(problem_.num_types());
    double total = 0;
    Limits watch = whole_->slice(Limits::kUnlimited);
    for (int job = 0; job < problem_.num_jobs(); ++job) {
      total += share_out(job, rates, gradient);
      if (!watch.spend(problem_.times.row(job).size)) return -kCannotRun;
    }
    double rate_of_time = 0;
    for (int machine = 0; machine < problem_.num_machines(); ++machine) {
      const int type = problem_.fleet.type_of(machine);
      total += (rates.of(type)[0] * problem_.busy[machine]) - rates.cost(type, 0, problem_.capacity(type));
      rate_of_time += rates.of(type)[0];
      gradient[std::size_t{1} * type * width_] += problem_.busy[machine];
      for (int at = 1; at < width_; ++at) gradient[(type * width_) + at] -= problem_.capacity(type)[at - 1];
    }
    for (std::size_t at = std::size_t{1} * problem_.num_types() * width_; at < point.size(); ++at) {
      total -= point[at] * point[at];
      gradient[at] -= 1 / scale_[at];
    }
    const double load = total / rate_of_time;
    for (int type = 0; type < problem_.num_types(); ++type)
      gradient[std::size_t{1} * type * width_] -= load * problem_.fleet.copies(type);
    for (std::size_t at = 0; at < point.size(); ++at)
      gradient[at] *= 2 * point[at] * scale_[at] / (rate_of_time * typical_load_);
    limits.spend((problem_.times.num_entries() * (1 + width_)) + (std::size_t{8} * problem_.num_jobs()) +
                 (kRememberedSteps * point.size()));
    return load / typical_load_;
  }

  /// Returns the job's smoothed cost, and adds what it uses of each type.
  double share_out(int job, const Rates& rates, Point& use) {
    const Row row = problem_.times.row(job);
    const double* demand = problem_.demand(job);
    const std::size_t places = rates.places_of(problem_.sets[job]);
    double least = kCannotRun;
    for (int at = 0; at < row.size; ++at) {
      costs_[at] = row.time[at] <= threshold_
                       ? rates.cost(row.type[at], row.time[at], demand) + rates.place(places, row.type[at])
                       : kCannotRun;
      least = std::min(least, costs_[at]);
    }
    if (least == 0 || least == kCannotRun) return 0;
    const double power = 1U << static_cast<unsigned>(sharpness_);
    const double negligible = least * (1 + (20 / power));
    double sum = 0;
    shares_.clear();
    for (int at = 0; at < row.size; ++at) {
      if (costs_[at] > negligible) continue;
      double share = least / costs_[at];
      for (int square = 0; square < sharpness_; ++square) share *= share;
      sum += shares_.emplace_back(share, at).first;
    }
    double root = sum;
    for (int square = 0; square < sharpness_ && root != 1; ++square) root = std::sqrt(root);
    const double cost = least / root;
    for (const auto& [share, at] : shares_) {
      const double part = share / sum * cost / costs_[at];
      double* of_type = &use[std::size_t{1} * row.type[at] * width_];
      of_type[0] += part * row.time[at];
      if (places > 0) use[places + row.type[at]] += part;
      for (int limit = 1; limit < width_; ++limit) of_type[limit] += part * demand[limit - 1];
    }
    return cost;
  }

  [[nodiscard]] Point direction() const {
    Point result = gradient_;
    std::vector<double> factors(memory_.size());
    for (std::size_t at = memory_.size(); at-- > 0;) {
      factors[at] = dot(memory_[at].moved, result) / dot(memory_[at].moved, memory_[at].turned);
      add_multiple(result, -factors[at], memory_[at].turned);
    }
    const double length =
        memory_.empty()
            ? std::ldexp(std::sqrt(dot(point_, point_) / dot(result, result)), -sharpness_ - 1)
            : dot(memory_.back().moved, memory_.back().turned) / dot(memory_.back().turned, memory_.back().turned);
    for (double& entry : result) entry *= length;
    for (std::size_t at = 0; at < memory_.size(); ++at)
      add_multiple(result, factors[at] - (dot(memory_[at].turned, result) / dot(memory_[at].moved, memory_[at].turned)),
                   memory_[at].moved);
    return result;
  }

  /// Returns false at the top.
  bool step(Limits& limits) {
    Step step{direction(), gradient_};
    for (int tries = 0; tries < 8 && dot(step.moved, gradient_) > 1e-9; ++tries) {
      Point next = point_;
      add_multiple(next, 1, step.moved);
      Point gradient;
      const double value = measure(next, gradient, limits);
      if (!(value > value_ && value < kCannotRun)) {
        for (double& entry : step.moved) entry /= 3;
        if (limits.exhausted() && problem_.times.num_entries() > 1'000'000) break;
        continue;
      }
      add_multiple(step.turned, -1, gradient);
      if (dot(step.moved, step.turned) > 0) memory_.push_back(std::move(step));
      if (memory_.size() > kRememberedSteps) memory_.pop_front();
      point_ = std::move(next);
      gradient_ = std::move(gradient);
      value_ = value;
      return true;
    }
    return false;
  }

  RuledSetting& setting_;
  const RuledProblem& problem_;
  PricedBound bound_;
  int width_;
  const Limits* whole_ = nullptr;  // During run().
  int sets_ = 0;                   // That have rates.
  double typical_load_ = 1;
  double threshold_ = 0;
  int sharpness_ = kFirstSharpness;
  int steps_ = 0;
  Point scale_;  // From a square to a rate.
  Point point_;
  Point gradient_;
  double value_ = 0;
  std::deque<Step> memory_;
  std::vector<double> costs_;
  std::vector<std::pair<double, int>> shares_;
  std::optional<Rates> found_;
};

}  // namespace

extern const RuledEngineKind kRateAscent{
    .name = "rate ascent",
    .make = [](RuledSetting& setting,
               int) { return PortfolioEntry{std::make_unique<RateAscent>(setting), kRateAscentPrior}; },
    .certifies = true};

}  // namespace loadstone
