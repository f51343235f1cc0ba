#include "gsi/saml/entity.hpp"

#include <re2/re2.h>

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::saml {

bool Entity::owns_scope_of(std::string_view value) const {
  const auto at = value.find('@');
  if (at == std::string_view::npos || at != value.rfind('@')) return false;
  const auto scope = lower_ascii(value.substr(at + 1));
  RE2::Options options(RE2::Quiet);
  options.set_case_sensitive(false);
  return std::ranges::count(scopes, scope, lower_ascii) > 0 ||
         std::ranges::any_of(scope_patterns, [&](const std::string& pattern) {
           return RE2::FullMatch(scope, RE2(pattern, options));
         });
}

void check_entity(const Entity& entity) {
  constexpr std::size_t most_scopes = 1000;
  if (is_blank(entity.id) || entity.id.size() > longest_entity_id || has_controls(entity.id))
    throw Error("an entity id must have 1 to {} bytes, on one line", longest_entity_id);
  if (entity.certificates.empty() || entity.certificates.size() > most_signing_keys)
    throw Error("{} must have 1 to {} signing certificates", quote(entity.id), most_signing_keys);
  if (entity.scopes.size() + entity.scope_patterns.size() > most_scopes)
    throw Error("{} has more scopes than the limit of {}", quote(entity.id), most_scopes);
}

}  // namespace gaards::saml
