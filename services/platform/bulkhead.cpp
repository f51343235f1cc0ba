#include "services/platform/bulkhead.hpp"

#include <sys/socket.h>

#include <set>

#include "services/platform/non_blocking.hpp"

namespace gaards {
namespace {

/// With every place taken, a peer that answers nobody for this long is stalled, and not just busy.
constexpr std::chrono::milliseconds stall_time{500};
/// No timeout can be set below a second. A quicker failure costs too little to remember.
constexpr std::chrono::milliseconds slow_failure{900};

struct OpenSockets {
  std::mutex mutex;
  std::set<int> numbers;
  bool are_aborted = false;
};

OpenSockets& open_sockets() {
  static OpenSockets sockets;
  return sockets;
}

}  // namespace

Bulkhead::Place::Place(Bulkhead& bulkhead) : bulkhead_(bulkhead) {
  may_wait();
  std::unique_lock lock(bulkhead.mutex_);
  while (bulkhead.waiting_ >= most_waiting && !bulkhead.has_timed_out_) {
    const auto deadline = bulkhead.last_progress_ + stall_time;
    if (Stopwatch::now() >= deadline)
      throw Error("{} is not asked, as the limit of {} calls wait for it", bulkhead.peer_,
                  most_waiting);
    bulkhead.left_.wait_until(lock, deadline);
  }
  began_ = Stopwatch::now();
  if (bulkhead.has_timed_out_ && (began_ < bulkhead.paused_until_ || bulkhead.waiting_ > 0))
    throw Error("{} is not asked, as it did not answer a moment ago", bulkhead.peer_);
  if (bulkhead.waiting_++ == 0) bulkhead.last_progress_ = began_;
  lock.unlock();
  if (ThreadPool::current != nullptr) ThreadPool::current->begin_wait();
}

Bulkhead::Place::~Place() {
  if (ThreadPool::current != nullptr) ThreadPool::current->end_wait();
  const std::lock_guard lock(bulkhead_.mutex_);
  const auto now = Stopwatch::now();
  --bulkhead_.waiting_;
  bulkhead_.last_progress_ = now;
  bulkhead_.has_timed_out_ =
      has_failed && now - began_ >= slow_failure && bulkhead_.after_ == AfterTimeout::pause;
  bulkhead_.paused_until_ = now + (now - began_);
  bulkhead_.left_.notify_all();
}

AbortableSocket::AbortableSocket(int socket) : socket_(socket) {
  const std::lock_guard lock(open_sockets().mutex);
  if (open_sockets().are_aborted) throw Error("the server is stopping");
  open_sockets().numbers.insert(socket);
}

AbortableSocket::~AbortableSocket() {
  const std::lock_guard lock(open_sockets().mutex);
  open_sockets().numbers.erase(socket_);
}

void abort_waits() {
  const std::lock_guard lock(open_sockets().mutex);
  open_sockets().are_aborted = true;
  for (const int socket : open_sockets().numbers) shutdown(socket, SHUT_RDWR);
}

}  // namespace gaards
