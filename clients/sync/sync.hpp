#pragma once

#include "clients/sync/gather.hpp"

namespace gaards::sync {

struct Options {
  std::string directory;
  bool dry_run = false;

  /// Also removes the CAs that sync did not write, as SyncGTS does, when every source answered.
  bool prune = false;
  /// The CAs by which the sources were trusted. The report warns if one is removed.
  x509::Chain source_authorities;
  /// Whether the next run will judge the sources by this directory. Those CAs then stay, unless a
  /// source has suspended them.
  bool is_own_trust = false;
};

/// What a run did, or would do. CAs go by their names, and each is in one list.
struct Report {
  std::vector<std::string> added;
  std::vector<std::string> updated;
  std::vector<std::string> unchanged;
  std::vector<std::string> kept;  ///< Though not offered, and without a new CRL.
  std::vector<std::string> removed;
  std::vector<std::string> warnings;
  std::vector<std::string> errors;
};

/// Brings a Globus trust directory in step with what was gathered. Each file is replaced in one
/// step; a CA's policy and CRL arrive before its certificate and leave after it; and nothing is
/// deleted until everything is written. So a reader never finds a gap or half a file.
/// Every CA that stays gets the newest CRL that any source has, whatever the filters admit.
Report synchronise(const Description& description, const Gathered& gathered, const Options& options,
                   Time now);

}  // namespace gaards::sync
