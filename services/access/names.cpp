#include "services/access/names.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::access {
namespace {

constexpr std::size_t longest_resource = 1024;
constexpr std::size_t deepest_resource = 32;
constexpr std::size_t longest_word = 64;
constexpr std::size_t most_words = 64;

void check_operations(const std::vector<std::string>& operations) {
  if (operations.size() > most_words)
    throw Error("a list may have at most {} operations", most_words);
  for (const auto& operation : operations) check_word("an operation", operation);
}

}  // namespace

void check_resource(std::string_view resource) {
  const auto parts = split(resource, '/');
  if (resource.size() > longest_resource || parts.size() > deepest_resource) {
    throw Error(at_field("resource"), "a resource's name may have at most {} bytes and {} parts",
                longest_resource, deepest_resource);
  }
  const auto is_wrong = [](std::string_view part) {
    return part.empty() || part == "." || part == ".." || trim(part) != part || has_controls(part);
  };
  if (resource.empty() || std::ranges::any_of(parts, is_wrong)) {
    throw Error(
        at_field("resource"),
        "{} is not a resource's name: its parts, between slashes, cannot be empty, '.' or '..', "
        "nor "
        "have control characters or spaces around them",
        quote(resource));
  }
}

void check_word(std::string_view what, std::string_view word) {
  const auto fits = [](unsigned char c) { return std::isalnum(c) != 0 || c == '_' || c == '-'; };
  if (word.empty() || word.size() > longest_word || !std::ranges::all_of(word, fits)) {
    throw Error(at_field(what.substr(what.find(' ') + 1)),
                "the name of {} must be 1 to {} letters, digits, - and _, and {} is not", what,
                longest_word, quote(word));
  }
}

void check_type(const ResourceType& type) {
  check_word("a type", type.name);
  if (type.roles.size() > most_words) throw Error("a type may have at most {} roles", most_words);
  check_operations(type.owner_operations);
  std::set<std::string> seen;
  for (const auto& role : type.roles) {
    check_word("a role", role.name);
    if (!seen.insert(role.name).second) throw Error("the role {} is given twice", role.name);
    check_operations(role.operations);
    check_operations(role.operations_if_owner);
  }
}

}  // namespace gaards::access
