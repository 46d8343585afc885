#include "model/time_model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <utility>

#include "base/random.h"

namespace loadstone {
namespace {

constexpr int kFactors = 3;
// Sweeps are as many as the work pays for, within these limits. The first third are thrown away.
constexpr int kFewestSweeps = 24;
constexpr int kMostSamplingSweeps = 300;
constexpr int kSamples = 16;
// The noise has Student's tails, so that a test that was skipped on one system does not bend the fit.
constexpr double kNoiseDegrees = 4;
constexpr double kLeastNoise = 0.02 * 0.02;
// How many measurements it takes for a type's own noise to outweigh the common one.
constexpr double kCommonNoiseWeight = 30;
// Jobs fall into bands by length. The longest matter most, so their bands are the smallest.
constexpr std::size_t kFirstBand = 10;
constexpr int kLevellingRounds = 12;
constexpr double kFlatPrior = 1e4;

using Factors = std::array<double, kFactors>;
using Covariance = std::array<Factors, kFactors>;

double dot(const Factors& one, const Factors& other) {
  return std::inner_product(one.begin(), one.end(), other.begin(), 0.0);
}

void add_times(Factors& sum, double times, const Factors& more) {
  for (int at = 0; at < kFactors; ++at) sum[at] += times * more[at];
}

Factors product(const Covariance& matrix, const Factors& vector) {
  Factors result{};
  for (int at = 0; at < kFactors; ++at) result[at] = dot(matrix[at], vector);
  return result;
}

/// The variance of one kind of term, learnt from how far the data move such terms from 0.
class Spread {
 public:
  /// The guess counts as `weight` terms.
  explicit Spread(double deviation, double weight = 2)
      : guess_(deviation * deviation), weight_(weight), variance_(guess_) {}

  [[nodiscard]] double variance() const { return variance_; }
  void note(double square, double share_from_data) {
    squares_ += square;
    terms_ += share_from_data;
  }
  void learn() {
    variance_ = (squares_ + (weight_ * guess_)) / (terms_ + weight_);
    squares_ = terms_ = 0;
  }

 private:
  double guess_;
  double weight_;
  double variance_;
  double squares_ = 0;
  double terms_ = 0;
};

class TimeModel {
 public:
  TimeModel(int jobs, int types, std::span<const NameTrait> traits, std::span<const LogTime> measured)
      : jobs_(jobs), loadings_(types), noise_(types, common_noise_), cells_on_(types) {
    double mean = 0;
    for (const LogTime& time : measured) mean += time.value / static_cast<double>(measured.size());
    centre_ = mean;
    cells_.reserve(measured.size());
    for (const LogTime& time : measured) {
      if (jobs_[time.job].end == 0) jobs_[time.job].first = static_cast<int>(cells_.size());
      cells_on_[time.type].push_back(static_cast<int>(cells_.size()));
      cells_.push_back({.job = time.job, .type = time.type, .rest = time.value - mean});
      jobs_[time.job].end = static_cast<int>(cells_.size());
    }
    // Long jobs may have been sent to fast machines, so where a job was timed says nothing of that type's speed.
    std::vector<std::vector<int>> timed_only_on(types + 1);
    std::vector<int> all(jobs);
    for (int job = 0; job < jobs; ++job) {
      all[job] = job;
      timed_only_on[jobs_[job].is_timed_once() ? cells_[jobs_[job].first].type : types].push_back(job);
    }
    for (const std::vector<int>& some : timed_only_on) add_trait(some, &flat_, nullptr);
    add_trait(all, nullptr, &flat_);
    for (const NameTrait& trait : traits)
      add_trait(trait.jobs, &size_spread_[trait.is_prefix ? 1 : 0], &affinity_spread_[trait.is_prefix ? 1 : 0]);
    add_size_bands();
    for (Factors& loading : loadings_) {
      for (double& value : loading) value = normal();
      loading[0] = 1;
    }
  }

  void predict(std::span<LogTime> wanted, double work) {
    const int sweeps = static_cast<int>(std::clamp<double>(work / work_, kFewestSweeps, kMostSamplingSweeps));
    const int stride = std::max(1, 2 * sweeps / 3 / kSamples);
    std::vector<double> squares(wanted.size());
    for (int left = sweeps - 1; left >= 0; --left) {
      for (Job& job : jobs_) condition(job);
      for (Trait& trait : traits_) resample(trait);
      if (left % stride == 0 && left / stride < kSamples) add_sample(wanted, squares);
      learn();
    }
    for (std::size_t at = 0; at < wanted.size(); ++at) {
      wanted[at].variance += std::max(0.0, squares[at] - (wanted[at].value * wanted[at].value));
      wanted[at].value += centre_;
    }
  }

 private:
  /// A measurement.
  struct Cell {
    int job = 0;
    int type = 0;
    double rest = 0;   // What the traits leave to the job's factors and the noise.
    double trust = 1;  // Below 1 for an outlier.
    double precision = 0;
    Factors gain{};  // How the job's factors follow `rest`.
  };
  struct Job {
    int first = 0;  // Of its cells.
    int end = 0;
    Factors factors{};
    Covariance covariance{};
    std::vector<int> traits{};
    int band = 0;  // From 0 for the longest.

    [[nodiscard]] bool is_timed_once() const { return end == first + 1; }
  };
  struct Affinity {
    int type = 0;
    double value = 0;
    std::vector<int> cells{};
  };
  struct Trait {
    std::vector<int> jobs{};
    Spread* size_spread = nullptr;  // Null if there is no such term.
    Spread* affinity_spread = nullptr;
    double size = 0;
    std::vector<Affinity> affinities{};  // By ascending type; only those with a measurement.
  };

  void add_trait(const std::vector<int>& jobs, Spread* size, Spread* affinity) {
    Trait trait{jobs, size, affinity};
    std::vector<std::pair<int, int>> by_type;
    for (const int job : jobs) {
      jobs_[job].traits.push_back(static_cast<int>(traits_.size()));
      for (int at = jobs_[job].first; at < jobs_[job].end; ++at) by_type.emplace_back(cells_[at].type, at);
    }
    work_ += 4 * static_cast<double>(by_type.size());
    if (affinity == nullptr) by_type.clear();
    std::ranges::sort(by_type);
    for (const auto& [type, cell] : by_type) {
      if (trait.affinities.empty() || trait.affinities.back().type != type) trait.affinities.push_back({type});
      trait.affinities.back().cells.push_back(cell);
    }
    traits_.push_back(std::move(trait));
  }

  /// Each band is a trait of the jobs in it and below, so that affinities change by steps as jobs get shorter.
  void add_size_bands() {
    std::vector<double> level(loadings_.size());
    std::vector<std::pair<double, int>> longest_first(jobs_.size());
    for (int round = 0; round < kLevellingRounds; ++round) {
      for (int job = 0; job < std::ssize(jobs_); ++job) {
        double sum = 0;
        for (const Cell& cell : cells_of(jobs_[job])) sum += level[cell.type] - cell.rest;
        longest_first[job] = {sum / (jobs_[job].end - jobs_[job].first), job};
      }
      for (std::size_t type = 0; type < level.size(); ++type) {
        double sum = 0;
        double count = 1e-9;
        for (const int at : cells_on_[type]) {
          if (jobs_[cells_[at].job].is_timed_once()) continue;
          sum += cells_[at].rest + longest_first[cells_[at].job].first;
          ++count;
        }
        level[type] = sum / count;
      }
    }
    std::ranges::sort(longest_first);
    int band = 0;
    for (std::size_t first = kFirstBand; first + kFirstBand < jobs_.size();
         first += std::min(first, jobs_.size() / 4)) {
      ++band;
      std::vector<int> shorter;
      for (const auto& [size, job] : std::span(longest_first).subspan(first))
        jobs_[shorter.emplace_back(job)].band = band;
      add_trait(shorter, nullptr, &band_spread_);
    }
    band_noise_.assign(band + 1, Spread(1));
  }

  [[nodiscard]] double noise_of(const Job& job, int type) const {
    return std::max(noise_[type].variance() * band_noise_[job.band].variance(), kLeastNoise);
  }

  /// Near enough to a bell curve.
  double normal() {
    double sum = 0;
    for (int part = 0; part < 3; ++part) sum += random_.fraction();
    return 2 * (sum - 1.5);
  }

  /// A draw of a term, given the data's precision and their pull away from its present value.
  double draw(double value, double pull, double precision, Spread& spread) {
    const double variance = 1 / (precision + (1 / spread.variance()));
    const double mean = variance * (pull + (precision * value));
    spread.note(mean * mean, precision * variance);
    return mean + (std::sqrt(variance) * normal());
  }

  [[nodiscard]] double error_of(const Cell& cell) const {
    return cell.rest - dot(loadings_[cell.type], jobs_[cell.job].factors);
  }

  void shift(Cell& cell, double by) {
    cell.rest -= by;
    add_times(jobs_[cell.job].factors, -by, cell.gain);
  }

  /// A job's factors given its cells, one cell at a time as a Kalman filter would.
  void condition(Job& job) {
    job.factors = {};
    job.covariance = {};
    for (int at = 0; at < kFactors; ++at) job.covariance[at][at] = factor_spread_[at].variance();
    for (Cell& cell : cells_of(job)) {
      cell.precision = cell.trust / noise_of(job, cell.type);
      const Factors reach = product(job.covariance, loadings_[cell.type]);
      const double total = dot(reach, loadings_[cell.type]) + (1 / cell.precision);
      for (int at = 0; at < kFactors; ++at) add_times(job.covariance[at], -reach[at] / total, reach);
    }
    for (Cell& cell : cells_of(job)) {
      cell.gain = {};
      add_times(cell.gain, cell.precision, product(job.covariance, loadings_[cell.type]));
      add_times(job.factors, cell.rest, cell.gain);
    }
  }

  std::span<Cell> cells_of(const Job& job) { return std::span(cells_).subspan(job.first, job.end - job.first); }

  void resample(Trait& trait) {
    if (trait.size_spread != nullptr) resample_size(trait);
    for (Affinity& affinity : trait.affinities) {
      double pull = 0;
      double precision = 0;
      for (const int at : affinity.cells) {
        const Cell& cell = cells_[at];
        // A band was chosen by the time itself, so only a job's differences between types may speak.
        if (trait.affinity_spread == &band_spread_) {
          add_contrast(cell, pull, precision);
          continue;
        }
        pull += cell.precision * error_of(cell);
        precision += cell.precision * (1 - dot(loadings_[cell.type], cell.gain));
      }
      const double by = draw(affinity.value, pull, precision, *trait.affinity_spread) - affinity.value;
      affinity.value += by;
      for (const int at : affinity.cells) shift(cells_[at], by);
    }
  }

  void add_contrast(const Cell& cell, double& pull, double& precision) {
    double total = 0;
    double differences = 0;
    for (const Cell& other : cells_of(jobs_[cell.job])) {
      total += other.precision;
      differences += other.precision * (error_of(cell) - error_of(other));
    }
    pull += cell.precision * differences / total;
    precision += cell.precision * (1 - (cell.precision / total));
  }

  void resample_size(Trait& trait) {
    double pull = 0;
    double precision = 0;
    for (const int job : trait.jobs) {
      Factors gain{};
      for (const Cell& cell : cells_of(jobs_[job])) add_times(gain, 1, cell.gain);
      for (const Cell& cell : cells_of(jobs_[job])) {
        pull += cell.precision * error_of(cell);
        precision += cell.precision * (1 - dot(loadings_[cell.type], gain));
      }
    }
    const double by = draw(trait.size, pull, precision, *trait.size_spread) - trait.size;
    trait.size += by;
    for (const int job : trait.jobs) {
      for (Cell& cell : cells_of(jobs_[job])) shift(cell, by);
    }
  }

  void learn() {
    for (const Job& job : jobs_) {
      for (int at = 0; at < kFactors; ++at) {
        factor_spread_[at].note(job.factors[at] * job.factors[at],
                                1 - (job.covariance[at][at] / factor_spread_[at].variance()));
      }
    }
    // Types and bands lean toward the common noise.
    const std::vector<Spread> by_type = std::exchange(
        noise_, std::vector(noise_.size(), Spread(std::sqrt(common_noise_.variance()), kCommonNoiseWeight)));
    const std::vector<Spread> by_band = std::exchange(band_noise_, std::vector(band_noise_.size(), Spread(1)));
    for (Cell& cell : cells_) {
      // In a job timed once, noise cannot be told from size.
      if (jobs_[cell.job].is_timed_once()) continue;
      const double square = error_of(cell) * error_of(cell);
      const double explained = dot(loadings_[cell.type], cell.gain);
      const int band = jobs_[cell.job].band;
      for (Spread* noise : {&common_noise_, &noise_[cell.type]})
        noise->note(cell.trust * square / by_band[band].variance(), 1 - explained);
      for (int near = std::max(band - 1, 0); near < std::min<int>(band + 2, by_band.size()); ++near)
        band_noise_[near].note(cell.trust * square / by_type[cell.type].variance(), 1 - explained);
      cell.trust = (kNoiseDegrees + 1) / (kNoiseDegrees + (((square * cell.precision) + explained) / cell.trust));
    }
    for (std::size_t type = 0; type < loadings_.size(); ++type) learn_loadings(type);
    for (Spread* spread : {&common_noise_, &slope_spread_, &band_spread_}) spread->learn();
    for (const std::span<Spread> spreads :
         std::array<std::span<Spread>, 5>{noise_, band_noise_, size_spread_, affinity_spread_, factor_spread_}) {
      for (Spread& spread : spreads) spread.learn();
    }
  }

  /// Regresses a type's cells on what each job's other cells say of its factors. A job timed once has no say.
  void learn_loadings(std::size_t type) {
    Factors& loading = loadings_[type];
    Factors pull{};
    Covariance precision{};
    for (const int at : cells_on_[type]) {
      const Cell& cell = cells_[at];
      const Job& job = jobs_[cell.job];
      if (job.is_timed_once()) continue;
      const double left = 1 - dot(loading, cell.gain);
      const double weight = cell.precision * left;
      const double surprise = error_of(cell) / left;
      Factors without = job.factors;
      add_times(without, -surprise, cell.gain);
      add_times(pull, weight * surprise, without);
      for (int row = 0; row < kFactors; ++row) add_times(precision[row], weight * without[row], without);
    }
    Factors change{};
    for (int at = 0; at < kFactors; ++at) {
      Spread unit(1);
      const double value = loading[at] - (at == 0 ? 1 : 0);
      const double rest = pull[at] - dot(precision[at], change);
      change[at] = draw(value, rest, precision[at][at], at == 0 ? slope_spread_ : unit) - value;
    }
    // Half a step, since the other types move at the same time.
    add_times(loading, 0.5, change);
  }

  void add_sample(std::span<LogTime> wanted, std::span<double> squares) const {
    for (std::size_t at = 0; at < wanted.size(); ++at) {
      const Job& job = jobs_[wanted[at].job];
      const int type = wanted[at].type;
      double value = dot(loadings_[type], job.factors);
      double variance = dot(loadings_[type], product(job.covariance, loadings_[type])) +
                        (noise_of(job, type) * kNoiseDegrees / (kNoiseDegrees - 2));
      for (const int index : job.traits) {
        const Trait& trait = traits_[index];
        value += trait.size;
        const auto found = std::ranges::lower_bound(trait.affinities, type, {}, &Affinity::type);
        if (found != trait.affinities.end() && found->type == type) {
          value += found->value;
        } else if (trait.affinity_spread != nullptr && trait.affinity_spread != &flat_) {
          variance += trait.affinity_spread->variance();
        }
      }
      wanted[at].value += value / kSamples;
      wanted[at].variance += variance / kSamples;
      squares[at] += value * value / kSamples;
    }
  }

  // The first guesses are standard deviations of logarithms.
  Spread flat_{std::sqrt(kFlatPrior)};
  Spread common_noise_{0.15};
  Spread band_spread_{0.04};
  Spread slope_spread_{0.02};
  std::array<Spread, 2> size_spread_{Spread(0.2), Spread(0.4)};  // Of words, and of prefixes.
  std::array<Spread, 2> affinity_spread_{Spread(0.05), Spread(0.15)};
  std::array<Spread, kFactors> factor_spread_{Spread(1.5), Spread(0.05), Spread(0.05)};

  std::vector<Job> jobs_;
  std::vector<Cell> cells_;
  std::vector<Trait> traits_;
  std::vector<Factors> loadings_;  // By type, as are the next two.
  std::vector<Spread> noise_;
  std::vector<std::vector<int>> cells_on_;
  std::vector<Spread> band_noise_;  // Multiplies a type's.
  double centre_ = 0;
  double work_ = 1;  // Of a sweep.
  Random random_{0};
};

}  // namespace

void predict_log_times(int jobs, int types, std::span<const NameTrait> traits, std::span<const LogTime> measured,
                       std::span<LogTime> wanted, double work) {
  TimeModel(jobs, types, traits, measured).predict(wanted, work);
}

}  // namespace loadstone
