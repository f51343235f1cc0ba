#include "services/sso/sessions.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/bytes.hpp"
#include "gsi/saml/issue.hpp"
#include "model/common/translation.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/local_accounts.hpp"
#include "services/core/identity/sessions.hpp"
#include "services/core/identity/signing.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::sso {
namespace {

using store::Reader;
using store::Transaction;

constexpr std::size_t most_visitors = 32;

Event event_of(Hook hook, const SessionRecord& record) {
  return {
      .hook = hook, .user_id = record.user_id, .identity = record.owner, .session_id = record.id};
}

saml::Person person_behind(const identity::Core& core, const GridIdentity& identity) {
  const auto account =
      core.store.read([&](const Reader& reader) { return core.account_of(reader, identity); });
  if (!account) throw Fault(faults::invalid_session, "The session has ended.");
  return {account->user_id, account->first_name, account->last_name, account->email};
}

std::string session_label(const std::string& id) { return "Session " + id.substr(0, 16); }

}  // namespace

std::string PortalCall::label() const {
  return fmt::format("{} at {}{}", caller.label(), caller.address,
                     service.empty() ? "" : " as " + quote(service));
}

OpenedSession Sessions::log_in(const PortalCall& portal, const std::string& user_id,
                               const Secret& password, const std::optional<Secret>& code) const {
  return open(portal, {{.hook = Hook::login, .user_id = user_id}, portal.caller, password, code},
              "");
}

OpenedSession Sessions::log_in(const PortalCall& portal, const Arrival& arrival) const {
  const auto principal = identity::log_in(
      core_,
      {identity::Method::assertion, arrival.asserted, arrival.idp_id, arrival.person, arrival.more},
      settings_.lifetime);
  const auto& identity = principal.account.identity;
  return open(portal,
              {.event = {Hook::login, identity.str(), identity},
               .caller = portal.caller,
               .details = details_of_person(arrival.person),
               .principal = principal},
              arrival.sealed_assertion);
}

OpenedSession Sessions::open(const PortalCall& portal, Step step,
                             const std::string& sealed_assertion) const {
  auto token = new_token();
  step.event.session_id = id_of(token);
  const auto& event = step.event;
  const auto now = core_.clock.now();
  // Read first, so that a password that is changed while the old one is checked ends this too.
  const auto revision = core_.store.read(store::revision);
  const auto keep = [&] {
    core_.store.write([&](Transaction& txn) {
      const auto& principal = step.principal.value();
      if (identity::sessions_ended_since(txn, event.identity, revision))
        throw Fault(faults::permission_denied, "The account was changed meanwhile; log in again.");
      tables::sessions.add(
          txn, {{event.session_id, event.identity, principal.generation, principal.until},
                event.user_id,
                step.provider,
                now,
                now,
                {},
                {},
                sealed_assertion,
                principal.has_mfa});
      trail_.record(
          txn, {"SessionOpened", event.user_id, portal.label(), session_label(event.session_id)});
    });
  };
  try {
    faults::in_own_faults([&] { stack_.log_in(step, keep); });
  } catch (const Fault& fault) {
    // Until the password is found right, the user id may be a mistyped password.
    if (!fault.is_because(reasons::too_many_failures)) {
      trail_.record({"LoginRefused", event.identity.empty() ? "(not identified)" : event.user_id,
                     portal.label(), fault.what()});
    }
    throw;
  }
  return {std::move(token),
          {event.user_id, event.identity, step.details, step.groups, now + settings_.idle_time,
           step.principal.value().until}};
}

bool Sessions::is_live(const Reader& reader, const SessionRecord& record) const {
  return core_.clock.now() < record.last_used + settings_.idle_time &&
         record.is_in_force(core_, reader);
}

SessionRecord Sessions::live(const Reader& reader, const Secret& token) const {
  auto record = tables::sessions.find(reader, id_of(token));
  if (!record || !is_live(reader, *record))
    throw Fault(faults::invalid_session,
                "There is no such session, or it has ended. Log in again.");
  return std::move(*record);
}

Session Sessions::resume(const PortalCall& portal, const Secret& token) const {
  Step step;
  return resume(portal, token, step);
}

Session Sessions::resume(const PortalCall& portal, const Secret& token, Step& step) const {
  const auto record = core_.store.read([&](const Reader& reader) { return live(reader, token); });
  if (record.provider.empty()) {
    step.details = details_of_person(person_behind(core_, record.owner));
  } else if (std::ranges::count(stack_.names(), record.provider) == 0) {
    throw Fault(faults::invalid_session,
                "The plugin that opened the session is gone. Log in again.");
  }
  step.event = event_of(Hook::resume, record);
  step.caller = portal.caller;
  step.provider = record.provider;
  faults::in_own_faults([&] { stack_.resume(step); });
  const auto used = note_use(portal, record, step.proxy);
  return {record.user_id,
          record.owner,
          std::move(step.details),
          std::move(step.groups),
          used + settings_.idle_time,
          record.expires,
          record.has_mfa};
}

// Most resumptions write nothing: a portal is audited at its first, and the idle time moves in
// steps, so that a session may end up to one step early.
Time Sessions::note_use(const PortalCall& portal, const SessionRecord& record,
                        const x509::Chain& proxy) const {
  const auto now = core_.clock.now();
  const auto visitor = portal.label();
  const bool is_known = std::ranges::count(record.visitors, visitor) > 0;
  const auto pace = std::min<std::chrono::milliseconds>(
      std::chrono::milliseconds(settings_.idle_time) / 10, std::chrono::minutes(1));
  if (is_known && proxy.empty() && now < record.last_used + pace) return record.last_used;
  core_.store.write([&](Transaction& txn) {
    auto current = tables::sessions.find(txn, record.id);
    if (!current || !is_live(txn, *current))
      throw Fault(faults::invalid_session, "The session has ended.");
    current->last_used = now;
    if (!is_known && current->visitors.size() < most_visitors) current->visitors.push_back(visitor);
    tables::sessions.update(txn, *current);
    if (!is_known)
      trail_.record(txn, {"SessionResumed", record.user_id, visitor, session_label(record.id)});
    if (proxy.empty()) return;
    trail_.record(txn, {"ProxyIssued", record.user_id, visitor,
                        fmt::format("{}, until {}.", session_label(record.id),
                                    format_time(proxy.front().not_after()))});
  });
  return now;
}

std::optional<Secret> Sessions::home_assertion(const Secret& token,
                                               const std::string& audience) const {
  const auto record = core_.store.read([&](const Reader& reader) { return live(reader, token); });
  const auto& installation = core_.installation;
  if (!record.sealed_assertion.empty())
    return unseal(installation.sealing_key, home_assertion_purpose, record.sealed_assertion);
  if (record.provider != "local") return std::nullopt;
  // Her identity may be that of a login at another provider, for which this key must not speak.
  const auto account = core_.store.read([&](const Reader& reader) {
    return identity::existing_local_account(reader, record.user_id);
  });
  return Secret(saml::issue_assertion(
      {.person = proof_of(account, identity::Method::session, core_.clock.now()).person,
       .audience = audience},
      installation.asserter, installation.profile.signing_digest(), core_.clock.now()));
}

void Sessions::require_proxy_holder(const Caller& caller) const {
  if (caller.is_anonymous() || std::ranges::count(settings_.proxy_holders, caller.label()) == 0) {
    throw Fault(faults::permission_denied,
                "A session's proxy goes only to a caller whose identity is in sso.proxy_holders.");
  }
}

std::pair<Session, x509::Chain> Sessions::resume_with_proxy(const PortalCall& portal,
                                                            const Secret& token,
                                                            const std::string& public_key) const {
  require_proxy_holder(portal.caller);
  Step step{.proxy_key = identity::acceptable_key(core_, public_key, faults::invalid_request)};
  auto session = resume(portal, token, step);
  if (step.proxy.empty())
    throw Fault(faults::invalid_request, "This server's stack has no credentials plugin.");
  return {std::move(session), std::move(step.proxy)};
}

void Sessions::log_out(const PortalCall& portal, const Secret& token) const {
  end(core_.store.read([&](const Reader& reader) { return live(reader, token); }).id,
      "SessionClosed", portal.label());
}

void Sessions::end(const std::string& id, std::string_view event,
                   const std::string& reporter) const {
  const bool is_pending =
      core_.write({}, {event, dorian::Role::anyone}, [&](Transaction& txn, const identity::Actor&) {
        const auto record = tables::sessions.erase(txn, id);
        if (!record) return false;
        if (record->credential)
          identity::withdraw_session_certificate(core_, txn, record->owner,
                                                 record->credential->serial);
        trail_.record(txn, {event, record->user_id, reporter, session_label(id)});
        return stack_.enqueue(txn, event_of(Hook::logout, *record));
      });
  if (is_pending) stack_.run_pending_session(id);
}

void Sessions::log(const PortalCall& portal, const std::optional<Secret>& token,
                   const std::string& message) const {
  if (!token && portal.caller.is_anonymous())
    throw Fault(faults::permission_denied,
                "A message needs a session's token or a grid credential.");
  if (is_blank(message) || message.size() > longest_message)
    throw Fault(faults::invalid_request, "A message must have from 1 to {} bytes.",
                longest_message);
  core_.store.write([&](Transaction& txn) {
    trail_.record(txn, {"Message", token ? live(txn, *token).user_id : portal.caller.label(),
                        portal.label(), message});
  });
}

std::optional<SessionRecord> Sessions::find(const std::string& id) const {
  return core_.store.read([&](const Reader& reader) { return tables::sessions.find(reader, id); });
}

std::vector<SessionRecord> Sessions::of(const GridIdentity& identity) const {
  auto hers = core_.store.read([&](const Reader& reader) {
    auto all = tables::sessions.of(reader, identity);
    std::erase_if(all, [&](const SessionRecord& each) { return !is_live(reader, each); });
    return all;
  });
  std::ranges::sort(hers, std::greater(), &SessionRecord::opened);
  return hers;
}

void Sessions::end_own(const Caller& caller, const std::string& id) const {
  const auto record = find(id);
  if (!record || record->owner != caller.identity)
    throw Fault(faults::invalid_session, "You have no such session.");
  end(id, "SessionClosed", caller.label());
}

std::int64_t Sessions::count() const {
  return std::ssize(tables::sessions.select(
      core_.store,
      [&](const Reader& reader, const SessionRecord& each) { return is_live(reader, each); }));
}

void Sessions::check_users() const {
  std::set<GridIdentity> checked;
  const auto is_of_directory = [&](const Reader& reader, const SessionRecord& each) {
    return each.provider != "local" && !each.provider.empty() && is_live(reader, each);
  };
  for (const auto& record : tables::sessions.select(core_.store, is_of_directory)) {
    if (checked.insert(record.owner).second)
      stack_.check_user(record.provider, event_of(Hook::resume, record));
  }
}

void Sessions::tidy() const {
  const auto lapsed = tables::sessions.select(
      core_.store,
      [&](const Reader& reader, const SessionRecord& each) { return !is_live(reader, each); });
  for (const auto& record : lapsed) end(record.id, "SessionLapsed", std::string(system_reporter));
}

}  // namespace gaards::sso
