#include "services/sso/institutions.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/xml/escape.hpp"
#include "model/common/url.hpp"
#include "services/core/identity/acceptance.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/platform/web/page.hpp"
#include "services/sso/sessions.hpp"
#include "services/sso/translation.hpp"

namespace gaards::sso {
namespace {

constexpr std::string_view protocol_space = "urn:oasis:names:tc:SAML:2.0:protocol";
constexpr std::string_view post_binding = "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-POST";
constexpr Duration arrival_lifetime = std::chrono::minutes(1);

/// The binding demands DEFLATE, and one stored block is that (RFC 1951 section 3.2.4).
std::string as_stored_block(const std::string& bytes) {
  const auto low = static_cast<char>(bytes.size());
  const auto high = static_cast<char>(bytes.size() >> 8);
  return std::string{1, low, high, static_cast<char>(~low), static_cast<char>(~high)} + bytes;
}

/// Nothing else of a response is believed, since only its assertion need be signed.
std::string assertion_in(const std::string& response) {
  const auto document =
      xml::Document::parse(from_base64(response), {.depth = 40, .elements = 5000});
  const auto root = document.root();
  if (!root.is(protocol_space, "Response")) throw Error("it is not a SAML 2.0 Response");
  if (root.child(protocol_space, "Status").child(protocol_space, "StatusCode").attribute("Value") !=
      "urn:oasis:names:tc:SAML:2.0:status:Success") {
    throw Error("it says that you were not signed in");
  }
  const auto assertions = root.children(saml::version2_space, "Assertion");
  if (assertions.size() != 1) throw Error("it must hold one assertion, signed and not encrypted");
  return assertions.front().standalone();
}

}  // namespace

Institutions::Institutions(const identity::Core& core, const audit::Trail& trail,
                           const std::string& origin)
    : core_(core),
      trail_(trail),
      entity_id_(fmt::format("{}{}/metadata", origin, login_path)),
      consumer_url_(fmt::format("{}{}/saml", origin, login_path)) {}

void Institutions::set(const Caller& caller, const Institution& institution) const {
  const auto& url = institution.sign_on_url;
  in_own_faults([&] {
    core_.write(caller, {"setInstitution", dorian::Role::federation_admin},
                [&](store::Transaction& txn, const identity::Actor&) {
                  const auto id = identity::provider_named(txn, institution.name);
                  if (!id)
                    throw Fault(faults::invalid_request, "There is no identity provider {}.",
                                quote(institution.name));
                  if (url)
                    or_fault(faults::invalid_request, "The address is refused",
                             [&] { container::check_redirect_target(*url); });
                  url ? tables::sign_on_urls.put(txn, *url, *id)
                      : tables::sign_on_urls.erase(txn, *id);
                  trail_.record(txn, {"InstitutionSet", institution.name, caller.label(),
                                      url.value_or("No sign-on by browser.")});
                });
  });
}

std::vector<Institution> Institutions::list() const {
  return core_.store.read([](const store::Reader& reader) {
    std::vector<Institution> found;
    for (const auto& idp : identity::providers(reader)) {
      auto url = tables::sign_on_urls.find(reader, idp.id);
      if (url && idp.status == dorian::IdpStatus::active)
        found.push_back({idp.name, std::move(url)});
    }
    return found;
  });
}

std::optional<std::string> Institutions::sign_on_url(std::int64_t idp_id) const {
  return core_.store.read(
      [&](const store::Reader& reader) { return tables::sign_on_urls.find(reader, idp_id); });
}

std::string Institutions::metadata() const {
  return fmt::format(
      R"(<EntityDescriptor xmlns="urn:oasis:names:tc:SAML:2.0:metadata" entityID="{}">)"
      R"(<SPSSODescriptor protocolSupportEnumeration="{}" WantAssertionsSigned="true">)"
      R"(<AssertionConsumerService Binding="{}" Location="{}" index="0"/></SPSSODescriptor></EntityDescriptor>)"
      "\n",
      xml::escape(entity_id_), protocol_space, post_binding, xml::escape(consumer_url_));
}

std::string Institutions::request_url(const std::string& name,
                                      const std::string& request_id) const {
  const auto all = list();
  const auto found = std::ranges::find(all, name, &Institution::name);
  if (found == all.end())
    throw Fault(faults::invalid_request, "One cannot sign in at {}.", quote(name));
  const auto request = fmt::format(
      R"(<AuthnRequest xmlns="{}" ID="{}" Version="2.0" IssueInstant="{}" Destination="{}" ProtocolBinding="{}")"
      R"( AssertionConsumerServiceURL="{}"><Issuer xmlns="{}">{}</Issuer></AuthnRequest>)",
      protocol_space, request_id, format_time(core_.clock.now()), xml::escape(*found->sign_on_url),
      post_binding, xml::escape(consumer_url_), saml::version2_space, xml::escape(entity_id_));
  return with_query(*found->sign_on_url, {{"SAMLRequest", to_base64(as_stored_block(request))}});
}

Secret Institutions::receive(const std::string& response) const {
  const Secret text(or_fault(faults::permission_denied, "Your institution's answer is refused",
                             [&] { return assertion_in(response); }));
  const auto accepted = identity::accept_assertion_for(core_, text.reveal(), entity_id_);
  auto code = new_token();
  core_.store.write([&](store::Transaction& txn) {
    const auto& claims = accepted.claims;
    if (claims.recipient != consumer_url_ || claims.in_response_to.empty() ||
        !tables::sign_on_urls.has(txn, accepted.idp.id))
      throw Fault(faults::permission_denied,
                  "The assertion does not answer a request of this server's.");
    identity::spend_on(txn, accepted, "");
    tables::arrivals.add(txn, {{.id = id_of(code), .expires = core_.clock.now() + arrival_lifetime},
                               accepted.idp.id,
                               accepted.person,
                               seal(core_.installation.sealing_key, home_assertion_purpose, text),
                               claims.in_response_to,
                               claims.issued});
  });
  return code;
}

Arrival Institutions::take(const Secret& code, const std::string& request_id) const {
  const auto arrival = core_.store.write(
      [&](store::Transaction& txn) { return tables::arrivals.erase(txn, id_of(code)); });
  if (!arrival || arrival->request_id != request_id || core_.clock.now() >= arrival->expires)
    throw Fault(faults::permission_denied,
                "This sign-in has expired, or was begun in another browser. Start again.");
  return *arrival;
}

void Institutions::tidy() const { tables::arrivals.erase_expired(core_.store, core_.clock.now()); }

}  // namespace gaards::sso
