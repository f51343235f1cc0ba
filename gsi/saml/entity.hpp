#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/time.hpp"

namespace gaards::saml {

inline constexpr std::size_t longest_entity_id = 1024;
inline constexpr std::size_t most_signing_keys = 16;

/// What metadata says of an identity provider.
struct Entity {
  std::string id;
  std::string display_name;
  std::vector<std::string> certificates;  ///< Those that sign, in base64. Only their keys count.
  std::string sign_on_url;                ///< For HTTP-Redirect. Empty if it has none.
  bool wants_signed_requests = false;
  std::vector<std::string> scopes;
  std::vector<std::string> scope_patterns;
  /// Those that it is in or supports, and its assurance certifications.
  std::vector<std::string> categories;
  std::optional<Time> valid_until;

  bool operator==(const Entity&) const = default;

  bool has_scopes() const { return !scopes.empty() || !scope_patterns.empty(); }
  /// Whether a value such as ada@example.edu ends in one of its scopes.
  bool owns_scope_of(std::string_view value) const;
};

/// Throws unless it has an id and a key, and is within the limits.
void check_entity(const Entity& entity);

}  // namespace gaards::saml
