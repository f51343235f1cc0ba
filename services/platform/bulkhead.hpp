#pragma once

#include <chrono>
#include <condition_variable>
#include <mutex>
#include <string>

#include "gsi/base/error.hpp"

namespace gaards {

/// A pool of threads, as seen from one of them that is about to wait for another server.
class ThreadPool {
 public:
  virtual ~ThreadPool() = default;
  /// Between these two, the pool works as if it did not have this thread.
  virtual void begin_wait() = 0;
  virtual void end_wait() = 0;

  static inline thread_local ThreadPool* current = nullptr;
};

/// Keeps a peer that does not answer from holding up the calls that do not need it. A call that
/// waits for the peer takes no worker from the others, and only so many may wait.
class Bulkhead {
 public:
  static constexpr int most_waiting = 16;

  /// With `pause`, calls fail at once after a slow failure, for as long as that took. Then one at a
  /// time may try, until one succeeds.
  enum class AfterTimeout { pause, go_on };

  /// `peer` names it in errors.
  explicit Bulkhead(std::string peer, AfterTimeout after = AfterTimeout::pause)
      : peer_(std::move(peer)), after_(after) {}

  /// Returns what the call returns. Throws an Error instead if it may not wait.
  template <class Call>
  auto run(const Call& call) {
    Place place(*this);
    try {
      return call();
    } catch (const Fault&) {
      throw;  // That is an answer.
    } catch (const Error&) {
      place.has_failed = true;
      throw;
    }
  }

 private:
  using Stopwatch = std::chrono::steady_clock;

  class Place {
   public:
    explicit Place(Bulkhead& bulkhead);
    Place(const Place&) = delete;
    Place& operator=(const Place&) = delete;
    ~Place();

    bool has_failed = false;

   private:
    Bulkhead& bulkhead_;
    Stopwatch::time_point began_;
  };

  const std::string peer_;
  const AfterTimeout after_;
  std::mutex mutex_;
  std::condition_variable left_;
  int waiting_ = 0;
  bool has_timed_out_ = false;
  Stopwatch::time_point last_progress_;
  Stopwatch::time_point paused_until_;
};

/// While it lives, `abort_waits` shuts the socket down, which ends a library's wait on it.
class AbortableSocket {
 public:
  /// Throws if `abort_waits` has been called.
  explicit AbortableSocket(int socket);
  AbortableSocket(const AbortableSocket&) = delete;
  AbortableSocket& operator=(const AbortableSocket&) = delete;
  ~AbortableSocket();

 private:
  int socket_;
};

/// For a process that is stopping.
void abort_waits();

}  // namespace gaards
