#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "gsi/x509/name.hpp"

namespace gaards::x509 {

/// Which subjects a CA may sign, read from a Globus signing_policy or an IGTF namespaces file.
/// An empty policy stands for a CA that has no such file.
class NamePolicy {
 public:
  /// These throw an Error that gives the line. Blank text gives an empty policy.
  static NamePolicy parse_signing_policy(std::string_view text);
  static NamePolicy parse_namespaces(std::string_view text, const Name& owner);

  bool empty() const { return rules_.empty(); }
  bool has_rules_for(const Name& issuer) const;

  /// True if a rule for this issuer permits the subject and none denies it.
  bool permits(const Name& issuer, const Name& subject) const;

  /// The subjects permitted to `issuer` as signing_policy patterns. Throws if a rule denies, or
  /// needs more than wildcards, since that format could not say the same.
  std::vector<std::string> as_wildcards(const Name& issuer) const;

 private:
  struct Rule {
    std::string issuer;
    std::string pattern;
    bool is_regex = false;
    bool permit = true;
  };

  std::vector<Rule> rules_;
};

/// The pattern that matches just this name, also if it holds a * or a ?.
std::string literal_pattern(const Name& name);

/// A signing_policy file that lets `authority` sign the subjects matching `patterns`, escaped as
/// Globus's C library reads it. Throws on a control character, which the format cannot hold.
std::string write_signing_policy(const Name& authority, const std::vector<std::string>& patterns);

}  // namespace gaards::x509
