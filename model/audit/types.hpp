#pragma once

#include "model/common/records.hpp"

namespace gaards::audit {

/// A record with its place in the one trail, and the service that wrote it.
struct NumberedRecord {
  std::int64_t number = 0;
  std::string source;
  AuditRecord record;
};

struct Search {
  AuditFilter filter;
  std::optional<std::string> source;
  std::optional<std::int64_t> before;  ///< The lowest number of the page that came before.
  std::optional<int> limit;
  /// A user id, an e-mail address or a grid identity: only what she did, or what was done to her.
  std::optional<std::string> person;
};

/// Kept away from the server, it shows later whether the trail up to it is still the same.
struct Checkpoint {
  std::int64_t number = 0;
  std::string link;
};

struct Verdict {
  Checkpoint head;
  std::vector<std::string> problems;
};

}  // namespace gaards::audit
