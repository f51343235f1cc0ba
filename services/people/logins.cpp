#include "services/people/logins.hpp"

#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/linking.hpp"
#include "services/core/identity/secrets.hpp"

namespace gaards::people {
namespace {

constexpr Duration linking_window = std::chrono::minutes(10);

struct LinkingSecret : identity::HeldSecret {
  static void fields(auto& archive, auto& r) { archive(held_part(r)); }
};

constexpr identity::Secrets<LinkingSecret> linking_secrets("first login");

/// `spend` uses up the proofs, and returns the identity to keep.
Person link(const Core& core, const GridIdentity& added,
            FunctionRef<GridIdentity(Transaction&)> spend) {
  return core.people.write({}, rule("linkLogins"), [&](Transaction& txn, const identity::Actor&) {
    const auto kept = identity::link_logins(core.people, txn, added, spend);
    auto person = identity::describe_holder(core.people, txn, kept);
    if (core.sends_mail()) {
      core.sign_on->outbox.notify(
          txn, person.address, "A login was linked to yours",
          fmt::format("Whoever logs in as {}\nnow acts as you, {}.\n\nIf you did not link it, tell "
                      "an administrator at once.\n",
                      added.str(), kept.str()));
    }
    return person;
  });
}

void require_recent(const Core& core, Time signed_in) {
  if (core.people.clock.now() >= signed_in + linking_window)
    throw Fault(faults::permission_denied,
                "This needs a sign-in from the last {}. Sign out and in again.",
                format_duration(linking_window));
}

}  // namespace

Person link_by_assertions(const Core& core, const Secret& kept, const Secret& added) {
  const std::array assertions{identity::accept_assertion(core.people, kept.reveal()),
                              identity::accept_assertion(core.people, added.reveal())};
  std::vector<GridIdentity> identities;
  for (const auto& each : assertions) {
    if (each.claims.holder_key)
      throw Fault(faults::invalid_request, "An assertion for this must be bound to no key.");
    core.people.store.read([&](const Reader& reader) { identity::require_unspent(reader, each); });
    identities.push_back(log_in(core.people, each.proof(), Duration(1)).account.identity);
  }
  return link(core, identities.back(), [&](Transaction& txn) {
    for (const auto& each : assertions) identity::spend_on(txn, each, "");
    return identities.front();
  });
}

Secret begin_linking(const Core& core, const Caller& kept, Time signed_in) {
  require_recent(core, signed_in);
  auto secret = identity::new_token();
  core.people.store.write([&](Transaction& txn) {
    linking_secrets.add(
        txn, {{identity::id_of(secret), kept.identity, identity::generation_of(txn, kept.identity),
               core.people.clock.now() + linking_window}});
    core.trail.record(txn, {"LinkingBegun", kept.label(), kept.label(), "From " + kept.address});
  });
  return secret;
}

std::optional<GridIdentity> linking_to(const Core& core, const Secret& secret) {
  const auto held = core.people.store.read(
      [&](const Reader& reader) { return linking_secrets.verify(core.people, reader, secret); });
  return held ? std::optional(held->owner) : std::nullopt;
}

Person finish_linking(const Core& core, const Secret& secret, const Caller& added, Time signed_in) {
  require_recent(core, signed_in);
  return link(core, added.identity, [&](Transaction& txn) {
    const auto held = linking_secrets.verify(core.people, txn, secret);
    if (!held)
      throw Fault(faults::permission_denied,
                  "The first sign-in has expired. Start again from your profile.");
    linking_secrets.erase(txn, held->id);
    return held->owner;
  });
}

void unlink_login(const Core& core, const Caller& caller, const GridIdentity& identity) {
  core.people.write(
      caller, rule("unlinkLogin"), [&](Transaction& txn, const identity::Actor& actor) {
        const auto account = core.people.account_of(txn, identity);
        const auto first =
            account ? identity::account_linked_to(txn, account->login()) : std::nullopt;
        if ((!first || first->identity != caller.identity) &&
            !identity::federation_admins.has(txn, caller.identity))
          throw Fault(dorian::permission_denied, "{} is not a login that you have linked.",
                      quote(identity.str()));
        if (!first)
          throw Fault(faults::invalid_request, "{} is not a linked login.", quote(identity.str()));
        identity::revoke_through_link(core.people, txn, account->login());
        identity::part_login(core.people, txn, account->login(), actor.reporter);
      });
}

void tidy_linking(const Core& core) {
  linking_secrets.erase_expired(core.people.store, core.people.clock.now());
}

}  // namespace gaards::people
