#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/source.h"

namespace loadstone {

/// A number or a duration, of either sign and with either decimal mark.
bool is_number(std::string_view cell);
/// A time such as "90 min" or "PT1H30M".
bool has_unit(std::string_view cell);
/// Empty, or a word such as "n/a".
bool means_cannot_run(std::string_view cell);
/// Of those words, the ones that cannot stand for "not measured".
bool means_infinity(std::string_view cell);
inline bool is_time_like(std::string_view cell) { return means_cannot_run(cell) || is_number(cell); }

/// Reads the time cells of one file, and learns from them whether 1,234 is a thousand or a little over one.
class TimeReader {
 public:
  explicit TimeReader(std::optional<char> decimal) : decimal_(decimal) {}

  /// The time, kCannotRun, or nothing if the cell is no valid time.
  std::optional<double> read(std::string_view cell, std::size_t line);

  /// Why read() refused the cell.
  static std::string fault(std::string_view cell);

  /// Call after the last cell. Returns true if cells were read with what proved the wrong mark, and must all be
  /// read again. Fails if the file does not settle it.
  bool must_read_again(const Source& source, bool commas_are_likely);

 private:
  struct Doubt {
    std::string cell;
    std::size_t line = 0;
  };

  std::optional<double> read_unusual(std::string_view written, std::size_t line);

  std::optional<char> decimal_;
  bool proves_point_ = false;
  bool proves_comma_ = false;
  bool has_bare_number_ = false;  // Other than 0.
  std::optional<Doubt> first_with_unit_;
  std::optional<Doubt> doubtful_point_;
  std::optional<Doubt> doubtful_comma_;
};

}  // namespace loadstone
