#pragma once

#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace loadstone {

/// The input or an option is wrong. The message names the cause and the place.
class InputError : public std::runtime_error {
 public:
  explicit InputError(const std::string& message, std::vector<std::string> options = {});

  /// The options that the message blames or advises, by their flags without the dashes: "time-column".
  [[nodiscard]] const std::vector<std::string>& options() const { return *options_; }

 private:
  std::shared_ptr<const std::vector<std::string>> options_;  // Shared, so that copying cannot throw.
};

/// A file could not be written. Whatever was at that path before is intact.
class OutputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Proved: no schedule keeps the rules. The message names the cause, where a job, a set or a total is to blame.
class Infeasible : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// No schedule that keeps the rules was found before the limit, and none is proved impossible. The message says what
/// the best attempt broke.
class NoScheduleFound : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace loadstone
