#include "base/thread_pool.h"

#ifdef __linux__
#include <sched.h>
#endif

#include <algorithm>
#include <cmath>
#include <utility>

#include "base/cpu_quota.h"

namespace loadstone {

int available_cores() {
  int cores = static_cast<int>(std::thread::hardware_concurrency());
#ifdef __linux__
  if (cpu_set_t allowed; sched_getaffinity(0, sizeof allowed, &allowed) == 0) cores = CPU_COUNT(&allowed);
  if (const auto quota = cpu_quota(); quota && *quota < cores) cores = static_cast<int>(std::ceil(*quota));
#endif
  return std::max(cores, 1);
}

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
  }
  changed_.notify_all();
}

void ThreadPool::run(const std::function<void(int)>& task) {
  for (int member = static_cast<int>(threads_.size()) + 1; member < size_; ++member) {
    threads_.emplace_back([this, member] { serve(member); });
  }
  {
    const std::scoped_lock lock(mutex_);
    task_ = &task;
    running_ = size_;
    ++round_;
  }
  changed_.notify_all();
  perform(0);
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [&] { return running_ == 0; });
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
}

void ThreadPool::serve(int member) {
  for (std::uint64_t done = 0;; ++done) {
    {
      std::unique_lock lock(mutex_);
      changed_.wait(lock, [&] { return closing_ || round_ > done; });
      if (closing_) return;
    }
    perform(member);
  }
}

void ThreadPool::perform(int member) {
  std::exception_ptr failure;
  try {
    (*task_)(member);
  } catch (...) {
    failure = std::current_exception();
  }
  const std::scoped_lock lock(mutex_);
  if (failure) failure_ = std::move(failure);
  if (--running_ == 0) changed_.notify_all();
}

}  // namespace loadstone
