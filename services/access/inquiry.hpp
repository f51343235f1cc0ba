#pragma once

#include <map>

#include "services/access/records.hpp"
#include "services/grouper/membership_resolver.hpp"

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

/// Where evaluators learn about persons.
struct Sources {
  const grouper::MembershipResolver& groups;
  std::string grid_mapfile;
  std::function<bool(const std::string& vo)> knows_vo;

  /// Throws an Error with the reason if a VO that is known does not vouch for the holder.
  std::function<std::vector<std::string>(const std::string& vo, const x509::Certificate& holder)>
      attributes_in;
};

/// The person of one call. Each thing about her is asked once, however many questions the
/// call has.
class Person {
 public:
  /// What a VO says of her, or else why it says nothing.
  struct Standing {
    std::vector<std::string> attributes;
    std::optional<std::string> objection;
  };

  Person(GridIdentity her_identity, std::optional<x509::Certificate> certificate,
         const Sources& sources)
      : identity(std::move(her_identity)),
        certificate_(std::move(certificate)),
        sources_(sources) {}

  /// These throw an Error if there is no answer.
  bool is_in(const std::string& group);
  bool satisfies(const std::string& url, const std::string& expression);

  const Standing& standing_in(const std::string& vo);
  const std::vector<std::string>& accounts();

  const GridIdentity identity;

 private:
  struct Known {
    bool holds = false;
    std::optional<std::string> failure;
  };

  bool cache(const std::string& url, const std::string& key,
             const std::function<grouper::Expression()>& expression);

  std::optional<x509::Certificate> certificate_;
  const Sources& sources_;
  std::map<std::string, Standing> standings_;
  std::optional<std::vector<std::string>> accounts_;
  std::map<std::pair<std::string, std::string>, Known> known_;
};

/// Asks every evaluator of the policy, and combines their opinions. One that fails denies,
/// whatever the others and the combinator say. Reasons are sure to be there only with `explain`.
Decision decide(const Facts& facts, Person& person, const Question& question, bool explain);

}  // namespace gaards::access
