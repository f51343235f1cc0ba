#pragma once

#include "model/common/faults.hpp"
#include "services/access/inquiry.hpp"
#include "services/access/settings.hpp"
#include "services/platform/audit/trail.hpp"

namespace gaards::access {

/// Answers "may she?", for callers and for the service's own administration.
class Decider {
 public:
  struct Parts {
    store::Store& store;
    const Clock& clock;
    Sources sources;
    Settings settings;

    /// Why someone who is known here may not act now, or nothing.
    std::function<std::optional<std::string>(const GridIdentity&)> objection_to;

    /// Whose live session a token is. Throws an Error if it is nobody's.
    std::function<GridIdentity(const Caller&, const Secret& token)> holder_of;

    /// Whether a decision may wait for another server or program.
    bool is_slow = false;
  };

  explicit Decider(Parts its_parts)
      : parts(std::move(its_parts)), trail(parts.store, parts.clock, "access") {}

  /// Anyone may ask about herself, or about a session whose token she holds. To ask about another
  /// identity, or for reasons, she needs may::ask.
  std::vector<Decision> decide(const Caller& caller, const std::vector<Question>& questions,
                               const Asker& asker, bool explain) const;

  /// Whether the caller may administer a resource in this way. She may grant and list also where
  /// the resource's own rules let her "grant", as they may an owner.
  bool may_administer(const Caller& caller, const std::string& resource,
                      const std::string& way) const;

  /// Throws and audits PermissionDeniedFault unless she may.
  void require(const Caller& caller, const std::string& resource, const std::string& way) const;

  const Parts parts;
  const audit::Trail trail;

 private:
  /// Reasons are worked out only for the decisions that `explained` names.
  std::vector<Decision> decide_for(const GridIdentity& identity,
                                   const std::vector<Question>& questions,
                                   Audited explained = Audited::none,
                                   const std::optional<x509::Certificate>& certificate = {}) const;
  void require_may_ask(const Caller& caller, const std::vector<Question>& questions) const;
  [[noreturn]] void refuse(const Caller& caller, const std::string& resource,
                           const std::string& way) const;
  void record(const Caller& caller, const std::string& about,
              const std::vector<Question>& questions, const std::vector<Decision>& decisions) const;
};

}  // namespace gaards::access
