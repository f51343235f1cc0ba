#include "services/platform/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include <atomic>
#include <nlohmann/json.hpp>

#include "gsi/base/text.hpp"
#include "gsi/base/time.hpp"

namespace gaards::log {
namespace {

std::atomic<Format> chosen_format = Format::text;
thread_local const Request* current_request = nullptr;

spdlog::logger& logger() {
  static auto made = [] {
    spdlog::logger fresh("gaardsd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    fresh.set_pattern("%v");
    return fresh;
  }();
  return made;
}

spdlog::level::level_enum spdlog_level(Level level) {
  return static_cast<spdlog::level::level_enum>(spdlog::level::debug + static_cast<int>(level));
}

std::string json_entry(const std::string& time, Level level, std::string_view line) {
  nlohmann::ordered_json entry{{"time", time}, {"level", name_of(level)}};
  const auto add = [&](const char* name, std::string_view value) {
    if (!value.empty()) entry[name] = printable(value);
  };
  if (current_request != nullptr) {
    add("request", current_request->id);
    add("address", current_request->address);
    add("operation", current_request->operation);
    add("caller", current_request->caller);
  }
  add("message", line);
  return entry.dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

void configure(Level level, Format format) {
  set_level(level);
  chosen_format = format;
}

void set_level(Level level) { logger().set_level(spdlog_level(level)); }

bool is_enabled(Level level) { return logger().should_log(spdlog_level(level)); }

void write_line(Level level, std::string_view line) {
  const auto time = format_date_time(system_clock().now());
  logger().log(
      spdlog_level(level),
      chosen_format == Format::json
          ? json_entry(time, level, line)
          : fmt::format("{} {} {}{}", time, name_of(level), printable(line),
                        current_request == nullptr ? "" : " request=" + current_request->id));
}

Scope::Scope(const Request& request) : outer_(std::exchange(current_request, &request)) {}

Scope::~Scope() { current_request = outer_; }

std::string request_id() { return current_request == nullptr ? "" : current_request->id; }

}  // namespace gaards::log
