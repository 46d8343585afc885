#include "io/table/times/pair_list.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>

#include "io/table/layout/column_roles.h"
#include "io/text/headings.h"
#include "io/text/names.h"
#include "io/text/text.h"
#include "model/size_limits.h"

namespace loadstone {

namespace {

void reject_total(std::string_view name, std::size_t line, const Source& source) {
  if (heading_of(name) != Heading::kTotal) return;
  source.fail(line, fmt::format("{} looks like a total; delete it, or rename it if it is real", quote(name)));
}

/// Where a name is typed once a pair, a slip makes a second job or machine.
void warn_of_near_twins(const NameIndex& names, std::string_view kind, const Source& source) {
  NameIndex folded(names.size());
  for (int at = 0; at < names.size(); ++at) {
    const std::string_view name = names.name(at);
    if (const int first = folded.find_or_add(lowercase(name.substr(0, name.find_last_not_of(".,;:") + 1)));
        first < at) {
      source.warn(0, fmt::format("{} and {} are read as two {}; spell them alike if they are one",
                                 quote(names.name(first)), quote(name), kind));
      return;
    }
  }
}

}  // namespace

int PairList::add_job(std::string_view name, std::size_t line) {
  if (last_job_ != NameIndex::kAbsent && jobs_.name(last_job_) == name) return last_job_;
  check_name(name, "job", line, source_);
  last_job_ = jobs_.find_or_add(name);
  if (last_job_ == std::ssize(job_lines_)) job_lines_.push_back(line);
  return last_job_;
}

void PairList::add(int job, std::string_view machine, double time, std::size_t line) {
  check_name(machine, "machine", line, source_);
  pairs_.push_back({job, machines_.find_or_add(machine), time});
  lines_.push_back(line);
  source_.blame(
      line, [&] { check_shape(transposed_ ? 0 : jobs_.size(), transposed_ ? 0 : machines_.size(), pairs_.size()); });
}

void PairList::reject_repeats() const {
  std::vector<std::size_t> order(pairs_.size());
  std::iota(order.begin(), order.end(), 0);
  if (!std::ranges::is_sorted(pairs_, {}, &Pair::job))
    std::ranges::stable_sort(order, {}, [&](std::size_t at) { return pairs_[at].job; });
  std::vector<std::size_t> last_use(machines_.size(), pairs_.size());
  for (const std::size_t at : order) {
    const Pair& pair = pairs_[at];
    if (const std::size_t before = last_use[pair.machine]; before < pairs_.size() && pairs_[before].job == pair.job) {
      source_.fail(lines_[at],
                   fmt::format("{} already has a time, on line {}; keep one, or {}",
                               describe_cell(jobs_.name(pair.job), machines_.name(pair.machine), transposed_),
                               lines_[before], advice_on_repeats(input_.table, input_.columns)));
    }
    last_use[pair.machine] = at;
  }
}

void PairList::judge_totals() const {
  if (!input_.columns.is_chosen) {
    for (int machine = 0; machine < machines_.size(); ++machine) reject_total(machines_.name(machine), 0, source_);
  }
  const int last = jobs_.size() - 1;
  if (last < 0 || !is_named_total(jobs_.name(last))) return;
  if (input_.is_free_form()) reject_total(jobs_.name(last), job_lines_.back(), source_);
  // Programs write no totals, and do name jobs "sum". Only the figures can raise a doubt.
  double own = 0;
  double others = 0;
  for (const Pair& pair : pairs_) (pair.job == last ? own : others) += pair.time < kCannotRun ? pair.time : 0;
  if (others > 0 && std::abs(own - others) <= 0.001 * others) {
    source_.warn(job_lines_.back(),
                 fmt::format("{} is the sum of the others, but is read as a job; delete it if it is a total",
                             quote(jobs_.name(last))));
  }
}

RawTimes PairList::finish() {
  if (!input_.allows_repeats) reject_repeats();
  std::vector<bool> can_run(jobs_.size(), transposed_ || input_.allows_untimed_jobs());
  for (const Pair& pair : pairs_) can_run[pair.job] = can_run[pair.job] || pair.time < kCannotRun;
  for (int job = 0; job < jobs_.size(); ++job) {
    if (!can_run[job])
      source_.fail(job_lines_[job], fmt::format("job {} cannot run on any machine", quote(jobs_.name(job))));
  }
  judge_totals();
  // The names in a log or a report were not typed.
  if (input_.table.traits().repeats == Repeats::kRefuse) warn_of_near_twins(jobs_, "jobs", source_);
  warn_of_near_twins(machines_, "machines", source_);
  return {.rows = static_cast<std::size_t>(jobs_.size()),
          .columns = static_cast<std::size_t>(std::max(machines_.size(), 1)),
          .is_sparse = true,
          .pairs = std::move(pairs_),
          .names = {jobs_.names(), machines_.names()},
          .has_repeats = input_.allows_repeats};
}

}  // namespace loadstone
