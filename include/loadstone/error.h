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

}  // namespace loadstone
