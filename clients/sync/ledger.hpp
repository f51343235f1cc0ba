#pragma once

#include <map>
#include <string>

#include "gsi/base/time.hpp"

namespace gaards::sync {

/// Why a file is in the trust directory.
struct Provenance {
  std::string authority;  ///< The CA's name in comma form.
  std::string source;     ///< The address of the trust service.
  Time keep_until;        ///< Even if that cannot be reached.

  bool operator==(const Provenance&) const = default;
};

/// The files of a trust directory that sync wrote, by name. Only these does it change by default.
using Ledger = std::map<std::string, Provenance>;

inline constexpr const char* ledger_file = ".gaards-sync";

/// Also takes over the files that SyncGTS wrote, which it marked with a .syncgts file.
Ledger read_ledger(const std::string& directory);

void write_ledger(const std::string& directory, const Ledger& ledger);

}  // namespace gaards::sync
