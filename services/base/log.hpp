#pragma once

#include <fmt/core.h>

#include "gsi/base/enum_names.hpp"

// The server's log, on standard error. Each entry is one line, whatever text goes into it.
namespace gaards::log {

enum class Level { debug, info, warning, error };
constexpr auto enum_names(Level) { return names("debug", "info", "warning", "error"); }

void set_level(Level level);
bool is_enabled(Level level);
void write_line(Level level, std::string_view line);

template <class... Args>
void write(Level level, fmt::format_string<Args...> format, Args&&... args) {
  if (is_enabled(level)) write_line(level, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace gaards::log
