#pragma once

#include <string_view>

#include "gsi/base/enum_names.hpp"

namespace gaards {

namespace x509 {
class Key;
}

enum class ProfileName { modern, cagrid };
constexpr auto enum_names(ProfileName) { return names("modern", "cagrid"); }

enum class Digest { md5, sha1, sha224, sha256, sha384, sha512, unknown };
constexpr auto enum_names(Digest) {
  return names("MD5", "SHA-1", "SHA-224", "SHA-256", "SHA-384", "SHA-512", "an unknown digest");
}

/// The one place that says which algorithms are good enough. `cagrid` also admits what
/// unmodified Globus 4.0 clients need.
class Profile {
 public:
  constexpr explicit Profile(ProfileName name = ProfileName::modern) : name_(name) {}

  ProfileName name() const { return name_; }
  bool is_legacy() const { return name_ == ProfileName::cagrid; }

  Digest signing_digest() const { return is_legacy() ? Digest::sha1 : Digest::sha256; }
  bool allows_assertion_reuse() const { return is_legacy(); }
  bool allows_outdated_crl() const { return is_legacy(); }

  /// These throw an Error about `what` that names the algorithm, and the profile that allows it.
  void require_strong(Digest digest, std::string_view what) const;
  void require_strong(const x509::Key& key, std::string_view what) const;

  /// Under modern, throws an Error that starts with `weakness`.
  void require_legacy(std::string_view weakness) const;

 private:
  ProfileName name_;
};

}  // namespace gaards
