#include "services/vo/grants.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::vo {
namespace {

constexpr std::size_t most_grants = 200;

std::vector<std::pair<GrantRecord, std::string>> void_grants(const Core& core, View& view) {
  std::vector<std::pair<GrantRecord, std::string>> found;
  for (auto& grant : tables::grants.all(view.reader)) {
    if (auto why = objection_to(core, view, grant))
      found.emplace_back(std::move(grant), std::move(*why));
  }
  return found;
}

}  // namespace

GrantRecord draft_grant(const Core& core, View& view, const std::string& vo, const Gateway& gateway,
                        const GridIdentity& user, bool has_mfa) {
  if (const auto objection = core.dorian.standing(view.reader, user).objection())
    throw Fault(faults::permission_denied, "{}", *objection);
  auto attributes = attributes_of(view, vo, user);
  if (!attributes)
    throw Fault(faults::permission_denied, "{} is not a member of {}.", user.str(), vo);
  const auto signature_end = signed_until(view.reader, vo, user);
  if (view.now >= signature_end) {
    throw Fault(faults::permission_denied, reasons::unsigned_policy,
                "{} must first sign the acceptable-use policy of {}, at {}{} or with: gaards vo "
                "policy sign",
                user.str(), vo, core.origin, policies_page);
  }
  if (!has_mfa && tables::organisations.get(view.reader, vo).requires_mfa)
    throw Fault(faults::permission_denied, reasons::needs_mfa,
                "{} demands a login with more than one factor, and this one shows only one.", vo);
  GrantRecord grant{
      {to_hex(random_bytes(8)), vo, gateway.name, Trust::partial, std::move(*attributes), view.now,
       std::min<Time>(signature_end, view.now + core.settings.lifetime)},
      user,
      identity::generation_of(view.reader, user),
      gateway.identity};
  grant.has_mfa = has_mfa;
  return grant;
}

void store_grant(const Core& core, Edit& edit, const GrantRecord& grant) {
  if (tables::grants_of.all(edit.txn, grant.user).size() >= most_grants)
    throw Fault(faults::permission_denied,
                "The user has the limit of {} grants; she must withdraw one.", most_grants);
  tables::grants.put(edit.txn, grant, grant.id);
  tables::grants_of.put(edit.txn, grant.id, grant.user, grant.id);
  core.trail.record(edit.txn,
                    {"GrantGiven", grant.user.str(),
                     grant.trust == Trust::full ? grant.holder.str() : grant.user.str(),
                     fmt::format("Grant {} to {} of {}, until {}: {}", grant.id, grant.gateway,
                                 grant.vo, format_time(grant.expires), join(grant.scope, " "))});
}

std::optional<std::string> objection_to(const Core& core, View& view, const GrantRecord& grant) {
  const bool is_unredeemed = !grant.code.empty() && grant.token.empty();
  if (view.now >= grant.expires ||
      (is_unredeemed && view.now >= grant.given + core.settings.code_lifetime))
    return "It has expired.";
  const auto gateway = tables::gateways.find(view.reader, grant.vo, grant.gateway);
  if (!gateway || gateway->identity != grant.holder || gateway->trust < grant.trust)
    return "Its gateway's registration has changed.";
  if (!core.dorian.still_holds(view.reader, grant.user, grant.generation)) {
    return "Her account was suspended, removed or given a new password.";
  }
  const auto attributes = attributes_of(view, grant.vo, grant.user);
  if (!attributes) return "She is no longer a member.";
  if (view.now >= signed_until(view.reader, grant.vo, grant.user))
    return "She must sign the acceptable-use policy anew.";
  if (!grant.has_mfa && tables::organisations.get(view.reader, grant.vo).requires_mfa)
    return "Her login had only one factor.";
  const auto lost = std::ranges::find_if(grant.scope, [&](const std::string& entry) {
    return is_attribute(entry) && !has(*attributes, entry);
  });
  return lost == grant.scope.end() ? std::nullopt
                                   : std::optional("She no longer has " + *lost + ".");
}

void end_grant(const Core& core, Edit& edit, const GrantRecord& grant, const std::string& reporter,
               const std::string& why) {
  tables::grants.erase(edit.txn, grant.id);
  tables::codes.erase(edit.txn, grant.code);
  tables::tokens.erase(edit.txn, grant.token);
  tables::grants_of.erase(edit.txn, grant.user, grant.id);
  if (grant.serial) tables::grant_by_serial.erase(edit.txn, grant.vo, *grant.serial);
  if (edit.now >= grant.expires) return;
  core.trail.record(edit.txn, {"GrantEnded", grant.user.str(), reporter,
                               fmt::format("Grant {}. {}", grant.id, why)});
  if (!grant.serial) return;
  ledger_of(grant.vo).set_listing(edit.txn, {*grant.serial, ca_id, grant.given, grant.expires},
                                  ca::Listing::final, edit.now);
}

void end_void_grants(const Core& core, Edit& edit) {
  for (const auto& [grant, why] : void_grants(core, edit))
    end_grant(core, edit, grant, std::string(system_reporter), why);
}

void sweep(const Core& core) {
  if (core.read([&](View& view) { return void_grants(core, view).empty(); })) return;
  core.write([&](Edit& edit) { end_void_grants(core, edit); });
}

std::vector<Grant> grants(const Core& core, const Caller& caller) {
  auto found = core.read([&](View& view) {
    std::vector<Grant> live;
    for (const auto& id : tables::grants_of.all(view.reader, caller.identity)) {
      const auto grant = tables::grants.get(view.reader, id);
      if (!objection_to(core, view, grant)) live.push_back(grant);
    }
    return live;
  });
  std::ranges::sort(found, {}, &Grant::given);
  return found;
}

void withdraw(const Core& core, const Caller& caller, const std::string& id) {
  core.write([&](Edit& edit) {
    const auto grant = tables::grants.find(edit.txn, id);
    if (!grant || grant->user != caller.identity)
      throw Fault(faults::permission_denied, "You have no such grant.");
    end_grant(core, edit, *grant, caller.label(), "She withdrew it.");
  });
  if (core.on_revocation) core.on_revocation();
}

}  // namespace gaards::vo
