#pragma once

#include <map>

#include "services/access/records.hpp"
#include "services/grouper/oracle.hpp"

namespace gaards::access {

/// All that the store says of one resource and one person.
struct Facts {
  std::optional<ResourceType> type;
  std::optional<Policy> policy;  ///< The nearest, at or above the resource.
  std::optional<Ownership> ownership;

  /// Hers and all groups', for each level that has any, from the resource upward.
  std::vector<std::vector<Right>> rights;

  static Facts gather(const store::Reader& reader, std::string_view resource,
                      const GridIdentity& identity);
};

/// The person of one call. Each thing about her groups is asked once, however many questions the
/// call has.
class Person {
 public:
  Person(GridIdentity her_identity, const grouper::Oracle& groups)
      : identity(std::move(her_identity)), groups_(groups) {}

  /// These throw an Error if there is no answer.
  bool is_in(const std::string& group);
  bool satisfies(const std::string& url, const std::string& expression);

  const GridIdentity identity;

 private:
  struct Known {
    bool holds = false;
    std::optional<std::string> failure;
  };

  bool recall(const std::string& url, const std::string& key,
              const std::function<grouper::Expression()>& expression);

  const grouper::Oracle& groups_;
  std::map<std::pair<std::string, std::string>, Known> known_;
};

/// Asks every evaluator of the policy, and combines their opinions. One that fails denies,
/// whatever the others and the combinator say.
Decision decide(const Facts& facts, Person& person, const Question& question);

}  // namespace gaards::access
