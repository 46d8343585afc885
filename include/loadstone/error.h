#pragma once

#include <stdexcept>

namespace loadstone {

/// The input or an option is wrong. The message names the cause and the place.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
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
