#pragma once

#include "clients/gts/client.hpp"

namespace gaards::gts {

struct ImportPlan {
  std::vector<AuthorityWithPolicy> authorities;

  /// What is left out, and why. Those of the kind "failed" need attention.
  std::vector<Notice> problems;
};

/// The CAs of a trust directory or an IGTF bundle, each once, with its policy files, CRL and CRL
/// addresses. A CA with a damaged file is left out, since it would be trusted for too much.
/// Of several under one name, a GTS holds one: the one that lasts longest is taken.
ImportPlan read_for_import(const std::string& directory, const std::vector<std::string>& levels);

}  // namespace gaards::gts
