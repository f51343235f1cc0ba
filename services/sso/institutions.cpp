#include "services/sso/institutions.hpp"

#include "model/common/translation.hpp"
#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/federations.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/platform/web/page.hpp"
#include "services/sso/relying_party.hpp"
#include "services/sso/sessions.hpp"

namespace gaards::sso {
namespace {

using identity::IdpRecord;

constexpr Duration arrival_lifetime = std::chrono::minutes(1);
constexpr std::size_t most_choices = 50;
constexpr std::string_view answer_refused = "Your institution's answer is refused";
constexpr std::string_view hidden_category = "http://refeds.org/category/hide-from-discovery";

/// Nothing unless a browser can sign in there now.
std::optional<saml::Entity> reachable(const store::Reader& reader, const IdpRecord& idp, Time now) {
  if (idp.status != dorian::IdpStatus::active) return std::nullopt;
  try {
    auto entity = identity::entity_of(reader, idp, now);
    if (!idp.connection.openid)
      entity.sign_on_url = tables::sign_on_urls.find(reader, idp.id).value_or(entity.sign_on_url);
    container::check_redirect_target(entity.sign_on_url);
    return entity;
  } catch (const Error&) {
    return std::nullopt;
  }
}

using Destination = std::pair<IdpRecord, saml::Entity>;

std::optional<Destination> destination_of(const store::Reader& reader, const std::string& key,
                                          Time now) {
  if (key.size() > saml::longest_entity_id || has_controls(key)) return std::nullopt;
  const auto id = identity::provider_named(reader, key);
  auto idp =
      id ? identity::provider(reader, *id) : identity::provider_with_entity(reader, key, now);
  auto entity = idp ? reachable(reader, *idp, now) : std::nullopt;
  return entity ? std::optional(Destination(std::move(*idp), std::move(*entity))) : std::nullopt;
}

/// A federation's providers choose their own names, so each is shown with its domain.
Institutions::Choice choice_of(const Destination& destination) {
  const auto& [idp, entity] = destination;
  if (idp.connection.federation.empty()) return {idp.name, idp.display_name};
  const auto& place = entity.scopes.empty() ? entity.id : entity.scopes.front();
  return {entity.id,
          entity.display_name.empty() ? place : fmt::format("{} ({})", entity.display_name, place)};
}

}  // namespace

void Institutions::set(const Caller& caller, const Institution& institution) const {
  const auto& url = institution.sign_on_url;
  faults::in_own_faults([&] {
    core_.write(caller, {"setInstitution", dorian::Role::federation_admin},
                [&](store::Transaction& txn, const identity::Actor&) {
                  const auto id = identity::provider_named(txn, institution.name);
                  if (!id)
                    throw Fault(faults::invalid_request, "There is no identity provider {}.",
                                quote(institution.name));
                  if (url)
                    or_fault(faults::invalid_request, "The address is refused", [&] {
                      if (identity::provider(txn, *id).connection.openid)
                        throw Error("an OpenID provider's is discovered");
                      container::check_redirect_target(*url);
                    });
                  url ? tables::sign_on_urls.put(txn, *url, *id)
                      : tables::sign_on_urls.erase(txn, *id);
                  trail_.record(txn, {"InstitutionSet", institution.name, caller.label(),
                                      url.value_or("No address of its own to sign in at.")});
                });
  });
}

std::optional<std::string> Institutions::sign_on_url(std::int64_t idp_id) const {
  return core_.store.read(
      [&](const store::Reader& reader) { return tables::sign_on_urls.find(reader, idp_id); });
}

std::vector<Institution> Institutions::list() const {
  return core_.store.read([&](const store::Reader& reader) {
    std::vector<Institution> found;
    for (const auto& idp : identity::providers(reader)) {
      if (const auto entity = reachable(reader, idp, core_.clock.now()))
        found.push_back({idp.name, entity->sign_on_url});
    }
    return found;
  });
}

Institutions::Found Institutions::search(const std::string& words,
                                         const std::string& last_choice) const {
  const auto now = core_.clock.now();
  Found found;
  const auto offer = [&](const std::optional<Destination>& destination) {
    if (!destination) return;
    const auto choice = choice_of(*destination);
    if (std::ranges::count(found.choices, choice.key, &Choice::key) == 0)
      found.choices.push_back(choice);
  };
  if (core_.fetch_entity) core_.fetch_entity(words);
  const auto federations = core_.store.read([&](const store::Reader& reader) {
    offer(destination_of(reader, words.empty() ? last_choice : words, now));
    for (const auto& idp : identity::providers(reader)) {
      auto entity = idp.connection.federation.empty() ? reachable(reader, idp, now) : std::nullopt;
      if (!entity) continue;
      entity->display_name = idp.display_name + " " + idp.name;
      if (identity::matches_words(*entity, words)) offer(Destination(idp, *entity));
    }
    return identity::federations(reader);
  });
  const auto chosen = std::ssize(found.choices);
  for (const auto& federation : federations) {
    const auto entities = identity::list_entities(
        core_.store, federation.name, most_choices + 1,
        [&](const store::Reader&, const saml::Entity& each) {
          return federation.admits(each, now) &&
                 std::ranges::count(each.categories, hidden_category) == 0 &&
                 identity::matches_words(each, words);
        });
    // The first few of thousands would be of no use to her.
    const bool are_many = entities.size() > most_choices;
    found.has_more |= are_many || (federation.is_mdq && words.empty());
    if (are_many && words.empty()) continue;
    core_.store.read([&](const store::Reader& reader) {
      for (const auto& each : std::span(entities).first(std::min(entities.size(), most_choices)))
        offer(destination_of(reader, each.id, now));
    });
  }
  std::ranges::sort(found.choices.begin() + chosen, found.choices.end(), {}, &Choice::label);
  return found;
}

std::string Institutions::request_url(const std::string& key, const Attempt& attempt) const {
  if (core_.fetch_entity) core_.fetch_entity(key);
  const auto found = core_.store.read(
      [&](const store::Reader& reader) { return destination_of(reader, key, core_.clock.now()); });
  if (!found) throw Fault(faults::invalid_request, "One cannot sign in at {}.", quote(key));
  const auto& [idp, entity] = *found;
  return idp.connection.openid ? authorisation_url(federation_, idp, attempt)
                               : saml.request_url(entity, idp.connection.mfa, attempt);
}

Secret Institutions::receive(const std::string& response) const {
  const auto message = or_fault(faults::permission_denied, answer_refused, [&] {
    saml::Response read(Secret(from_base64(response)).reveal(), core_.installation.profile);
    if (!read.destination().empty() && read.destination() != saml.consumer_url)
      throw Error("it is addressed to {}", quote(read.destination()));
    return read;
  });
  Secret text;
  const auto accepted = identity::accept_response(
      core_, message, saml.entity_id, [&] { return saml.credential().key; }, text);
  auto code = new_token();
  core_.store.write([&](store::Transaction& txn) {
    const auto& claims = accepted.claims;
    const auto now = core_.clock.now();
    const bool is_suspended =
        accepted.idp.status != dorian::IdpStatus::active;  // She is told so next.
    if (claims.recipient != saml.consumer_url || claims.in_response_to.empty() ||
        (!is_suspended && !reachable(txn, accepted.idp, now)))
      throw Fault(faults::permission_denied,
                  "The assertion does not answer a request of this server's.");
    identity::spend_on(txn, accepted, "");
    tables::arrivals.add(
        txn,
        {{.id = id_of(code), .expires = now + arrival_lifetime},
         accepted.idp.id,
         accepted.person,
         text.empty() ? "" : seal(core_.installation.sealing_key, home_assertion_purpose, text),
         claims.in_response_to,
         claims.issued,
         accepted.asserted});
  });
  return code;
}

Arrival Institutions::take(const Secret& code, const Attempt& attempt) const {
  const auto arrival = core_.store.write(
      [&](store::Transaction& txn) { return tables::arrivals.erase(txn, id_of(code)); });
  if (!arrival || arrival->request_id != attempt.request_id() ||
      core_.clock.now() >= arrival->expires)
    throw Fault(faults::permission_denied,
                "This sign-in has expired, or was begun in another browser. Start again.");
  return *arrival;
}

Arrival Institutions::redeem(const std::string& name, const container::Form& answer,
                             const Attempt& attempt) const {
  const auto found = core_.store.read(
      [&](const store::Reader& reader) { return destination_of(reader, name, core_.clock.now()); });
  if (!found || !found->first.connection.openid)
    throw Fault(faults::invalid_request, "One cannot sign in at {}.", quote(name));
  auto proof = or_fault(faults::permission_denied, answer_refused,
                        [&] { return redeem_code(federation_, found->first, answer, attempt); });
  return {{}, proof.idp_id, std::move(proof.person), "", "", proof.time, std::move(proof.asserted)};
}

void Institutions::tidy() const { tables::arrivals.erase_expired(core_.store, core_.clock.now()); }

}  // namespace gaards::sso
