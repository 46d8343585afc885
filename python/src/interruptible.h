#pragma once

#include <chrono>
#include <future>
#include <list>
#include <stop_token>

#include "bindings.h"

namespace loadstone::python {

/// Runs `work` on another thread, while this one answers signals. If a handler raises, or `should_stop` says so, the
/// work is asked to stop and is not waited for, since it may be deep in a parser or blocked on a pipe. So it must own
/// all that it uses, and must not call Python.
template <typename Value>
Value run_interruptibly(std::function<Value(std::stop_token)> work, const std::function<bool()>& should_stop) {
  struct Task {
    std::function<Value(std::stop_token)> work;
    std::future<Value> running{};

    [[nodiscard]] bool ends_within(std::chrono::milliseconds time) const {
      return running.wait_for(time) == std::future_status::ready;
    }
  };
  // Guarded by the GIL. It is never destroyed, since that would make the process wait at its exit.
  static auto* const abandoned = new std::list<Task>;
  std::list<Task> ended;
  for (auto task = abandoned->begin(); task != abandoned->end();) {
    if (const auto one = task++; one->ends_within({})) ended.splice(ended.end(), *abandoned, one);
  }
  ended.clear();

  std::stop_source stop;
  std::list<Task> own;
  Task& task = own.emplace_back(Task{std::move(work)});
  task.running = std::async(std::launch::async, std::cref(task.work), stop.get_token());
  try {
    while (!without_gil([&] { return task.ends_within(std::chrono::milliseconds(10)); })) {
      if (PyErr_CheckSignals() != 0) throw nb::python_error();
      if (should_stop && should_stop()) throw ReadStopped();
    }
  } catch (const std::exception&) {
    stop.request_stop();
    abandoned->splice(abandoned->end(), own);
    throw;
  }
  return task.running.get();
}

}  // namespace loadstone::python
