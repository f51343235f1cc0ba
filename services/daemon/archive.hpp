#pragma once

#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/function_ref.hpp"

// The format of a backup, which docs/operating.md describes.
namespace gaards::daemon {

inline constexpr std::string_view archive_mark = "gaards-backup ";

struct ArchiveEntry {
  enum class Kind { private_file, public_file, record };

  Kind kind;
  std::string_view name;  ///< A path inside the home folder, or a key.
  std::string_view content;
};
constexpr auto enum_names(ArchiveEntry::Kind) { return names("private", "public", "record"); }

class ArchiveWriter {
 public:
  explicit ArchiveWriter(std::ostream& out);

  void add(const ArchiveEntry& entry);
  void finish();

 private:
  std::ostream& out_;
  std::string digest_;
};

/// Throws an Error that names the line. Only its return shows that the entries were all, and whole.
void read_archive(std::istream& in, FunctionRef<void(const ArchiveEntry&)> visit);

}  // namespace gaards::daemon
