#include "services/cds/delegating.hpp"

#include <algorithm>
#include <map>

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/issue.hpp"
#include "services/cds/management.hpp"

namespace gaards::cds {
namespace {

constexpr std::size_t most_parties = 1000;
constexpr Duration least_time_left{5};

std::string key_purpose(std::int64_t id) { return fmt::format("the key of delegation {}", id); }

x509::Key kept_key(const Core& core, const std::string& sealed, std::int64_t id) {
  return x509::Bundle::parse_with_keys(unseal(core.sealing_key, key_purpose(id), sealed).reveal(),
                                       {})
      .keys.at(0);
}

x509::Chain parse_chain(const ChainText& texts) {
  x509::Chain chain;
  std::ranges::transform(texts, std::back_inserter(chain), x509::Certificate::parse);
  return chain;
}

void check_key_length(const Core& core, int bits) {
  if (bits == 1024) {
    or_fault(delegation_fault, "Ask for a key of 2048 bits or more",
             [&] { core.profile.require_legacy("an RSA-1024 key"); });
  } else if (bits != 2048 && bits != 3072 && bits != 4096) {
    throw Fault(delegation_fault, "A key of {} bits is not offered. Ask for 2048, 3072 or 4096.",
                bits);
  }
}

void check_terms(const Core& core, const Terms& terms) {
  if (!terms.lifetime)
    throw Fault(delegation_fault, "Say how long each proxy that a delegate gets may last.");
  if (std::min({terms.lifetime->hours, terms.lifetime->minutes, terms.lifetime->seconds}) < 0)
    throw Fault(delegation_fault, "The lifetime of delegated proxies cannot be negative.");
  if (terms.path_length < 0 || terms.path_length > core.settings.path_length) {
    throw Fault(delegation_fault, "Give a path length from 0 to {}, which is this service's limit.",
                core.settings.path_length);
  }
}

void check_policy(const Core& core, const Caller& caller, const Policy& policy) {
  if (policy.kind == PolicyKind::group) {
    if (is_blank(policy.grouper_url) || is_blank(policy.group))
      throw Error("it needs a Grid Grouper's address and a group's name");
    return core.groups.require_usable(caller, policy.grouper_url, grouper::GroupName(policy.group));
  }
  if (policy.parties.empty() || policy.parties.size() > most_parties)
    throw Error("it must name from 1 to {} parties", most_parties);
  for (const auto& party : policy.parties) check_grid_identity(party.str());
}

bool admits(const Core& core, const Policy& policy, const Caller& caller) {
  if (policy.kind != PolicyKind::group)
    return std::ranges::any_of(policy.parties, [&](const GridIdentity& party) {
      return x509::usual_spelling(party.str()) == caller.identity.str();
    });
  return in_context("the group policy failed", [&] {
    return core.groups.satisfies(policy.grouper_url, caller.identity,
                                 {.queries = {{grouper::GroupName(policy.group)}}});
  });
}

Delegation awaiting_approval(const Core& core, const Reader& reader, const Caller& caller,
                             std::int64_t id) {
  auto delegation = existing(reader, id, delegation_fault);
  if (delegation.owner != caller.identity)
    throw Fault(
        delegation_fault,
        "Someone else began this delegation. Approve it with the credential that began it.");
  if (delegation.status != Status::pending) {
    throw Fault(delegation_fault,
                "This delegation is {}, and no longer waits for approval. Begin a new one.",
                name_of(delegation.status));
  }
  if (core.clock.now() > delegation.initiated + approval_window) {
    throw Fault(delegation_fault,
                "A delegation must be approved within {} of its start. Begin a new one.",
                format_duration(approval_window));
  }
  return delegation;
}

/// Each proxy must leave room for those below it, for the one that we issue, and for its followers.
void check_proxies(const x509::Chain& chain, int issued_path_length) {
  for (std::int64_t below = 0; const auto& certificate : chain) {
    const auto proxy = or_fault(delegation_fault, "The chain is refused",
                                [&] { return x509::read_proxy_info(certificate); });
    if (!proxy && below > 0) return;
    if (!proxy || proxy->format != x509::ProxyFormat::rfc3820 ||
        proxy->rights != x509::ProxyRights::full)
      throw Fault(delegation_fault, "Only a full RFC 3820 proxy can be delegated.");
    if (proxy->path_length && *proxy->path_length <= issued_path_length + below)
      throw Fault(delegation_fault,
                  "A proxy in the chain allows too few proxies below it. Sign with a longer path "
                  "length, or ask for a shorter one.");
    ++below;
  }
}

x509::Chain checked_chain(const Core& core, const Delegation& delegation, const x509::Key& key,
                          const ChainText& texts) {
  if (texts.empty())
    throw Fault(delegation_fault,
                "The chain is empty. Send the signed proxy, and then its issuers.");
  if (texts.size() > x509::longest_chain)
    throw Fault(delegation_fault, "The chain is longer than the limit of {}.", x509::longest_chain);
  auto chain = or_fault(internal_fault, "The certificate chain cannot be read",
                        [&] { return parse_chain(texts); });
  if (chain.size() < 2)
    throw Fault(delegation_fault, "The chain has only the proxy. Send its issuers after it.");
  if (chain.front().public_key() != key) {
    throw Fault(delegation_fault,
                "The proxy is for another key. Sign the one that initiateDelegation returned.");
  }
  check_proxies(chain, delegation.terms.path_length);
  const auto verdict = core.judge(chain);
  if (!verdict.valid)
    throw Fault(delegation_fault, "The chain is refused: {}. Log in again, and delegate anew.",
                verdict.reason);
  if (verdict.identity != delegation.owner) {
    throw Fault(delegation_fault, "The proxy is {}'s. You can delegate only your own credential.",
                verdict.identity.str());
  }
  return chain;
}

/// Globus's clients know this by its text alone.
Fault no_such_resource() {
  return {bad_request,
          "org.globus.wsrf.NoSuchResourceException: no live delegation has the "
          "DelegatedCredentialKey in this request's header."};
}

x509::Key delegates_key(const Core& core, const std::string& pem) {
  auto key = or_fault(internal_fault, "The public key is refused", [&] {
    auto parsed = x509::Key::parse_public(pem);
    if (parsed.kind() != x509::Key::Kind::rsa || !parsed.is_sound())
      throw Error("it is not a sound RSA key");
    return parsed;
  });
  check_key_length(core, key.bits());
  return key;
}

x509::Certificate sign_proxy(const Core& core, const Delegation& delegation,
                             const std::string& sealed_key, const x509::Key& key) {
  const auto now = core.clock.now();
  const auto left = std::chrono::floor<Duration>(delegation.expires - now) - least_time_left;
  if (left <= Duration()) {
    throw Fault(delegation_fault,
                "This delegation ends within seconds. Ask its owner to delegate again.");
  }
  const x509::Credential signer{parse_chain(delegation.chain),
                                kept_key(core, sealed_key, delegation.id)};
  if (const auto verdict = core.judge(signer.chain); !verdict.valid)
    throw Fault(delegation_fault, "The delegated credential is no longer valid: {}",
                verdict.reason);
  const auto wanted = delegation.terms.lifetime.value().total();
  return x509::issue_proxy(
      signer, key, now,
      std::min({wanted > Duration() ? wanted : left, left, core.settings.lifetime}),
      std::min(delegation.terms.path_length, core.settings.path_length),
      core.profile.signing_digest());
}

}  // namespace

std::pair<std::int64_t, std::string> initiate(const Core& core, const Caller& caller,
                                              const Terms& terms, int key_bits) {
  if (terms.policy.kind == PolicyKind::unknown)
    throw Fault(invalid_policy,
                "The policy must be an IdentityDelegationPolicy or a GroupDelegationPolicy.");
  check_key_length(core, key_bits);
  check_terms(core, terms);
  or_fault(invalid_policy, "The policy is refused",
           [&] { check_policy(core, caller, terms.policy); });
  // Also before the key is made, which is the costly part.
  core.store.write([&](Transaction& txn) { make_room(core, txn, caller.identity); });
  const auto key = x509::Key::generate_rsa(key_bits);
  return core.store.write([&](Transaction& txn) {
    make_room(core, txn, caller.identity);
    const auto id = tables::ids.next(txn);
    tables::delegations.put(txn, {id, caller.identity, Status::pending, terms, core.clock.now()},
                            id);
    tables::owned_by.put(txn, id, caller.identity, id);
    tables::sealed_keys.put(txn, seal(core.sealing_key, key_purpose(id), key.private_pem()), id);
    core.audit(txn, EventType::initiated, id, caller, "For " + describe(terms.policy) + ".");
    return std::pair(id, key.public_pem());
  });
}

Reference approve(const Core& core, const Caller& caller, std::int64_t id, const ChainText& chain) {
  const auto [pending, sealed] = core.store.read([&](const Reader& reader) {
    auto found = awaiting_approval(core, reader, caller, id);
    return std::pair(std::move(found), tables::sealed_keys.get(reader, id));
  });
  const x509::Credential credential{checked_chain(core, pending, kept_key(core, sealed, id), chain),
                                    {}};
  core.store.write([&](Transaction& txn) {
    auto delegation = awaiting_approval(core, txn, caller, id);
    delegation.status = Status::approved;
    delegation.approved = core.clock.now();
    delegation.expires = credential.not_after();
    for (const auto& certificate : credential.chain) delegation.chain.push_back(certificate.pem());
    tables::delegations.put(txn, delegation, id);
    core.audit(txn, EventType::approved, id, caller,
               "Until " + format_time(delegation.expires) + ".");
  });
  return {core.resource_url, id};
}

ChainText issue(const Core& core, const Caller& caller, std::optional<std::int64_t> id,
                const std::string& public_key) {
  const auto [delegation, sealed] = core.store.read([&](const Reader& reader) {
    return std::pair(tables::delegations.find(reader, id.value_or(0)),
                     tables::sealed_keys.find(reader, id.value_or(0)));
  });
  if (!delegation) throw no_such_resource();
  try {
    if (!admits(core, delegation->terms.policy, caller))
      throw Fault(permission_denied,
                  "This delegation's policy does not name you. Ask its owner for one that does.");
    if (!core.is_live(*delegation) || !sealed) throw no_such_resource();
    const auto proxy = sign_proxy(core, *delegation, *sealed, delegates_key(core, public_key));
    core.store.write([&](Transaction& txn) {
      const auto current = tables::delegations.find(txn, *id);
      if (!current || !core.is_live(*current)) throw no_such_resource();
      core.audit(txn, EventType::issued, *id, caller,
                 "Until " + format_time(proxy.not_after()) + ".");
    });
    auto chain = delegation->chain;
    chain.insert(chain.begin(), proxy.pem());
    return chain;
  } catch (const Fault& fault) {
    core.store.write(
        [&](Transaction& txn) { core.audit(txn, EventType::denied, *id, caller, fault.what()); });
    throw;
  }
}

std::vector<Offer> offers(const Core& core, const Caller& caller,
                          const std::optional<GridIdentity>& owner) {
  const auto live = core.store.read([&](const Reader& reader) {
    return tables::delegations.select(reader, [&](const Delegation& each) {
      return core.is_live(each) && (!owner || owner->empty() || each.owner == owner);
    });
  });
  std::map<std::pair<std::string, std::string>, bool> is_member;
  std::vector<Offer> found;
  for (const auto& each : live) {
    const auto& policy = each.terms.policy;
    const auto [known, is_new] = is_member.try_emplace({policy.grouper_url, policy.group});
    try {
      if (is_new || policy.kind != PolicyKind::group) known->second = admits(core, policy, caller);
    } catch (const Error&) {
      known->second = false;
    }
    if (known->second)
      found.push_back({{core.resource_url, each.id},
                       each.owner,
                       each.terms.path_length,
                       each.expires,
                       each.terms.lifetime});
  }
  return found;
}

}  // namespace gaards::cds
