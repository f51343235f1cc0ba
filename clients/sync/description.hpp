#pragma once

#include <string>
#include <vector>

#include "model/gts/types.hpp"

namespace gaards::sync {

/// A trust service to copy from.
struct Source {
  std::string url;

  /// If given, the service must have this identity. If not, a certificate for its host.
  GridIdentity identity;

  /// A CA is copied if it matches any.
  std::vector<gts::AuthorityFilter> filters;

  /// How long its CAs stay when it cannot be reached.
  Duration grace{};
};

/// What SyncGTS reads from its sync-description.xml.
struct Description {
  std::vector<Source> sources;  ///< Where two offer the same name, the first wins.

  /// Names in comma form, of CAs that are never written and never deleted.
  std::vector<std::string> excluded;

  bool deletes_unknown_files = false;
  Duration pause = std::chrono::minutes(10);
  Duration history = std::chrono::days(30);

  /// The files that caGrid ships break their own schema, so order and namespaces are not looked at.
  /// An element that is not known is an error with its line: a misspelt filter would admit all.
  static Description parse(std::string_view bytes);
};

}  // namespace gaards::sync
