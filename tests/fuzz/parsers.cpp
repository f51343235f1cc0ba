#include <sstream>

#include "clients/sync/description.hpp"
#include "gsi/base/text.hpp"
#include "gsi/jose/json.hpp"
#include "gsi/jose/jws.hpp"
#include "gsi/saml/metadata.hpp"
#include "gsi/saml/response.hpp"
#include "gsi/wss/incoming.hpp"
#include "gsi/x509/name_policy.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "gsi/x509/validator.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/schema.hpp"
#include "model/grouper/expression.hpp"
#include "model/grouper/member_sheet.hpp"
#include "model/people/sheets.hpp"
#include "services/core/identity/asserted.hpp"
#include "services/core/identity/idps.hpp"
#include "services/daemon/archive.hpp"
#include "services/migration/dump.hpp"
#include "services/platform/http/proxy_protocol.hpp"
#include "services/platform/web/form.hpp"
#include "tests/fuzz/targets.hpp"

namespace gaards::fuzz {
namespace {

const Profile lenient(ProfileName::cagrid);

void demand(bool holds, const char* rule) {
  if (!holds) throw std::logic_error(rule);
}

void attempt(FunctionRef<void()> step) {
  try {
    step();
  } catch (const Error&) {
    return;
  }
}

void read_name(std::string_view text) {
  const auto name = x509::Name::parse(text);
  for (const auto& form : {name.slash_form(), name.comma_form()}) {
    demand(xml::is_representable(form), "a name can stand in XML");
    attempt([&] { demand(x509::Name::parse(form) == name, "a form stands for one name"); });
  }
}

void read_policy(std::string_view text) {
  static const auto issuer = x509::Name::parse("/O=Partner/CN=CA");
  static const auto subject = x509::Name::parse("/O=Partner/OU=People/CN=someone");
  const auto use = [](const x509::NamePolicy& policy) {
    demand(!policy.permits(issuer, subject) || policy.has_rules_for(issuer), "only a rule permits");
    policy.as_wildcards(issuer);
  };
  attempt([&] { use(x509::NamePolicy::parse_signing_policy(text)); });
  use(x509::NamePolicy::parse_namespaces(text, issuer));
}

void read_form(std::string_view text) {
  const auto use = [](const container::Form& form) {
    for (const auto& [name, value] : form.fields())
      demand(is_utf8(name) && is_utf8(value.reveal()), "a form is read into UTF-8");
  };
  attempt([&] { use(container::Form::parse_encoded(text)); });
  attempt([&] { use(container::Form::parse_multipart(text, "boundary", true)); });
  use(container::Form::parse_multipart(text, "boundary"));
}

void read_dump(std::string_view text) {
  for (auto& database : migration::Database::parse(std::string(text))) {
    for (const auto& [name, table] : database.tables) {
      database.each(name, [](const migration::Row& row) {
        for (const auto& column : *row.columns) {
          demand(is_utf8(row.text(column)), "a dump is read into UTF-8");
          attempt([&] { row.time(column); });
        }
      });
    }
  }
}

void read_others(std::string_view text) {
  if (const auto proxy_header = container::ProxyProtocolHeader::parse(text))
    demand(proxy_header->size <= text.size(), "a proxy_header lies within its bytes");
  attempt([&] { grouper::parse_expression(text); });
  attempt([&] { grouper::read_member_sheet(text); });
  attempt([&] { people::parse_account_sheet(text); });
  attempt([&] { sync::Description::parse(text); });
  std::istringstream stream{std::string(text)};
  daemon::read_archive(stream, [](const auto& /*entry*/) {});
}

void read_assertion(std::string_view text) {
  const saml::SignedAssertion assertion(text, lenient);
  if (const auto signer = assertion.claimed_signer()) assertion.verify(signer->public_key());
  // A changed assertion does not verify, and a trusted provider can sign anything.
  const auto document = xml::Document::parse(text, {});
  attempt([&] { saml::read_claims(document.root()); });
  saml::read_attribute_claims(document.root());
}

void read_response(std::string_view text, const x509::Key& own_key) {
  const auto key = [&] { return own_key; };
  const saml::Response response(text, lenient);
  if (const auto signer = response.claimed_signer())
    attempt([&] { response.verify(signer->public_key(), key); });
  const auto assertion = saml::read_valid_assertion(response.unverified_assertion(key).reveal());
  identity::read_person(saml::read_claims(assertion.root()), {identity::usual_provider()}, {});
}

void read_metadata(std::string_view text, const x509::Certificate& signer) {
  const auto in_pieces = [&](FunctionRef<void(std::string_view)> take) {
    for (std::size_t at = 0; at < text.size(); at += 509) take(text.substr(at, 509));
  };
  attempt([&] { saml::stream_metadata(in_pieces, {signer}, Time()); });
  for (const auto& entity : saml::read_metadata(text, {}, Time()).entities)
    entity.owns_scope_of("ada@example.edu");
}

/// A token, and after a space a key set.
void read_token(std::string_view text) {
  const auto keys = jose::parse_key_set(text.substr(text.find(' ') + 1));
  if (const auto claims =
          jose::SignedToken(std::string(text.substr(0, text.find(' ')))).verify(keys))
    jose::time_in(*claims, "exp");
}

}  // namespace

std::map<std::string, Target> parsers(const std::string& home) {
  const auto own = x509::Credential::load(home + "/keys/host.pem", home + "/keys/host.pem");
  const auto trust = x509::TrustDirectory::read(home + "/certificates").store();
  const auto read_message = [own](std::string_view text) {
    wire::Envelope envelope(text, {});
    if (!wss::is_protected(envelope)) return;
    wss::Incoming incoming(std::move(envelope), lenient, {});
    if (incoming.mechanism() == Mechanism::message) incoming.open({&own, 1});
  };
  const auto read_chain = [trust](std::string_view text) {
    x509::validate(x509::leaf_first(x509::Bundle::parse(text).certificates), trust,
                   {.now = system_clock().now(), .profile = lenient});
  };
  return {{"names", read_name},
          {"policies", read_policy},
          {"forms", read_form},
          {"dumps", read_dump},
          {"others", read_others},
          {"chains", read_chain},
          {"saml", read_assertion},
          {"wss", read_message},
          {"jose", read_token},
          {"responses", [own](std::string_view text) { read_response(text, own.key); }},
          {"metadata", [own](std::string_view text) { read_metadata(text, own.certificate()); }}};
}

}  // namespace gaards::fuzz
