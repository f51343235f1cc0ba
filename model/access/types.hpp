#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"

// What the access decision service and its clients exchange. A resource's name is its type and
// then its path, joined by slashes: "trial/patient-7/study-2".
namespace gaards::access {

inline constexpr std::size_t most_questions = 1000;

/// Whom a question is about. With neither, it is the caller.
struct Asker {
  std::optional<GridIdentity> identity;
  std::optional<Secret> token;

  /// With an identity: her end-entity certificate in PEM, from a chain that the caller has
  /// validated.
  std::optional<std::string> certificate;
};

struct Question {
  std::string resource;
  std::string operation;
};

struct Decision {
  bool allowed = false;
  std::vector<std::string> reasons;
};

struct Role {
  std::string name;
  std::vector<std::string> operations;
  std::vector<std::string> operations_if_owner;
};

struct ResourceType {
  std::string name;
  std::vector<Role> roles;
  std::vector<std::string> owner_operations;  ///< What an owner may do without any role.
};

enum class EvaluatorKind { roles, owner, groups, attribute, gridmap };
constexpr auto enum_names(EvaluatorKind) {
  return names("roles", "owner", "groups", "attribute", "gridmap");
}

struct Evaluator {
  std::optional<EvaluatorKind> kind;
  std::vector<std::string> operations;  ///< If any are listed, it is asked about those alone.
  std::optional<std::string> argument;
  std::optional<std::string> url;
};

/// `any`: one allows and none denies. `all`: each allows. `first`: the first with an opinion.
enum class Combinator { any, all, first };
constexpr auto enum_names(Combinator) { return names("any", "all", "first"); }

struct Policy {
  std::string resource;
  std::optional<Combinator> combinator = Combinator::any;
  std::vector<Evaluator> evaluators;
};

struct Right {
  std::string resource;
  std::string role;
  std::string subject;  ///< A grid identity, or a group's name.
  bool is_exception = false;
};

struct Ownership {
  std::string resource;
  std::optional<GridIdentity> owner;
};

struct Rules {
  std::vector<Policy> policies;
  std::vector<Right> rights;
  std::vector<Ownership> ownerships;
};

}  // namespace gaards::access
