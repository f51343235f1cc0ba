#pragma once

namespace gaards {

/// Not a std::exception, so that it passes every handler on its way to the event loop.
struct WouldWait {};

/// While one lives, this thread is an event loop's, and must not wait for a lock, a disk or a
/// network. Work that meets WouldWait has changed nothing, and is done again on a worker.
class NonBlockingScope {
 public:
  NonBlockingScope() { is_on_ = true; }
  NonBlockingScope(const NonBlockingScope&) = delete;
  NonBlockingScope& operator=(const NonBlockingScope&) = delete;
  ~NonBlockingScope() { is_on_ = false; }

  static bool is_on() { return is_on_; }

 private:
  static inline thread_local bool is_on_ = false;
};

/// Comes before anything that may wait.
inline void may_wait() {
  if (NonBlockingScope::is_on()) throw WouldWait();
}

}  // namespace gaards
