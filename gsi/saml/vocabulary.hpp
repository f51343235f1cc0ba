#pragma once

#include <span>
#include <string_view>

// The attributes that federations have agreed on, and the names that products give them.
namespace gaards::saml {

struct KnownAttribute {
  std::string_view name;     ///< As people write it.
  std::string_view uri;      ///< As federations do.
  std::string_view aliases;  ///< Other products' names, in lower case with spaces around each.
  bool is_scoped = false;    ///< Its values end in @ and a scope of their provider's.
  bool ignores_case = false;
};

/// By any of its names. Null for one that is not known.
const KnownAttribute* known_attribute(std::string_view name);

/// The one name that stands for all of an attribute's.
inline std::string_view usual_name(std::string_view name) {
  const auto* known = known_attribute(name);
  return known == nullptr ? name : known->name;
}

}  // namespace gaards::saml
