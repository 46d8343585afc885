#include "io/table/times/run_log.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "history/history.h"
#include "history/job_list.h"
#include "io/formats/text_grid.h"
#include "io/text/names.h"
#include "io/text/values/time_cell.h"

namespace loadstone {
namespace {

bool gives_typical_times(const ReadOptions& options) { return options.estimate || has_job_list(options); }

}  // namespace

double RunLog::add(const Record& record, std::size_t time_column, double time) {
  if (!columns_.any()) return time;
  const bool has_status = columns_.status && std::ranges::count(columns_.flags, *columns_.status) == 0;
  Outcome outcome = has_status ? outcome_of(record.cell(*columns_.status)) : Outcome::kCompleted;
  for (const std::size_t flag : columns_.flags)
    outcome = std::min(outcome, outcome_of(status_of_flag(input_.columns.headings[flag], record.cell(flag))));
  const std::string_view cell = record.cell(time_column);
  const bool is_missing = !(time < kCannotRun) && columns_.status && !input_.columns.machine_column &&
                          input_.columns.time_columns.size() == 1 && means_cannot_run(cell) && !means_infinity(cell);
  if (outcome == Outcome::kUntimed && time > 0) outcome = Outcome::kReplayed;
  if (is_missing && outcome != Outcome::kSkipped) outcome = Outcome::kUntimed;
  if (is_missing) time = 0;
  // The container's time is in the unit of the format's own column.
  if (columns_.container && columns_.container_time && !input_.columns.is_chosen && !input_.options.rates &&
      time < kCannotRun)
    note_container(record);
  const std::size_t piece = columns_.piece && !record.cell(*columns_.piece).empty()
                                ? std::hash<std::string_view>{}(record.cell(*columns_.piece))
                                : 0;
  runs_.push_back({outcome, piece, time});
  return time;
}

void RunLog::note_container(const Record& record) {
  const std::string_view written = record.cell(columns_.container_time.value_or(0));
  const double time = TimeReader('.').read(written, 0).value_or(kCannotRun);
  if (time == 0 || time == kCannotRun) return;
  const int at =
      container_names_.find_or_add(fmt::format("{} {}", written, record.cell(columns_.container.value_or(0))));
  if (at == std::ssize(containers_)) containers_.push_back({time});
  containers_[at].pairs.push_back(runs_.size());
}

void RunLog::finish(RawTimes& times) {
  times.runs = std::move(runs_);
  for (const Container& container : containers_) share_out(container, times);
}

/// Shares outlive the file: they still add up when a container's jobs were run by several shards, or again.
void RunLog::share_out(const Container& container, RawTimes& times) const {
  std::vector<std::size_t> sharers = container.pairs;
  std::erase_if(sharers, [&](std::size_t at) { return times.runs[at].outcome <= Outcome::kSkipped; });
  double rest = container.time;
  for (const std::size_t at : container.pairs)
    rest -= times.runs[at].outcome <= Outcome::kSkipped ? times.pairs[at].time : 0;
  std::vector<double> own;
  own.reserve(sharers.size());
  for (const std::size_t at : sharers) own.push_back(times.pairs[at].time);
  // What ended before one of its jobs did was not timed as a whole.
  if (own.empty() || rest <= 0 || rest < std::ranges::max(own)) return;
  const double sum = tidy_sum(own);
  const Columns* stated = input_.table.stated_columns();
  const bool is_one_job = stated != nullptr && stated->job_column != input_.columns.job_column &&
                          std::ranges::all_of(container.pairs, [&](std::size_t at) {
                            return times.pairs[at].job == times.pairs[sharers.front()].job;
                          });
  // In whole millionths, so that the shares add up to a short decimal again. What is left over goes to the last.
  constexpr double kParts = 1e6;
  double left = std::round(rest * kParts);
  for (const std::size_t at : sharers) {
    double& time = times.pairs[at].time;
    const double fair = rest < sum ? time * rest / sum : time + ((rest - sum) / static_cast<double>(own.size()));
    const double share = at == sharers.back() ? left : std::min(left, std::round(fair * kParts));
    left -= share;
    if (std::isfinite(share)) times.runs[at].with_container = share / kParts;
    if (is_one_job) time = times.runs[at].with_container;
  }
}

void settle_unmeasured(RawTimes& times, const ReadOptions& options, const Source& source) {
  if (times.runs.empty()) return;
  std::vector<Outcome> best(times.rows, Outcome::kUntimed);
  std::vector<bool> has_run(times.rows);
  for (std::size_t at = 0; at < times.pairs.size(); ++at) {
    const Pair& pair = times.pairs[at];
    if (!(pair.time < kCannotRun)) continue;
    has_run[pair.job] = true;
    best[pair.job] = std::max(best[pair.job], times.runs[at].outcome);
  }
  std::size_t kept = 0;
  for (std::size_t at = 0; at < times.pairs.size(); ++at) {
    const Outcome outcome = times.runs[at].outcome;
    // Else the machine that skips a job would seem the fastest for it.
    const bool ran_elsewhere = outcome <= Outcome::kSkipped && best[times.pairs[at].job] > Outcome::kSkipped;
    if (ran_elsewhere || (outcome == Outcome::kUntimed && gives_typical_times(options))) continue;
    times.pairs[kept] = times.pairs[at];
    times.runs[kept++] = times.runs[at];
  }
  times.pairs.resize(kept);
  times.runs.resize(kept);

  std::array<RowTally, static_cast<std::size_t>(Outcome::kCompleted) + 1> tallies;
  const auto tally = [&](Outcome outcome) -> RowTally& { return tallies.at(static_cast<std::size_t>(outcome)); };
  for (std::size_t job = 0; job < times.rows; ++job) {
    if (!has_run[job] || best[job] == Outcome::kCompleted) continue;
    tally(best[job] == Outcome::kFailed ? Outcome::kCutShort : best[job])
        .add(name_or_number(times.names.jobs, job, 'J'), 0);
  }
  if (!gives_typical_times(options))
    tally(Outcome::kUntimed).warn(source, "job", "cached or with no time in every run", "counted as 0");
  tally(Outcome::kReplayed).warn(source, "job", "cached in every run", "the time may be only that of the cache");
  tally(Outcome::kSkipped).warn(source, "job", "skipped in every run", "the time is only that of the skip");
  tally(Outcome::kCutShort).warn(source, "job", "that failed or did not complete in any run", "the time may be short");
}

void take_container_times(RawTimes& times, const std::vector<bool>& jobs) {
  for (std::size_t at = 0; at < times.runs.size(); ++at) {
    if (jobs[times.pairs[at].job]) times.pairs[at].time = times.runs[at].with_container;
  }
}

}  // namespace loadstone
