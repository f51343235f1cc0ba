#pragma once

#include <fmt/core.h>

#include <string>

#include "gsi/base/enum_names.hpp"

// The server's log, on standard error. Each entry is one line, whatever text goes into it.
namespace gaards::log {

enum class Level { debug, info, warning, error };
constexpr auto enum_names(Level) { return names("debug", "info", "warning", "error"); }

enum class Format { text, json };
constexpr auto enum_names(Format) { return names("text", "json"); }

/// What an entry says of the request that it arose in. Empty parts are left out.
struct Request {
  std::string id;
  std::string address;
  std::string_view operation;
  std::string caller;
};

/// While it lives, this thread's entries are about that request.
class Scope {
 public:
  explicit Scope(const Request& request);
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;
  ~Scope();

 private:
  const Request* outer_;
};

/// Empty outside a scope.
std::string request_id();

void configure(Level level, Format format);
void set_level(Level level);
bool is_enabled(Level level);
void write_line(Level level, std::string_view line);

template <class... Args>
void write(Level level, fmt::format_string<Args...> format, Args&&... args) {
  if (is_enabled(level)) write_line(level, fmt::format(format, std::forward<Args>(args)...));
}

}  // namespace gaards::log
