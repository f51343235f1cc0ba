#pragma once

#include <functional>
#include <memory>

#include "gsi/saml/names.hpp"
#include "gsi/x509/certificate.hpp"
#include "model/authn/types.hpp"
#include "model/common/faults.hpp"
#include "model/sso/types.hpp"
#include "services/core/identity/principal.hpp"
#include "services/platform/caller.hpp"
#include "services/platform/store/table.hpp"
#include "services/sso/hook.hpp"

namespace gaards::store {

template <>
struct Layout<sso::Detail> {
  static void fields(auto& archive, auto& r) { archive(r.name, r.value); }
};

}  // namespace gaards::store

namespace gaards::sso {

/// What happens, without any secret, so that it can be kept for a retry.
struct Event {
  Hook hook = Hook::install;
  std::string user_id;
  GridIdentity identity;
  Details details;
  std::string group;
  GroupAction action = GroupAction::add;
  std::string session_id;  ///< Tells sessions apart, and opens none.

  static void fields(auto& archive, auto& r) {
    archive(r.hook, r.user_id, r.identity, r.details, r.group, r.action, r.session_id);
  }
};

/// More work for a transaction.
using Also = std::function<void(store::Transaction&)>;

/// An event on its way through the stack. Plugins add to it.
struct Step {
  Event event;
  Caller caller;

  /// At `login` the password to check, and at `useradd` or `usermod` the one to set.
  std::optional<Secret> password;
  std::optional<Secret> code;
  /// For a `usermod` that a mailed link allows, and not the caller's role: spends that link.
  Also permit;

  /// At `login` and `resume`: the plugin whose user she is, and what to tell the portal.
  std::string provider;
  Details details;
  std::vector<std::string> groups;

  /// At `login`: from the plugin that checked her password, or from her institution.
  std::optional<identity::Principal> principal;

  /// At `resume`: the key to make a proxy for, if one is wanted; and that proxy.
  std::optional<x509::Key> proxy_key;
  x509::Chain proxy;

  /// From the plugin that keeps the record: makes the change, and runs its argument in the same
  /// transaction. It is tried out before any other plugin is asked, and run once all have agreed.
  std::function<void(const Also&)> commit;
  bool is_approval = false;  ///< For a `useradd` of someone who has applied, and waits.
  /// For a `useradd` that comes with more of her address than details can say.
  dorian::Contact contact;
  Details former_details;  ///< What a `usermod` replaces.
};

class Plugin {
 public:
  virtual ~Plugin() = default;

  /// Returns to agree. Throws a Fault to refuse, having done nothing, and anything else if it
  /// failed, perhaps half way. The same event may come more than once.
  virtual void run(Step& step) = 0;

  /// Whether it keeps accounts or groups in our own store, by Step::commit.
  virtual bool keeps_records() const { return false; }

  /// Whether this hook changes something outside our store, which must be undone or retried.
  virtual bool acts_outside(Hook /*hook*/) const { return false; }

  /// Whether resuming a session waits for anything but our store.
  virtual bool slows_resuming() const { return acts_outside(Hook::resume); }

  /// For a plugin that checks passwords: whether this user id is one of its users'.
  virtual bool knows(const std::string& /*user_id*/) const { return false; }
  virtual bool checks_passwords() const { return false; }

  /// The grid identity of a user that it knows.
  virtual GridIdentity identify(const std::string& /*user_id*/) const { return {}; }

  /// What it wants to know of those who ask for an account: each detail's name, and its label.
  virtual Details application_fields() const { return {}; }

  /// For a user of its own who has a session: ends her sessions if she could no longer log in.
  virtual void check_user(const Event& /*event*/) {}
  /// Called after each change, and every few seconds.
  virtual void refresh() {}
};

/// The details that GridAuth's clients expect first, in their order.
inline constexpr std::string_view usual_details[] = {"email", "first_name", "last_name",
                                                     "phone", "address",    "comments"};

/// Throws an Error unless the name is lower-case letters, digits and _, and is not one that the
/// reply itself uses; and the value is short text on one line.
void check_detail(const Detail& detail);

inline Details details_of_person(const saml::Person& person) {
  return {
      {"email", person.email}, {"first_name", person.first_name}, {"last_name", person.last_name}};
}

/// Adds it, or replaces the one of its name.
void set_detail(Details& details, Detail detail);

}  // namespace gaards::sso
