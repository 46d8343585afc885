#include "terminal.h"

#include <fmt/format.h>
#include <loadstone/error.h>

#include <atomic>
#include <cerrno>
#include <csignal>
#include <cstdio>
#include <cstdlib>
#include <system_error>

#include "commands.h"
#include "internal.h"

namespace loadstone::cli {
namespace {

using namespace std::chrono_literals;

std::atomic<bool> has_work_to_save = false;
std::atomic<bool> interrupted = false;

void on_interrupt(int /*signal*/) {
  if (!has_work_to_save) std::_Exit(kInterrupted);
  interrupted = true;
}

std::string describe(const Progress& progress, double seconds) {
  const double gap = progress.makespan > 0 ? (progress.makespan - progress.lower_bound) / progress.makespan : 0;
  return fmt::format("{:9.4f} s  makespan {:.10g}  bound {:.10g}  gap {:.4f}%", seconds, progress.makespan,
                     progress.lower_bound, 100 * gap);
}

}  // namespace

void install_signal_handlers() {
  std::signal(SIGINT, on_interrupt);
  std::signal(SIGTERM, on_interrupt);
}

void print(std::string_view text) {
  if ((std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0) || errno == EPIPE)
    return;
  throw OutputError("standard output cannot be written: " + std::generic_category().message(errno));
}

void show(std::string_view text) { print(escape_controls(text)); }

void warn(const std::string& message) { std::fprintf(stderr, "warning: %s\n", escape_controls(message).c_str()); }

void report_error(const char* message) { std::fprintf(stderr, "error: %s\n", escape_controls(message).c_str()); }

Watcher::Watcher(Options& options, Display display)
    : display_(display), started_(options.started.value_or(std::chrono::steady_clock::now())) {
  options.stop_token = stop_.get_token();
  options.on_progress = [this](const Progress& progress) {
    if (display_ == Display::kLog)
      std::fputs(fmt::format("{}  {}\n", describe(progress, progress.seconds), progress.method).c_str(), stderr);
    const std::scoped_lock lock(mutex_);
    latest_ = progress;
  };
  has_work_to_save = true;
  thread_ = std::jthread([this](const std::stop_token& done) { watch(done); });
}

bool Watcher::was_interrupted() { return interrupted; }

void Watcher::watch(const std::stop_token& done) {
  constexpr int kTicksBetweenDraws = 10;
  bool drawn = false;
  std::unique_lock lock(mutex_);
  for (int tick = 1; !wake_.wait_for(lock, done, 10ms, [&] { return done.stop_requested(); }); ++tick) {
    if (interrupted) stop_.request_stop();
    if (display_ != Display::kLiveLine || tick % kTicksBetweenDraws != 0) continue;
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
    std::fputs(
        fmt::format("\r{}\x1b[K", latest_ ? describe(*latest_, seconds) : fmt::format("{:9.4f} s", seconds)).c_str(),
        stderr);
    drawn = true;
  }
  if (drawn) std::fputs("\r\x1b[K", stderr);
}

}  // namespace loadstone::cli
