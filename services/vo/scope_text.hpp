#pragma once

#include "gsi/base/text.hpp"
#include "model/common/url.hpp"
#include "model/vo/types.hpp"

// OAuth's scope is ASCII with spaces between, so names in it are percent-encoded.
namespace gaards::vo {

inline std::string scope_word(const std::string& entry) {
  return replace_all(percent_encoded(entry), "%3A", ":");
}

inline std::string scope_text(const Scope& scope) {
  std::string text;
  for (const auto& entry : scope) text += (text.empty() ? "" : " ") + scope_word(entry);
  return text;
}

inline Scope parse_scope(std::string_view text) {
  Scope scope;
  for (const auto word : split(text, ' ')) {
    if (!word.empty()) scope.push_back(percent_decoded(word));
  }
  return scope;
}

/// For a person.
inline std::string in_words(const std::string& entry) {
  if (entry == "credential")
    return "A credential with which it can act in your name, wherever this organisation is trusted";
  if (entry == "home")
    return "In that credential, what your institution says of you, such as your name and e-mail "
           "address";
  const auto name = entry.substr(entry.find(':') + 1);
  return (entry.starts_with("role:") ? "That you have the role " : "That you are in the group ") +
         name;
}

}  // namespace gaards::vo
