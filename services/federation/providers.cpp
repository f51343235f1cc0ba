#include "services/federation/providers.hpp"

#include "gsi/base/bytes.hpp"
#include "model/common/url.hpp"
#include "services/core/identity/federations.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/federation/federations.hpp"
#include "services/federation/sources.hpp"
#include "services/platform/log.hpp"

namespace gaards::federation {
namespace {

using identity::IdpRecord;

constexpr std::string_view provider_refused = "The identity provider is refused";

saml::Entity chosen_entity(saml::Metadata metadata, const std::string& id) {
  auto& all = metadata.entities;
  if (!id.empty()) std::erase_if(all, [&](const saml::Entity& each) { return each.id != id; });
  if (all.size() > 1)
    throw Error(at_field("entity id"),
                "it has {} providers; give the entity id of one, or add it as a federation",
                all.size());
  if (all.empty())
    throw Error("it has no SAML 2.0 identity provider{}{}", id.empty() ? "" : " " + quote(id),
                metadata.problems.empty() ? "" : "; at " + metadata.problems.front());
  return ending_by(std::move(all.front()), metadata.valid_until);
}

void take_metadata(const Core& core, identity::Connection& connection, const Connection& given) {
  if (!given.certificates.empty())
    connection.metadata_signers = pem_texts(parse_signers(given.certificates));
  if (given.metadata || given.metadata_url)
    connection.metadata_url = given.metadata_url.value_or("");
  const auto& url = connection.metadata_url;
  const auto& signers = connection.metadata_signers;
  if (!url.empty()) check_source(url, !signers.empty());
  if (url.empty() && !given.metadata) {
    if (given.certificates.empty() &&
        given.entity_id.value_or(connection.entity.id) == connection.entity.id &&
        connection.is_from_metadata)
      return;
    throw Error(at_field("metadata"),
                "give it new metadata, which its keys and entity id come from");
  }
  connection.entity = with_reason(at_field(given.metadata ? "metadata" : "address"), [&] {
    return in_context("its metadata", [&] {
      return chosen_entity(given.metadata
                               ? saml::read_metadata(*given.metadata, parse_signers(signers),
                                                     core.people.clock.now())
                               : fetch_metadata(core, url, signers),
                           given.entity_id.value_or(connection.entity.id));
    });
  });
  connection.is_from_metadata = true;
  connection.federation.clear();
}

void take_federation(const Core& core, identity::Connection& connection, const Connection& given) {
  const auto name = given.federation.value_or(connection.federation);
  const auto id = given.entity_id.value_or(connection.entity.id);
  if (!given.certificates.empty()) throw Error("its keys come from its federation");
  if (name == connection.federation && id == connection.entity.id) return;
  identity::check_text("federation", name);
  if (id.empty() || has_controls(id))
    throw Error(at_field("entity id"), "its entity id is missing");
  query_entity(core, id);
  connection = core.people.store.read([&](const Reader& reader) -> identity::Connection {
    const auto federation = identity::find_federation(reader, name);
    auto entity = identity::stored_entity(reader, name, id);
    if (!federation || !entity || !federation->admits(*entity, core.people.clock.now()))
      throw Error(at_field("entity id"), "the federation {} has no provider {}", quote(name),
                  quote(id));
    return {.entity = std::move(*entity),
            .is_from_metadata = true,
            .federation = federation->name,
            .mfa = connection.mfa};
  });
}

void take_openid(const Core& core, identity::Connection& connection, const Connection& given) {
  if (connection.openid && given.issuer.value_or(connection.entity.id) != connection.entity.id)
    throw Error(at_field("issuer"),
                "its issuer cannot change: a user is the pair of that and her subject");
  if (given.metadata || given.metadata_url || given.federation || given.entity_id ||
      !given.certificates.empty())
    throw Error("an OpenID provider has no metadata, federation, entity id or certificate");
  auto& client = connection.openid ? *connection.openid : connection.openid.emplace();
  connection.entity.id = given.issuer.value_or(connection.entity.id);
  client.id = given.client_id.value_or(client.id);
  identity::check_text("client id", client.id);
  if (given.scope) {
    identity::check_text("scope", *given.scope);
    client.scope = std::ranges::count(split(*given.scope, ' '), "openid") > 0
                       ? *given.scope
                       : "openid " + *given.scope;
  }
  if (const auto& secret = given.client_secret)
    client.sealed_secret = secret->empty() ? ""
                                           : seal(core.people.installation.sealing_key,
                                                  identity::client_secret_purpose, *secret);
  with_reason(at_field("issuer"), [&] { discover(core, connection); });
}

void take_certificates(identity::Connection& connection, const Connection& given) {
  connection.entity.id = trim(given.entity_id.value_or(connection.entity.id));
  if (given.certificates.empty()) return;
  connection.entity.certificates.clear();
  for (const auto& each : with_reason(at_field("certificate"), [&] {
         return identity::signers_in(join(given.certificates, "\n"));
       }))
    connection.entity.certificates.push_back(to_base64(each.der()));
}

identity::Connection connected(const Core& core, identity::Connection connection,
                               const Connection& given) {
  if (given.metadata && given.metadata_url)
    throw Error("give its metadata or that's address, and not both");
  const bool has_metadata = given.metadata || given.metadata_url;
  if (given.issuer || connection.openid) {
    take_openid(core, connection, given);
  } else if (given.client_id || given.client_secret || given.scope) {
    throw Error(at_field("issuer"),
                "only an OpenID provider has a client and a scope, and its issuer is missing");
  } else if (!has_metadata && (given.federation || !connection.federation.empty())) {
    take_federation(core, connection, given);
  } else if (has_metadata || connection.is_from_metadata) {
    take_metadata(core, connection, given);
  } else {
    take_certificates(connection, given);
  }
  connection.mfa = given.mfa.value_or(connection.mfa);
  connection.problem.clear();
  return connection;
}

/// caGrid's clients need one of every provider. Its key is thrown away.
std::string nominal_certificate(Time now) {
  return ca::make_self_signed({.subject = x509::Name::parse("/CN=OpenID provider"),
                               .not_after = now + std::chrono::days(36500)},
                              Digest::sha256, now)
      .certificate()
      .pem();
}

void fill_in_defaults(dorian::TrustedIdp& idp, const identity::Connection& connection) {
  const auto usual = identity::usual_provider();
  if (is_blank(idp.display_name))
    idp.display_name = identity::display_name_for(connection.entity, idp.name);
  if (!idp.status) idp.status = usual.status;
  if (idp.policy_class.empty()) idp.policy_class = usual.policy_class;
  if (idp.methods.empty()) idp.methods = usual.methods;
  auto& named = idp.attributes;
  for (auto* each : {&named.user_id, &named.first_name, &named.last_name, &named.email}) {
    if (each->name.empty()) *each = usual.attributes.user_id;
  }
}

}  // namespace

std::string Core::redirect_url(const std::string& provider) const {
  return fmt::format("{}{}{}", origin, openid_return_path, percent_encoded(provider));
}

IdpRecord add_provider(const Core& core, const Caller& caller, dorian::TrustedIdp idp,
                       const Connection& given) {
  core.people.require(caller, rule("addProvider"));
  const auto connection = or_fault(faults::invalid_request, provider_refused, [&] {
    identity::check_idp_name(std::string(trim(idp.name)));
    return connected(core, {}, given);
  });
  if (connection.openid) idp.certificate = nominal_certificate(core.people.clock.now());
  fill_in_defaults(idp, connection);
  return core.dorian.idps.add(caller, idp, connection);
}

void update_provider(const Core& core, const Caller& caller, const dorian::TrustedIdp& idp,
                     const Connection& given) {
  const auto stored = core.people.read(caller, rule("updateProvider"),
                                       [&](const Reader& reader, const identity::Actor&) {
                                         return identity::existing_idp(reader, idp.id).connection;
                                       });
  core.dorian.idps.update(caller, idp, or_fault(faults::invalid_request, provider_refused, [&] {
                            if (given.issuer && !stored.openid)
                              throw Error(at_field("issuer"),
                                          "a SAML provider cannot become an OpenID one");
                            return connected(core, stored, given);
                          }));
}

ProviderStatus provider_status(const Core& core, const Caller& caller, const std::string& name) {
  return core.people.read(
      caller, rule("getProvider"), [&](const Reader& reader, const identity::Actor&) {
        const auto id = identity::provider_named(reader, name);
        if (!id)
          throw Fault(faults::invalid_request, "There is no identity provider {}.", quote(name));
        const auto idp = identity::provider(reader, *id);
        const auto& connection = idp.connection;
        ProviderStatus status{.name = idp.name,
                              .protocol = connection.openid ? "OpenID Connect" : "SAML",
                              .entity_id = connection.entity.id,
                              .federation = connection.federation,
                              .metadata_url = connection.metadata_url,
                              .mfa = connection.mfa,
                              .problem = connection.problem};
        auto entity = connection.entity;
        try {
          entity = identity::entity_of(reader, idp, core.people.clock.now());
        } catch (const Error& error) {
          status.problem = error.what();
        }
        status.certificates =
            pem_texts(connection.is_from_metadata ? identity::certificates_of(entity)
                                                  : identity::certificates_of(idp));
        status.scopes = entity.scopes;
        status.scopes.insert(status.scopes.end(), entity.scope_patterns.begin(),
                             entity.scope_patterns.end());
        status.sign_on_url = entity.sign_on_url;
        status.valid_until = entity.valid_until;
        if (const auto& client = connection.openid) {
          status.client_id = client->id;
          status.redirect_url = core.redirect_url(idp.name);
          status.scopes = {client->scope};
        }
        return status;
      });
}

void refresh_providers(const Core& core) {
  for (const auto& idp : core.people.store.read(identity::providers)) {
    if (!idp.connection.openid && idp.connection.metadata_url.empty()) continue;
    try {
      core.dorian.idps.renew(idp, connected(core, idp.connection, {}));
    } catch (const Error& error) {
      log::write(log::Level::warning, "cannot refresh the provider {}: {}", quote(idp.name),
                 error.what());
      auto kept = idp.connection;
      kept.problem = printable(error.what());
      core.dorian.idps.renew(idp, kept);
    }
  }
}

}  // namespace gaards::federation
