#pragma once

#include <loadstone/solve.h>

#include <condition_variable>
#include <mutex>
#include <optional>
#include <stop_token>
#include <string>
#include <string_view>
#include <thread>

namespace loadstone::cli {

/// Until a Watcher exists there is nothing to save, so Ctrl-C exits at once.
void install_signal_handlers();

/// Data, byte for byte, to standard output. Throws OutputError if that fails, unless the reader has merely gone away.
void print(std::string_view text);

/// As print(), for a report or JSON. It and the next two show control characters as escapes.
void show(std::string_view text);
void warn(const std::string& message);
void report_error(const char* message);

/// Watches over a solve: turns Ctrl-C into a stop request, and keeps the progress line or the log.
class Watcher {
 public:
  enum class Display { kNothing, kLiveLine, kLog };

  /// Hooks itself into the options.
  Watcher(Options& options, Display display);

  static bool was_interrupted();

 private:
  void watch(const std::stop_token& done);

  Display display_;
  std::chrono::steady_clock::time_point started_;
  std::stop_source stop_;
  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::optional<Progress> latest_;
  std::jthread thread_;
};

}  // namespace loadstone::cli
