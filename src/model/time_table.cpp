#include "model/time_table.h"

#include <numeric>
#include <utility>

#include "model/row_kernels.h"

namespace loadstone {

TimeTable::TimeTable(int jobs, int types, const double* dense, std::shared_ptr<const void> owner)
    : jobs_(jobs),
      types_(types),
      entries_(static_cast<std::size_t>(jobs) * types),
      time_(dense),
      owner_(std::move(owner)) {
  std::vector<int> every_type(types);
  std::iota(every_type.begin(), every_type.end(), 0);
  every_type_ = std::make_shared<const std::vector<int>>(std::move(every_type));
  type_ = every_type_->data();
}

TimeTable::TimeTable(int types, const std::shared_ptr<const SparseRows>& rows)
    : jobs_(static_cast<int>(rows->start.size()) - 1),
      types_(types),
      entries_(rows->time.size()),
      time_(rows->time.data()),
      type_(rows->type.data()),
      start_(rows->start.data()),
      owner_(rows) {}

TimeTable TimeTable::select(std::vector<int> jobs) const {
  TimeTable selected = *this;
  selected.jobs_ = static_cast<int>(jobs.size());
  selected.entries_ = 0;
  for (int& job : jobs) {
    selected.entries_ += row(job).size;
    if (selection_) job = (*selection_)[job];
  }
  selected.selection_ = std::make_shared<const std::vector<int>>(std::move(jobs));
  return selected;
}

double sum_of_longest(const TimeTable& times) {
  double total = 0;
  for (int job = 0; job < times.num_jobs(); ++job) {
    const Row row = times.row(job);
    total += summary_of(std::span(row.time, row.size)).longest;
  }
  return total;
}

}  // namespace loadstone
