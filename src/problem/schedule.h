#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "problem/problem.h"

namespace loadstone {

/// A schedule that a search changes step by step: each job's machine, and each machine's jobs and load. A load is
/// always a fresh sum, so no rounding error builds up; it may still differ from evaluate()'s by kFitTolerance.
///
/// Three searches keep their own. ChainWalk holds only its shortlist's jobs, laid out for a vector kernel. Domains and
/// the capped prover must have loads that are exact, since proofs rest on them.
class Schedule {
 public:
  struct Placed {
    int job;
    double time;
  };

  explicit Schedule(const Problem& problem) : problem_(problem) {}

  /// Starts afresh. Every job must have a machine.
  void assign(const Assignment& assignment) {
    assignment_ = assignment;
    loads_ = problem_.base_load;
    jobs_.resize(loads_.size());
    for (std::vector<Placed>& jobs : jobs_) jobs.clear();
    for (int job = 0; job < problem_.num_jobs(); ++job) put(job, assignment[job]);
    keep_moves();
  }

  /// A job that was taken out has kNoMachine.
  [[nodiscard]] const Assignment& assignment() const { return assignment_; }
  [[nodiscard]] const std::vector<double>& loads() const { return loads_; }
  /// The caller may reorder them. A job's *place* is its index here.
  [[nodiscard]] std::span<Placed> jobs_on(int machine) { return jobs_[machine]; }

  /// Adds a job that has no machine, in the last place.
  void put(int job, int machine) {
    const double time = problem_.time(job, machine);
    jobs_[machine].push_back({job, time});
    loads_[machine] += time;
    assignment_[job] = machine;
  }

  /// Takes out the job at place `first` + k for each bit k of `places`, and appends them to `taken`, if given.
  void take(int machine, std::uint32_t places, std::vector<int>* taken, std::size_t first = 0) {
    std::vector<Placed>& jobs = jobs_[machine];
    for (; places != 0; places ^= std::bit_floor(places)) {
      Placed& placed = jobs[first + std::bit_width(places) - 1];
      if (taken != nullptr) taken->push_back(placed.job);
      assignment_[placed.job] = kNoMachine;
      placed = jobs.back();
      jobs.pop_back();
    }
    double load = problem_.base_load[machine];
    for (const Placed& placed : jobs) load += placed.time;
    loads_[machine] = load;
  }

  /// Unlike put() and take(), this can be undone.
  void move(int job, int machine) {
    trail_.emplace_back(job, assignment_[job]);
    shift(job, machine);
  }
  /// Undoes every move since the last keep_moves().
  void undo_moves() {
    for (; !trail_.empty(); trail_.pop_back()) shift(trail_.back().first, trail_.back().second);
  }
  void keep_moves() { trail_.clear(); }

 private:
  void shift(int job, int machine) {
    const std::vector<Placed>& jobs = jobs_[assignment_[job]];
    take(assignment_[job], 1, nullptr, std::ranges::find(jobs, job, &Placed::job) - jobs.begin());
    put(job, machine);
  }

  const Problem& problem_;
  Assignment assignment_;
  std::vector<double> loads_;
  std::vector<std::vector<Placed>> jobs_;
  std::vector<std::pair<int, int>> trail_;  // A job, and the machine that it left.
};

}  // namespace loadstone
