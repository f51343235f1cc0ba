#pragma once

#include <condition_variable>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <thread>
#include <vector>

#include "services/platform/bulkhead.hpp"

namespace gaards::container {

/// Threads that run tasks. Sources take turns, and each one's tasks keep their order. Ending it
/// finishes the tasks that wait. While a task waits in a Bulkhead, a spare thread takes its place.
class Workers final : private ThreadPool {
 public:
  /// One of the two is called, once. Neither may throw.
  struct Task {
    std::function<void()> run;
    std::function<void()> refuse;
  };

  /// With a `niceness`, its threads give way to the server's others.
  Workers(std::size_t threads, std::size_t most_waiting, int niceness = 0);
  ~Workers() override;

  /// If too many are waiting, the source with the most loses its latest.
  void submit(const std::string& source, Task task);

  std::size_t waiting() const;

 private:
  using Queues = std::map<std::string, std::deque<Task>>;

  void add_thread();
  std::function<void()> next(bool has_worked);
  void begin_wait() override;
  void end_wait() override;

  const std::size_t most_running_;
  const std::size_t most_waiting_;
  const int priority_;
  mutable std::mutex mutex_;
  std::condition_variable changed_;
  Queues queues_;  ///< None is empty.
  std::deque<Queues::iterator> turns_;
  std::size_t waiting_ = 0;
  std::size_t running_ = 0;
  std::size_t at_peers_ = 0;  ///< Tasks that wait in a Bulkhead, and do not count as running.
  bool ending_ = false;
  std::vector<std::thread> threads_;
};

}  // namespace gaards::container
