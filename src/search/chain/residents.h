#pragma once

#include <vector>

namespace loadstone {

/// The listed jobs on one machine, laid out for the chain search's innermost question: which of them are worth
/// pushing out? The figures are floats, in units of the target; they only filter, and never decide.
class Residents {
 public:
  static constexpr int kBlock = 16;

  struct Figures {
    float time = 0;
    float exit = 0;  // The least change in cost if the job leaves.
    float size = 0;  // Its least weighted time elsewhere.
  };

  /// A job is worth pushing out if price x (need - time)+ + exit + size_price x (size - hole)+ is below the limit.
  struct Question {
    float need = 0;
    float price = 0;
    float hole = 0;
    float size_price = 0;
    float limit = 0;
  };

  [[nodiscard]] const std::vector<int>& jobs() const { return jobs_; }
  void add(int job, Figures figures);
  void remove(int job);

  /// Writes the places in jobs() that pass, and every job's left-hand side. Returns how many passed. Both outputs
  /// need room for a block more than there are jobs.
  int worth_ejecting(const Question& question, int* places, float* values) const;

 private:
  void set(std::size_t place, Figures figures);

  std::vector<int> jobs_;
  // Blocks of times, exits and sizes in turn. Unused places have an infinite exit.
  std::vector<float> figures_;
};

}  // namespace loadstone
