#include "clients/command/signals.hpp"

#include <cerrno>
#include <csignal>

namespace gaards::command {
namespace {

sigset_t stop_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  sigaddset(&signals, SIGTERM);
  sigaddset(&signals, SIGINT);
  return signals;
}

}  // namespace

void hold_stop_signals() {
  const auto signals = stop_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  static_cast<void>(std::signal(SIGPIPE, SIG_IGN));
}

bool wait_for_stop(std::optional<Duration> longest) {
  const auto signals = stop_signals();
  const timespec timeout{longest.value_or(Duration()).count(), 0};
  while (sigtimedwait(&signals, nullptr, longest ? &timeout : nullptr) < 0) {
    if (errno != EINTR) return false;
  }
  return true;
}

}  // namespace gaards::command
