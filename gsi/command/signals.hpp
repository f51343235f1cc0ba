#pragma once

#include <optional>

#include "gsi/base/time.hpp"

namespace gaards::command {

/// Holds back SIGTERM and SIGINT from this thread and those it starts later, for `wait_for_stop`
/// to take, and ignores SIGPIPE.
void hold_stop_signals();

/// True if one of them came before the time was up.
bool wait_for_stop(std::optional<Duration> longest = std::nullopt);

/// As `hold_stop_signals`, with SIGHUP too. A file that is too large gives an error, not a signal.
void hold_server_signals();

enum class Signal { none, stop, reload };
Signal wait_for_signal(Duration longest);

}  // namespace gaards::command
