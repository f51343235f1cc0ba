#include "services/platform/http/workers.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <system_error>

namespace gaards::container {

Workers::Workers(std::size_t threads, std::size_t most_waiting, int niceness)
    : most_running_(threads),
      most_waiting_(most_waiting),
      priority_(getpriority(PRIO_PROCESS, gettid()) + niceness) {
  const std::lock_guard lock(mutex_);
  while (threads_.size() < threads) add_thread();
}

void Workers::add_thread() {
  threads_.emplace_back([this] {
    setpriority(PRIO_PROCESS, gettid(), priority_);
    current = this;
    for (bool has_worked = false; const auto task = next(has_worked); has_worked = true) task();
  });
}

void Workers::begin_wait() {
  const std::lock_guard lock(mutex_);
  --running_;
  ++at_peers_;
  try {
    if (!ending_ && threads_.size() < most_running_ + at_peers_) add_thread();
  } catch (const std::system_error&) {
    return;  // It goes on with the threads that it has.
  }
  changed_.notify_one();
}

void Workers::end_wait() {
  const std::lock_guard lock(mutex_);
  ++running_;
  --at_peers_;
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

std::function<void()> Workers::next(bool has_worked) {
  std::unique_lock lock(mutex_);
  if (has_worked) --running_;
  changed_.wait(lock, [this] { return ending_ || (waiting_ > 0 && running_ < most_running_); });
  if (waiting_ == 0) return nullptr;
  ++running_;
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
