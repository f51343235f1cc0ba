#include "services/base/log.hpp"

#include <spdlog/logger.h>
#include <spdlog/sinks/stdout_sinks.h>

#include "gsi/base/text.hpp"

namespace gaards::log {
namespace {

spdlog::logger& logger() {
  static auto made = [] {
    spdlog::logger fresh("gaardsd", std::make_shared<spdlog::sinks::stderr_sink_mt>());
    fresh.set_pattern("%Y-%m-%dT%H:%M:%S.%eZ %l %v", spdlog::pattern_time_type::utc);
    return fresh;
  }();
  return made;
}

spdlog::level::level_enum spdlog_level(Level level) {
  return static_cast<spdlog::level::level_enum>(spdlog::level::debug + static_cast<int>(level));
}

}  // namespace

void set_level(Level level) { logger().set_level(spdlog_level(level)); }

bool is_enabled(Level level) { return logger().should_log(spdlog_level(level)); }

void write_line(Level level, std::string_view line) {
  logger().log(spdlog_level(level), printable(line));
}

}  // namespace gaards::log
