#pragma once

#include <string>
#include <string_view>

#include "model/access/types.hpp"

// Each check throws an Error that says what is wrong.
namespace gaards::access {

/// The type whose resource "access/R" stands for the administration of R.
inline constexpr std::string_view own_type = "access";

/// What is administered, as operations on such a resource.
namespace may {
inline constexpr const char* ask = "ask";        ///< About someone else, or for an explanation.
inline constexpr const char* list = "list";      ///< Rules.
inline constexpr const char* grant = "grant";    ///< Rights and exceptions.
inline constexpr const char* assign = "assign";  ///< Owners.
inline constexpr const char* define = "define";  ///< Types and policies.
}  // namespace may

inline std::string_view type_of(std::string_view resource) {
  return resource.substr(0, resource.find('/'));
}

/// Empty for a type.
inline std::string_view parent_of(std::string_view resource) {
  const auto at = resource.rfind('/');
  return at == std::string_view::npos ? "" : resource.substr(0, at);
}

/// No two spellings name one resource, so none can slip past an exception.
void check_resource(std::string_view resource);

/// The name of a type, a role or an operation.
void check_word(std::string_view what, std::string_view word);

void check_type(const ResourceType& type);

}  // namespace gaards::access
