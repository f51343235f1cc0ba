#include "clients/sync/history.hpp"

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"

namespace gaards::sync {
namespace {

/// These names sort as their times do.
std::string report_name(Time time) {
  return "sync-" + replace_all(format_date_time(time), ":", "") + ".txt";
}

}  // namespace

std::string report_text(const Report& report) {
  std::string text;
  for (const auto& [label, lines] :
       {std::pair("added", &report.added), std::pair("updated", &report.updated),
        std::pair("kept", &report.kept), std::pair("removed", &report.removed),
        std::pair("warning", &report.warnings), std::pair("error", &report.errors)}) {
    for (const auto& line : *lines) text += fmt::format("{}: {}\n", label, printable(line));
  }
  return text + fmt::format("{} added, {} updated, {} unchanged, {} kept, {} removed.\n",
                            report.added.size(), report.updated.size(), report.unchanged.size(),
                            report.kept.size(), report.removed.size());
}

void keep_report(const std::string& directory, const Report& report, Time now, Duration retention) {
  make_directory(directory, Visibility::everyone);
  write_file(resolve_path(directory, report_name(now)), report_text(report), Visibility::everyone);
  const auto oldest = report_name(now - retention);
  for (const auto& file : list_files(directory)) {
    const bool is_report =
        file.starts_with("sync-") && file.ends_with("Z.txt") && file.size() == oldest.size();
    if (is_report && file < oldest) remove_file(resolve_path(directory, file));
  }
}

}  // namespace gaards::sync
