#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace gaards::container {

/// Threads that run tasks in the order given. Ending it finishes the tasks that wait.
class Workers {
 public:
  Workers(std::size_t threads, std::size_t most_waiting);
  ~Workers();

  /// False, with the task not taken, if too many are waiting. A task must not throw.
  bool submit(std::function<void()> task);

 private:
  std::function<void()> next();

  std::size_t most_waiting_;
  std::mutex mutex_;
  std::condition_variable changed_;
  std::deque<std::function<void()>> waiting_;
  bool ending_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace gaards::container
