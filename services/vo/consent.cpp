#include "services/vo/consent.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "services/vo/grants.hpp"

namespace gaards::vo {
namespace {

using GrantSecrets = identity::Secrets<GrantSecret>;

/// It starts with its grant's id, by which its user can withdraw it.
Secret new_secret(store::Transaction& txn, const GrantSecrets& kind, const GrantRecord& grant,
                  std::string& id) {
  Secret secret(grant.id + identity::new_token().reveal());
  id = identity::id_of(secret);
  kind.add(txn, GrantSecret::of(grant, id));
  return secret;
}

std::optional<GrantRecord> grant_with(const store::Reader& reader, const Caller& caller,
                                      const std::string& vo, const Secret& secret,
                                      const GrantSecrets& kind) {
  const auto held = kind.find(reader, identity::id_of(secret));
  auto grant = held ? tables::grants.find(reader, held->grant) : std::nullopt;
  return grant && grant->vo == vo && grant->holder == caller.identity ? grant : std::nullopt;
}

bool proves(const Secret& verifier, const std::string& challenge) {
  const auto digest = to_base64url(sha256(verifier.reveal()));
  return verifier.reveal().size() >= 43 && verifier.reveal().size() <= 128 && digest == challenge;
}

Scope on_offer(Scope attributes, const ConsentRequest& request, bool has_home_assertion) {
  attributes.emplace_back("credential");
  if (has_home_assertion && has(request.scope, "credential")) attributes.emplace_back("home");
  return narrowed(attributes, request.scope);
}

}  // namespace

Gateway require_redirect(const store::Reader& reader, const ConsentRequest& request) {
  open_organisation(reader, request.vo);
  auto gateway = tables::gateways.find(reader, request.vo, request.gateway);
  if (!gateway)
    throw Fault(faults::invalid_request, "The site that sent you here is not a gateway of {}.",
                request.vo);
  if (!has(gateway->redirects, request.redirect))
    throw Fault(faults::invalid_request,
                "The address to send you back to is not one that {} has registered.",
                gateway->name);
  return std::move(*gateway);
}

ConsentOffer offer(const Core& core, const Caller& user, const ConsentRequest& request,
                   bool has_home_assertion) {
  return core.read([&](View& view) {
    ConsentOffer made{open_organisation(view.reader, request.vo).description,
                      require_redirect(view.reader, request)};
    try {
      made.scope = on_offer(
          draft_grant(core, view, request.vo, made.gateway, user.identity, user.has_mfa_session)
              .scope,
          request, has_home_assertion);
    } catch (const Fault& fault) {
      made.objection = fault.what();
      made.needs_mfa = fault.is_because(reasons::needs_mfa);
    }
    return made;
  });
}

Secret approve(const Core& core, const Caller& user, const ConsentRequest& request,
               const Scope& approved, Duration lifetime,
               const std::optional<Secret>& home_assertion) {
  return core.write([&](Edit& edit) {
    auto grant = draft_grant(core, edit, request.vo, require_redirect(edit.txn, request),
                             user.identity, user.has_mfa_session);
    grant.scope = on_offer(grant.scope, request, home_assertion.has_value());
    std::erase_if(grant.scope, [&](const std::string& entry) {
      return !has(approved, entry) || (entry == "home" && !has(approved, "credential"));
    });
    grant.expires = std::min<Time>(
        grant.expires, grant.given + std::clamp(lifetime, Duration(1), core.settings.lifetime));
    if (has(grant.scope, "home"))
      grant.sealed_home = seal(core.dorian.installation.sealing_key, grant.id, *home_assertion);
    auto code = new_secret(edit.txn, tables::codes, grant, grant.code);
    grant.challenge = request.challenge;
    grant.redirect = request.redirect;
    store_grant(core, edit, grant);
    return code;
  });
}

std::pair<Secret, Grant> redeem(const Core& core, const Caller& caller, const std::string& vo,
                                const Redemption& redemption) {
  bool has_ended = false;
  const auto redeemed = core.write([&](Edit& edit) -> std::optional<std::pair<Secret, Grant>> {
    const auto gateway = tables::gateways.find(edit.txn, vo, redemption.gateway);
    if (!gateway || gateway->identity != caller.identity)
      throw Fault(oauth_error("invalid_client"),
                  "The client_id is not registered for this connection's credential.");
    auto grant = grant_with(edit.txn, caller, vo, redemption.code, tables::codes);
    if (!grant || objection_to(core, edit, *grant)) return std::nullopt;
    has_ended = !grant->token.empty() || grant->redirect != redemption.redirect ||
                !proves(redemption.verifier, grant->challenge);
    if (has_ended) {
      end_grant(core, edit, *grant, caller.label(),
                "Its code was used twice, or without its verifier or address.");
      return std::nullopt;
    }
    auto token = new_secret(edit.txn, tables::tokens, *grant, grant->token);
    tables::grants.put(edit.txn, *grant, grant->id);
    return std::pair<Secret, Grant>(std::move(token), *grant);
  });
  if (has_ended && core.on_revocation) core.on_revocation();
  if (!redeemed)
    throw Fault(oauth_error("invalid_grant"),
                "The code is wrong, used or expired, or does not go with this request.");
  return *redeemed;
}

GrantRecord grant_of_token(const Core& core, View& view, const Caller& caller,
                           const std::string& vo, const Secret& token) {
  auto grant = grant_with(view.reader, caller, vo, token, tables::tokens);
  if (!grant || objection_to(core, view, *grant))
    throw Fault(faults::permission_denied,
                "The access token is not yours for this organisation, or its grant has ended.");
  return std::move(*grant);
}

void give_up(const Core& core, const Caller& caller, const std::string& vo, const Secret& token) {
  core.write([&](Edit& edit) {
    if (const auto grant = grant_with(edit.txn, caller, vo, token, tables::tokens))
      end_grant(core, edit, *grant, caller.label(), "The gateway gave it up.");
  });
  if (core.on_revocation) core.on_revocation();
}

}  // namespace gaards::vo
