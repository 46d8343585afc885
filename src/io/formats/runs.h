#pragma once

// What a log says of a run beside its time: how it ended, which piece of a job it was, and what it ran within.

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

namespace loadstone {

/// From the least telling to the most. Of a job's runs, the most telling give its time.
enum class Outcome : std::uint8_t {
  kUntimed,   // Cached, or with no time written.
  kSkipped,   // Or pending, or disabled.
  kCutShort,  // Cancelled, killed or timed out.
  kFailed,    // Counts beside completed runs only if it outlasted them, and so did not fail early.
  kReplayed,  // Cached, with a time that may be the first run's or the replay's. Counts as a failed run does.
  kCompleted,
};

/// What a status such as "skipped", "FAILED" or "CANCELLED by 0" says. Any other word is a completed run.
Outcome outcome_of(std::string_view status);

/// The status that a true or a false means under a heading such as "cached" or "success". Else empty.
std::string_view status_of_flag(std::string_view heading, std::string_view cell);

/// The columns of a long table that tell of its runs.
struct RunColumns {
  /// Read by outcome_of(). With this column and none of machines, a row may lack its time.
  std::optional<std::size_t> status{};
  /// Rows of one job that differ here are pieces of work that add up, and not reruns: a browser, an array's task.
  std::optional<std::size_t> piece{};
  /// The file, class or package that the row ran within, and on each of its rows its own time, if that is known. A
  /// container that is scheduled whole takes that time, which holds its setup, in place of the sum of its rows.
  std::optional<std::size_t> container{};
  std::optional<std::size_t> container_time{};
  std::vector<std::size_t> flags{};  // Read by status_of_flag(). They need a status column, which may be one of them.

  [[nodiscard]] bool any() const { return status || piece || container; }
};

}  // namespace loadstone
