#pragma once

#include <functional>

#include "gsi/base/text.hpp"
#include "model/dorian/access.hpp"
#include "model/dorian/faults.hpp"
#include "services/core/identity/installation.hpp"
#include "services/core/identity/standing.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/caller.hpp"

namespace gaards::identity {

using store::Reader;
using store::Transaction;

struct Proof;

/// Another service of this server, and how to learn who administers it.
struct Administered {
  std::string name;
  std::function<std::vector<GridIdentity>(const Reader&)> administrators;
};

/// A caller who was found to have a role.
struct Actor {
  GridAccount account;

  /// How audit records name her: by user id in a local role, and otherwise by identity.
  std::string reporter;

  static Actor system() { return {{}, std::string(system_reporter)}; }
};

/// What the parts of Dorian share. Its `read` and `write` check the caller in the same
/// transaction as the work, and audit a refusal.
class Core {
 public:
  Core(store::Store& its_store, const Clock& its_clock, Installation its_installation);

  template <class Body>
  auto read(const Caller& caller, const AccessRule& rule, const Body& body) const {
    return auditing_refusal(caller, rule, [&] {
      return store.read(
          [&](const Reader& reader) { return body(reader, authorise(reader, caller, rule.role)); });
    });
  }

  template <class Body>
  auto write(const Caller& caller, const AccessRule& rule, const Body& body) const {
    return auditing_refusal(caller, rule, [&] {
      const RevocationWatch watch(*this);
      return store.write(
          [&](Transaction& txn) { return body(txn, authorise(txn, caller, rule.role)); });
    });
  }

  /// For work that takes too long to do inside a transaction.
  void require(const Caller& caller, const AccessRule& rule) const;

  /// Without auditing a "no".
  bool has_role(const Caller& caller, Role role) const;

  std::optional<GridAccount> account_of(const Reader& reader, const GridIdentity& identity) const;

  /// As the free function, and it also finds that she has expired.
  template <class Who>
  Standing standing(const Reader& reader, const Who& who) const {
    auto found = identity::standing(reader, who);
    if (!found.is_barred() && found.account && is_expired(reader, *found.account))
      found.bar = Bar::expired;
    return found;
  }

  /// Whether a session or grant that she got in this generation still counts.
  bool still_holds(const Reader& reader, const GridIdentity& identity,
                   std::int64_t generation) const {
    return generation == generation_of(reader, identity) && standing(reader, identity).may_act();
  }

  /// Whether she waits for an administrator to renew her long-term credential. Administrators
  /// never do, or the last of them could lock everyone out.
  bool is_expired(const Reader& reader, const GridAccount& account) const;

  /// Throws unless someone who can log in is left in each of the two administrator roles.
  void require_administrators_left(const Reader& reader) const;
  /// The same for the other services, if these users were removed. Call it before any write.
  void require_others_administered_without(const Reader& reader,
                                           const std::vector<GridAccount>& leaving) const;

  store::Store& store;
  const Clock& clock;
  const Installation installation;
  const Settings& settings = installation.settings;
  const audit::Trail federation_audit;
  const audit::Trail local_audit;

  /// Called after a commit that changed what is revoked, and before its caller is answered.
  std::function<void()> on_revocation;
  /// Ends what other services keep for a user, when all her credentials are revoked.
  std::function<void(Transaction&, const GridIdentity&, const Caller&)> on_credentials_revoked;
  /// Called after an institution's user was admitted, before she is answered.
  std::function<void(const GridIdentity&, const Proof&)> on_login;
  /// Asks the federations that are queried one provider at a time, and stores what they say.
  std::function<void(const std::string& entity_id)> fetch_entity;
  std::vector<Administered> other_services;

 private:
  class RevocationWatch {
   public:
    explicit RevocationWatch(const Core& core);
    ~RevocationWatch();

   private:
    std::int64_t changes() const;

    const Core& core_;
    std::int64_t before_;
  };

  template <class Step>
  auto auditing_refusal(const Caller& caller, const AccessRule& rule, const Step& step) const {
    try {
      return step();
    } catch (const Fault& fault) {
      audit_refusal(caller, rule, fault);
      throw;
    }
  }

  Actor authorise(const Reader& reader, const Caller& caller, Role role) const;
  void audit_refusal(const Caller& caller, const AccessRule& rule, const Fault& fault) const;
};

/// For the audit record of an update: notes a field that takes a new value, and sets it.
class Changes {
 public:
  /// An empty text keeps the field. `check` throws on a value that is not allowed.
  void text(std::string_view field, std::string& stored, const std::string& given,
            const std::function<void(const std::string&)>& check = {});

  /// An absent text keeps the field.
  void text(std::string_view field, std::optional<std::string>& stored,
            const std::optional<std::string>& given,
            const std::function<void(const std::string&)>& check);

  template <class Stored, NamedEnum E>
  void choice(std::string_view field, Stored& stored, const std::optional<E>& given) {
    if (!given || stored == given) return;
    note(fmt::format("{} to {}", field, name_of(*given)));
    stored = *given;
  }

  bool any() const { return !changes_.empty(); }
  void note(std::string change) { changes_.push_back(std::move(change)); }
  std::string summary() const {
    return changes_.empty() ? "Nothing changed." : "Changed " + join(changes_, "; ") + ".";
  }

 private:
  std::vector<std::string> changes_;
};

}  // namespace gaards::identity
