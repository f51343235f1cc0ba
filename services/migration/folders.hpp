#pragma once

#include <unordered_map>

#include "services/grouper/facts.hpp"
#include "services/migration/parts.hpp"

namespace gaards::migration {

/// Grid Grouper's stems, groups and subjects as a dump has them, by its own keys. What cannot be
/// kept is reported, and is not here.
class Folders {
 public:
  explicit Folders(const Carrier& carrier);

  /// Nothing for a key that leads to no subject, or to a group that is gone.
  std::optional<grouper::Subject> subject(const std::string& key) const;
  std::string subject_label(const std::string& key) const;

  /// The system stands in for someone who is not known.
  grouper::Stamp stamp(const std::string& key, Time time) const;

  /// Null if the key is neither a stem's nor a group's.
  grouper::FolderRecord* folder(const std::string& key);

  std::map<std::string, grouper::StemRecord> stems;
  std::map<std::string, grouper::GroupRecord> groups;
  std::unordered_map<std::string, std::string> group_keys;  ///< By UUID.

 private:
  void read_owners();
  void read_stems();
  void read_groups();
  void read_composites();
  bool admits(grouper::FolderRecord& record, std::set<std::string>& taken, std::string_view kind);

  const Carrier& carrier_;
  std::unordered_map<std::string, std::string> subjects_;
  std::unordered_map<std::string, grouper::FolderRecord> owners_;
};

}  // namespace gaards::migration
