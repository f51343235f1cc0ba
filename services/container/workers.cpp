#include "services/container/workers.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>

namespace gaards::container {

Workers::Workers(std::size_t threads, std::size_t most_waiting, int niceness)
    : most_waiting_(most_waiting) {
  for (std::size_t i = 0; i < threads; ++i) {
    threads_.emplace_back([this, niceness] {
      if (niceness != 0)
        setpriority(PRIO_PROCESS, gettid(), getpriority(PRIO_PROCESS, gettid()) + niceness);
      while (const auto task = next()) task();
    });
  }
}

Workers::~Workers() {
  {
    const std::lock_guard lock(mutex_);
    ending_ = true;
  }
  changed_.notify_all();
  for (auto& thread : threads_) thread.join();
}

void Workers::submit(const std::string& source, Task task) {
  std::unique_lock lock(mutex_);
  const auto [own, is_new] = queues_.try_emplace(source);
  if (is_new) turns_.push_back(own);
  own->second.push_back(std::move(task));
  if (waiting_ < most_waiting_) {
    ++waiting_;
    lock.unlock();
    return changed_.notify_one();
  }
  auto longest = own;
  for (const auto each : turns_) {
    if (each->second.size() > longest->second.size()) longest = each;
  }
  const auto refused = std::move(longest->second.back());
  longest->second.pop_back();
  if (longest->second.empty()) {  // Only the newcomer's can be.
    turns_.pop_back();
    queues_.erase(longest);
  }
  lock.unlock();
  refused.refuse();
}

std::size_t Workers::waiting() const {
  const std::lock_guard lock(mutex_);
  return waiting_;
}

std::function<void()> Workers::next() {
  std::unique_lock lock(mutex_);
  changed_.wait(lock, [this] { return ending_ || waiting_ > 0; });
  if (waiting_ == 0) return nullptr;
  const auto queue = turns_.front();
  turns_.pop_front();
  auto task = std::move(queue->second.front().run);
  queue->second.pop_front();
  --waiting_;
  if (queue->second.empty()) {
    queues_.erase(queue);
  } else {
    turns_.push_back(queue);
  }
  return task;
}

}  // namespace gaards::container
