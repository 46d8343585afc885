#include "base/thread_pool.h"

#include <utility>

namespace loadstone {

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
