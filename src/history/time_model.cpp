#include "history/time_model.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <utility>

#include "base/random.h"
#include "history/spread.h"

namespace loadstone {
namespace {

constexpr int kFactors = 3;
// Sweeps are as many as the work pays for, within these limits. The first third are thrown away.
constexpr int kFewestSweeps = 24;
constexpr int kMostSamplingSweeps = 300;
constexpr int kSamples = 16;
// The noise has Student's tails, so that a test that was skipped on one system does not bend the fit.
constexpr double kNoiseDegrees = 4;
// A job's own size has such tails too. Else the times of one long job among short namesakes would pass for noise.
constexpr double kSizeDegrees = 2;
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

class TimeModel {
 public:
  TimeModel(int jobs, int types, std::span<const NameTrait> traits, std::span<const LogTime> measured,
            Patience patience)
      : patience_(std::move(patience)),
        jobs_(jobs),
        states_(jobs),
        trust_(measured.size(), 1),
        loadings_(types),
        noise_(types, common_noise_),
        cells_on_(types) {
    double mean = 0;
    for (const LogTime& time : measured) mean += time.value / static_cast<double>(measured.size());
    centre_ = mean;
    std::vector<int> next(types + 1);
    for (const LogTime& time : measured) ++next[time.type + 1];
    std::partial_sum(next.begin(), next.end(), next.begin());
    cells_.resize(measured.size());
    for (const LogTime& time : measured) {
      if (jobs_[time.job].end == 0) jobs_[time.job].first = static_cast<int>(cells_by_job_.size());
      const int at = cells_by_job_.emplace_back(next[time.type]++);
      cells_on_[time.type].push_back(at);
      cells_[at] = {.job = time.job, .type = time.type, .rest = time.value - mean};
      jobs_[time.job].end = static_cast<int>(cells_by_job_.size());
    }
    // Long jobs may have been sent to fast machines, so where a job was timed says nothing of that type's speed.
    std::vector<std::vector<int>> timed_only_on(types + 1);
    std::vector<int> all(jobs);
    for (int job = 0; job < jobs; ++job) {
      all[job] = job;
      timed_only_on[jobs_[job].is_timed_once() ? measured[jobs_[job].first].type : types].push_back(job);
    }
    for (const std::vector<int>& some : timed_only_on) add_trait(some, &flat_, nullptr);
    add_trait(all, nullptr, &flat_);
    for (const NameTrait& trait : traits)
      add_trait(trait.jobs, &size_spread_[trait.is_prefix ? 1 : 0], &affinity_spread_[trait.is_prefix ? 1 : 0]);
    add_size_bands();
    list_cells_of_traits();
    for (Factors& loading : loadings_) {
      for (double& value : loading) value = normal();
      loading[0] = 1;
    }
  }

  bool predict(std::span<LogTime> wanted, double work) {
    const int planned = static_cast<int>(std::clamp<double>(work / work_, kFewestSweeps, kMostSamplingSweeps));
    std::vector<double> squares(wanted.size());
    const auto start = Patience::Clock::now();
    int samples = 0;
    int sweeps = planned;
    for (int done = 0; done < sweeps; ++done) {
      for (std::size_t job = 0; job < jobs_.size(); ++job) condition(jobs_[job], states_[job]);
      for (Trait& trait : traits_) resample(trait);
      const int left = sweeps - 1 - done;
      const int stride = std::max(1, 2 * sweeps / 3 / kSamples);
      if (left % stride == 0 && left / stride < kSamples && 3 * left < 2 * sweeps) {
        add_sample(wanted, squares);
        ++samples;
      }
      if (left == 0) break;
      learn();
      sweeps = done + 1 + affordable_sweeps(start, done + 1, planned);
    }
    for (std::size_t at = 0; at < wanted.size(); ++at) {
      const double mean = wanted[at].value / samples;
      wanted[at].variance = (wanted[at].variance / samples) + std::max(0.0, (squares[at] / samples) - (mean * mean));
      wanted[at].value = mean + centre_;
    }
    return sweeps == planned && samples == kSamples;
  }

 private:
  // A sweep visits each cell and its job's state once for each trait, in no useful order. On a large table the time
  // goes to fetching them, so they hold only what a visit needs, and no visit looks at a job's other cells.

  /// A measurement. It fills one cache line.
  struct alignas(64) Cell {
    int job = 0;
    int type = 0;
    double rest = 0;  // What the traits leave to the job's factors and the noise.
    double precision = 0;
    double share = 0;      // Of its job's precision.
    Factors gain{};        // How the job's factors follow `rest`.
    double pull_gain = 0;  // How the job's pull does.
  };
  struct JobState {
    Factors factors{};
    double pull = 0;       // The sum over its cells of precision x error.
    double precision = 0;  // Of a term that all its cells share.
  };
  struct Job {
    int first = 0;  // In `cells_by_job_`.
    int end = 0;
    Covariance covariance{};
    std::vector<int> traits{};
    double oddness = 1;  // Multiplies the variance of its size.
    int band = 0;        // From 0 for the longest.

    [[nodiscard]] bool is_timed_once() const { return end == first + 1; }
  };
  struct Affinity {
    int type = 0;
    double value = 0;
    std::span<const int> cells{};
  };
  struct Trait {
    std::vector<int> jobs{};
    Spread* size_spread = nullptr;  // Null if there is no such term.
    Spread* affinity_spread = nullptr;
    double size = 0;
    std::vector<int> cells{};            // By ascending type.
    std::vector<Affinity> affinities{};  // Likewise; only those with a measurement.
  };

  /// How many more there is time for at the pace so far. It is at least one, since the last gives a sample.
  [[nodiscard]] int affordable_sweeps(Patience::Clock::time_point start, int done, int planned) const {
    if (!patience_.until) return planned - done;
    const auto now = Patience::Clock::now();
    const auto pace = ((now - start) / done) + Patience::Clock::duration(1);
    return static_cast<int>(std::clamp<std::int64_t>((*patience_.until - now) / pace, 1, planned - done));
  }

  void add_trait(const std::vector<int>& jobs, Spread* size, Spread* affinity) {
    patience_.throw_if_stopped();
    std::size_t cells = 0;
    for (const int job : jobs) {
      jobs_[job].traits.push_back(static_cast<int>(traits_.size()));
      cells += jobs_[job].end - jobs_[job].first;
    }
    work_ += 4 * static_cast<double>(cells);
    traits_.push_back({jobs, size, affinity});
    traits_.back().cells.reserve(cells);
  }

  void list_cells_of_traits() {
    for (int type = 0; type < std::ssize(cells_on_); ++type) {
      patience_.throw_if_stopped();
      for (const int at : cells_on_[type]) {
        for (const int index : jobs_[cells_[at].job].traits) {
          Trait& trait = traits_[index];
          const int* const added = &trait.cells.emplace_back(at);  // Reserved, so the spans stay valid.
          if (trait.affinity_spread == nullptr) continue;
          if (trait.affinities.empty() || trait.affinities.back().type != type)
            trait.affinities.push_back({.type = type, .cells = {added, added}});
          trait.affinities.back().cells = {trait.affinities.back().cells.data(), added + 1};
        }
      }
    }
  }

  /// Each band is a trait of the jobs in it and below, so that affinities change by steps as jobs get shorter.
  void add_size_bands() {
    std::vector<double> level(loadings_.size());
    std::vector<std::pair<double, int>> longest_first(jobs_.size());
    for (int round = 0; round < kLevellingRounds; ++round) {
      for (int job = 0; job < std::ssize(jobs_); ++job) {
        double sum = 0;
        for (const int at : cells_of(jobs_[job])) sum += level[cells_[at].type] - cells_[at].rest;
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
    return cell.rest - dot(loadings_[cell.type], states_[cell.job].factors);
  }

  void shift(std::span<const int> cells, double by) {
    constexpr std::size_t kLookAhead = 16;
    for (std::size_t at = 0; at < cells.size(); ++at) {
      __builtin_prefetch(&cells_[cells[std::min(at + kLookAhead, cells.size() - 1)]]);
      Cell& cell = cells_[cells[at]];
      JobState& state = states_[cell.job];
      cell.rest -= by;
      add_times(state.factors, -by, cell.gain);
      state.pull -= by * cell.pull_gain;
    }
  }

  /// A job's factors given its cells, one cell at a time as a Kalman filter would.
  void condition(Job& job, JobState& state) {
    state = {};
    job.covariance = {};
    for (int at = 0; at < kFactors; ++at) job.covariance[at][at] = factor_spread_[at].variance();
    job.covariance[0][0] *= job.oddness;
    double precision = 0;
    for (const int index : cells_of(job)) {
      Cell& cell = cells_[index];
      cell.precision = trust_[index] / noise_of(job, cell.type);
      precision += cell.precision;
      const Factors reach = product(job.covariance, loadings_[cell.type]);
      const double total = dot(reach, loadings_[cell.type]) + (1 / cell.precision);
      for (int at = 0; at < kFactors; ++at) add_times(job.covariance[at], -reach[at] / total, reach);
    }
    Factors gain{};
    for (const int index : cells_of(job)) {
      Cell& cell = cells_[index];
      cell.gain = {};
      add_times(cell.gain, cell.precision, product(job.covariance, loadings_[cell.type]));
      add_times(state.factors, cell.rest, cell.gain);
      add_times(gain, 1, cell.gain);
    }
    for (const int index : cells_of(job)) {
      Cell& cell = cells_[index];
      cell.share = cell.precision / precision;
      cell.pull_gain = cell.precision * (1 - dot(loadings_[cell.type], gain));
      state.pull += cell.precision * error_of(cell);
      state.precision += cell.pull_gain;
    }
  }

  [[nodiscard]] std::span<const int> cells_of(const Job& job) const {
    return std::span(cells_by_job_).subspan(job.first, job.end - job.first);
  }

  void resample(Trait& trait) {
    patience_.throw_if_stopped();
    if (trait.size_spread != nullptr) resample_size(trait);
    // A band was chosen by the time itself, so only a job's differences between types may speak.
    const bool is_band = trait.affinity_spread == &band_spread_;
    for (Affinity& affinity : trait.affinities) {
      const Factors loading = loadings_[affinity.type];
      double pull = 0;
      double precision = 0;
      for (const int at : affinity.cells) {
        const Cell& cell = cells_[at];
        const JobState& state = states_[cell.job];
        pull += (cell.precision * (cell.rest - dot(loading, state.factors))) - (is_band ? cell.share * state.pull : 0);
        precision += cell.precision * (1 - (is_band ? cell.share : dot(loading, cell.gain)));
      }
      const double by = draw(affinity.value, pull, precision, *trait.affinity_spread) - affinity.value;
      affinity.value += by;
      shift(affinity.cells, by);
    }
  }

  void resample_size(Trait& trait) {
    double pull = 0;
    double precision = 0;
    for (const int job : trait.jobs) {
      pull += states_[job].pull;
      precision += states_[job].precision;
    }
    const double by = draw(trait.size, pull, precision, *trait.size_spread) - trait.size;
    trait.size += by;
    shift(trait.cells, by);
  }

  void learn_from(Job& job, const Factors& factors) {
    for (int at = 0; at < kFactors; ++at) {
      const double scale = at == 0 ? job.oddness : 1;
      factor_spread_[at].note(factors[at] * factors[at] / scale,
                              1 - (job.covariance[at][at] / factor_spread_[at].variance() / scale));
    }
    const double square = (factors[0] * factors[0]) + job.covariance[0][0];
    job.oddness = (kSizeDegrees + (square / factor_spread_[0].variance())) / (kSizeDegrees + 1);
  }

  void learn() {
    for (std::size_t job = 0; job < jobs_.size(); ++job) learn_from(jobs_[job], states_[job].factors);
    // Types and bands lean toward the common noise.
    const std::vector<Spread> by_type = std::exchange(
        noise_, std::vector(noise_.size(), Spread(std::sqrt(common_noise_.variance()), kCommonNoiseWeight)));
    const std::vector<Spread> by_band = std::exchange(band_noise_, std::vector(band_noise_.size(), Spread(1)));
    for (std::size_t at = 0; at < cells_.size(); ++at) {
      const Cell& cell = cells_[at];
      double& trust = trust_[at];
      // In a job timed once, noise cannot be told from size.
      if (jobs_[cell.job].is_timed_once()) continue;
      const double square = error_of(cell) * error_of(cell);
      const double explained = dot(loadings_[cell.type], cell.gain);
      const int band = jobs_[cell.job].band;
      for (Spread* noise : {&common_noise_, &noise_[cell.type]})
        noise->note(trust * square / by_band[band].variance(), 1 - explained);
      for (int near = std::max(band - 1, 0); near < std::min<int>(band + 2, by_band.size()); ++near)
        band_noise_[near].note(trust * square / by_type[cell.type].variance(), 1 - explained);
      trust = (kNoiseDegrees + 1) / (kNoiseDegrees + (((square * cell.precision) + explained) / trust));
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
      if (jobs_[cell.job].is_timed_once()) continue;
      const double left = 1 - dot(loading, cell.gain);
      const double weight = cell.precision * left;
      const double surprise = error_of(cell) / left;
      Factors without = states_[cell.job].factors;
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
    struct Term {
      double value = 0;
      double variance = 0;
    };
    std::vector<Term> on_type(loadings_.size());
    for (std::size_t at = 0; at < wanted.size();) {
      const int number = wanted[at].job;
      const Job& job = jobs_[number];
      // A trait adds its variance on every type but those on which it has an affinity.
      Term common;
      std::ranges::fill(on_type, Term{});
      for (const int index : job.traits) {
        const Trait& trait = traits_[index];
        const bool is_open = trait.affinity_spread != nullptr && trait.affinity_spread != &flat_;
        const double variance = is_open ? trait.affinity_spread->variance() : 0;
        common.value += trait.size;
        common.variance += variance;
        for (const Affinity& affinity : trait.affinities) {
          on_type[affinity.type].value += affinity.value;
          on_type[affinity.type].variance += variance;
        }
      }
      for (; at < wanted.size() && wanted[at].job == number; ++at) {
        const int type = wanted[at].type;
        const double value = dot(loadings_[type], states_[number].factors) + common.value + on_type[type].value;
        wanted[at].value += value;
        wanted[at].variance += dot(loadings_[type], product(job.covariance, loadings_[type])) +
                               (noise_of(job, type) * kNoiseDegrees / (kNoiseDegrees - 2)) +
                               (common.variance - on_type[type].variance);
        squares[at] += value * value;
      }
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

  Patience patience_;
  std::vector<Job> jobs_;
  std::vector<JobState> states_;
  std::vector<Cell> cells_;  // By type and then job, as traits visit them.
  std::vector<int> cells_by_job_;
  std::vector<double> trust_;  // By cell: below 1 for an outlier.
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

bool predict_log_times(int jobs, int types, std::span<const NameTrait> traits, std::span<const LogTime> measured,
                       std::span<LogTime> wanted, double work, const Patience& patience) {
  return TimeModel(jobs, types, traits, measured, patience).predict(wanted, work);
}

}  // namespace loadstone
