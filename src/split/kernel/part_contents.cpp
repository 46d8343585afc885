#include "split/kernel/part_contents.h"

#include <utility>

namespace loadstone {

PartContents::PartContents(const Batch& batch, Assignment schedule)
    : batch_(&batch),
      part_of_(std::move(schedule)),
      loads_(batch.busy),
      room_(batch.capacity),
      shelves_(loads_.size()) {
  for (const int part : part_of_) {
    if (part != kNoMachine) ++shelves_[part].length;
  }
  std::size_t end = 0;
  for (Shelf& shelf : shelves_) {
    shelf.length = std::max(shelf.length, batch.num_jobs() / batch.num_parts()) + 2;
    shelf.first = std::exchange(end, end + shelf.length);
  }
  jobs_.resize(end);
  for (int job = 0; job < batch.num_jobs(); ++job) {
    const int part = part_of_[job];
    if (part == kNoMachine) continue;
    jobs_[shelves_[part].first + shelves_[part].count++] = job;
    loads_[part] += batch.weights[job];
    if (!room_.empty()) room_[part] -= batch.sizes[job];
  }
}

void PartContents::move(int job, int part) {
  if (part_of_[job] != kNoMachine) take_out(job);
  if (part != kNoMachine) put_in(job, part);
  part_of_[job] = part;
}

void PartContents::take_out(int job) {
  const int part = part_of_[job];
  int* const jobs = jobs_.data() + shelves_[part].first;
  const int left = --shelves_[part].count;
  for (int at = 0; at < left; ++at) jobs[at] = jobs[at + static_cast<int>(jobs[at] >= job)];
  loads_[part] -= batch_->weights[job];
  if (!room_.empty()) room_[part] += batch_->sizes[job];
}

void PartContents::put_in(int job, int part) {
  Shelf& shelf = shelves_[part];
  if (shelf.count == shelf.length) {
    const std::size_t end = jobs_.size();
    shelf.length *= 2;
    jobs_.resize(end + shelf.length);
    std::copy_n(jobs_.data() + std::exchange(shelf.first, end), shelf.count, jobs_.data() + end);
  }
  int* const jobs = jobs_.data() + shelf.first;
  int at = shelf.count++;
  for (; at > 0 && jobs[at - 1] > job; --at) jobs[at] = jobs[at - 1];
  jobs[at] = job;
  loads_[part] += batch_->weights[job];
  if (!room_.empty()) room_[part] -= batch_->sizes[job];
}

}  // namespace loadstone
