#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/x509/trust_store.hpp"

namespace gaards::x509 {

/// One CA of a trust directory, with what the files that share its file names say about it.
struct DirectoryAuthority {
  Certificate certificate;
  std::vector<std::string> stems;  ///< Its file names without their endings.
  std::string signing_policy;
  std::string namespaces;
  std::vector<std::string> crl_urls;
  std::string defect;
};

/// A Globus trust directory: NAME.0 and onward for CAs, NAME.r0 and onward for CRLs, and
/// NAME.signing_policy, NAME.namespaces and NAME.crl_url. NAME may be either hash or any word.
struct TrustDirectory {
  enum class Endings { globus, also_pem };

  std::vector<DirectoryAuthority> authorities;
  std::vector<Crl> crls;
  std::vector<std::string> problems;  ///< Files that could not be read, each with the cause.

  /// Throws only if the folder cannot be listed. With `also_pem`, files ending in .pem, .crt,
  /// .cer, .der and .crl count too, which suits an import but not a decision on whom to trust.
  static TrustDirectory read(const std::string& path, Endings endings = Endings::globus);

  TrustStore store() const;
};

/// A file name cut at its last dot.
struct TrustFileName {
  enum class Kind { certificate, crl, signing_policy, namespaces, crl_url, other };

  explicit TrustFileName(const std::string& name);

  std::string stem;
  std::string ending;
  Kind kind = Kind::other;
};

/// Parses the policies. One that cannot be parsed becomes the anchor's defect.
Anchor make_anchor(const Certificate& certificate, std::string_view signing_policy,
                   std::string_view namespaces);

}  // namespace gaards::x509
