#pragma once

#include "services/grouper/edit.hpp"

namespace gaards::grouper {

/// The same five operations for `Name` a StemName or a GroupName.
template <class Name>
struct Privileges {
  static void grant(Edit& edit, const Name& name, const Subject& subject,
                    std::optional<Privilege> privilege);
  static void revoke(Edit& edit, const Name& name, const Subject& subject,
                     std::optional<Privilege> privilege);

  /// Without implication: an admin does not for that reason hold `update`.
  static bool has(View& view, const Name& name, const Subject& subject,
                  std::optional<Privilege> privilege);

  /// One entry for each path from a grant to the subject.
  static std::vector<HeldPrivilege> held(View& view, const Name& name, const Subject& subject);

  /// The grantees, and the members of those that are groups which the caller can read.
  static std::vector<Subject> holders(View& view, const Name& name,
                                      std::optional<Privilege> privilege);
};

extern template struct Privileges<StemName>;
extern template struct Privileges<GroupName>;

}  // namespace gaards::grouper
