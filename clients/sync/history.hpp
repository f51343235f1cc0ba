#pragma once

#include "clients/sync/sync.hpp"

namespace gaards::sync {

/// A line for each change, warning and error, and one with the counts.
std::string report_text(const Report& report);

/// Writes a report into a folder, named by its time, and deletes those older than `retention`.
void keep_report(const std::string& directory, const Report& report, Time now, Duration retention);

}  // namespace gaards::sync
