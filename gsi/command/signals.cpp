#include "gsi/command/signals.hpp"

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

sigset_t server_signals() {
  auto signals = stop_signals();
  sigaddset(&signals, SIGHUP);
  return signals;
}

}  // namespace

void hold_server_signals() {
  hold_stop_signals();
  const auto signals = server_signals();
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
  static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
}

Signal wait_for_signal(Duration longest) {
  const auto signals = server_signals();
  const timespec timeout{longest.count(), 0};
  const int number = sigtimedwait(&signals, nullptr, &timeout);
  return number < 0 ? Signal::none : number == SIGHUP ? Signal::reload : Signal::stop;
}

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
