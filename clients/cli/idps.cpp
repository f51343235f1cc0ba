#include "clients/cli/idps.hpp"

#include "clients/cli/standing.hpp"
#include "clients/federation/client.hpp"
#include "gsi/base/files.hpp"
#include "gsi/xml/screen.hpp"

namespace gaards::cli {
namespace {

using dorian::AuthenticationMethod;
using dorian::TrustedIdp;

constexpr auto short_method_names =
    names("password", "kerberos", "srp", "hardware-token", "tls-certificate", "x509", "pgp", "spki",
          "xkms", "xml-signature", "unspecified");

TrustedIdp idp_named(dorian::Client& dorian, const std::string& name) {
  for (auto& idp : dorian.trusted_idps()) {
    if (fold(idp.name) == fold(name)) return std::move(idp);
  }
  throw Error("there is no identity provider {}; see: gaards idp list", quote(name));
}

/// "Auto Approval / Manual Renewal" is auto-approval-manual-renewal.
std::string short_policy_name(const dorian::UserPolicyName& policy) {
  return replace_all(replace_all(lower_ascii(policy.name), " / ", "-"), " ", "-");
}

/// Whether it takes more than caGrid's operations, which an original Dorian has too.
bool needs_connection(const Session& session) {
  return std::ranges::any_of(std::array{"--metadata", "--federation", "--entity-id", "--issuer",
                                        "--client-id", "--client-secret-file", "--scope", "--mfa"},
                             [&](const char* option) { return session.given.has(option); });
}

federation::Connection connection_given(const Session& session) {
  constexpr std::size_t largest_document = 4 << 20;
  const auto& given = session.given;
  federation::Connection connection{.entity_id = given.maybe("--entity-id"),
                                    .federation = given.maybe("--federation"),
                                    .issuer = given.maybe("--issuer"),
                                    .client_id = given.maybe("--client-id"),
                                    .mfa = given.choice<federation::Mfa>("--mfa")};
  for (const auto& each : certificates_given(session))
    connection.certificates.push_back(each.pem());
  if (const auto source = given.maybe("--metadata"); source && is_address(*source)) {
    connection.metadata_url = source;
  } else if (source) {
    const auto bytes = read_file(*source, largest_document);
    connection.metadata = in_context(*source, [&] { return xml::to_utf8(bytes); });
  }
  if (const auto file = given.maybe("--client-secret-file"))
    connection.client_secret = read_secret(*file);
  if (given.has("--scope")) connection.scope = join(given.list("--scope"), " ");
  return connection;
}

std::optional<federation::ProviderStatus> status_of(const Session& session,
                                                    const std::string& name) {
  return unless_missing(
      [&] { return federation::Client(session.origin(), session.identified()).provider(name); });
}

void apply_idp_options(const Session& session, dorian::Client& dorian, TrustedIdp& idp) {
  const auto& given = session.given;
  idp.display_name = given.text("--display-name", idp.display_name);
  if (given.has("--cert")) idp.certificate = x509::chain_pem(certificates_given(session));
  if (const auto policy = given.maybe("--policy")) idp.policy_class = policy_class(dorian, *policy);
  if (given.has("--service-url")) idp.service_url = given.text("--service-url");
  if (given.has("--service-identity")) idp.service_identity = given.text("--service-identity");
  if (given.has("--method")) idp.methods.clear();
  for (const auto& name : given.list("--method")) {
    idp.methods.push_back(static_cast<AuthenticationMethod>(
        in_context("--method", [&] { return index_of_name(short_method_names, name); })));
  }
  auto& named = idp.attributes;
  for (const auto& [option, attribute] : {std::pair("--user-id-attribute", &named.user_id),
                                          std::pair("--first-name-attribute", &named.first_name),
                                          std::pair("--last-name-attribute", &named.last_name),
                                          std::pair("--email-attribute", &named.email)}) {
    if (given.has(option))
      *attribute = {given.text("--attribute-namespace", std::string(saml::uri_attributes)),
                    given.text(option)};
  }
}

Row idp_row(const TrustedIdp& idp) {
  return {{"id", idp.id},
          {"name", idp.name},
          {"status", idp.status},
          {"policy", idp.policy_class.substr(idp.policy_class.rfind('.') + 1)},
          {"expires", x509::Certificate::parse(idp.certificate).not_after()},
          {"service_url", idp.service_url}};
}

void list_idps(const Session& session) {
  session.out.table(dorian::Client(session.url(), session.identified()).trusted_idps(), idp_row);
}

void list_published_idps(const Session& session) {
  session.out.table(dorian::Client(session.url(), session.anonymous()).published_idps(),
                    [](const auto& idp) -> Row {
                      return {{"name", idp.name},
                              {"display_name", idp.display_name},
                              {"service_url", idp.service_url}};
                    });
}

void list_user_policies(const Session& session) {
  session.out.table(dorian::Client(session.url(), session.identified()).user_policies(),
                    [](const auto& policy) -> Row {
                      return {{"policy", short_policy_name(policy)}, {"class", policy.class_name}};
                    });
}

void show_idp(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  const auto idp = idp_named(dorian, session.given.text("NAME"));
  const auto attribute = [](const saml::AttributeName& name) {
    return name.space == federation::usual_space ? "the usual ones"
                                                 : name.name + " in " + name.space;
  };
  auto row = idp_row(idp);
  row.insert(row.end(),
             {{"display_name", idp.display_name},
              {"service_identity", idp.service_identity},
              {"published", dorian.is_published(idp)},
              {"signer", x509::Certificate::parse(idp.certificate).subject().slash_form()},
              {"methods", idp.methods},
              {"user_id_attribute", attribute(idp.attributes.user_id)},
              {"first_name_attribute", attribute(idp.attributes.first_name)},
              {"last_name_attribute", attribute(idp.attributes.last_name)},
              {"email_attribute", attribute(idp.attributes.email)}});
  if (const auto status = status_of(session, idp.name)) {
    std::vector<std::string> keys;
    for (const auto& pem : status->certificates) {
      const auto certificate = x509::Certificate::parse(pem);
      keys.push_back(fmt::format("{} until {}", certificate.subject().slash_form(),
                                 format_time(certificate.not_after())));
    }
    const Row more{{"protocol", status->protocol},
                   {"entity_id", status->entity_id},
                   {"federation", status->federation},
                   {"metadata_url", status->metadata_url},
                   {"valid_until", status->valid_until},
                   {"signers", keys},
                   {"scopes", status->scopes},
                   {"sign_on_url", status->sign_on_url},
                   {"client_id", status->client_id},
                   {"redirect_url", status->redirect_url},
                   {"mfa", status->mfa},
                   {"problem", status->problem}};
    std::ranges::copy_if(more, std::back_inserter(row), [&](const command::Field& each) {
      return session.out.is_json() || !each.value.text().empty();
    });
  }
  session.out.record(row);
}

void add_connected_idp(const Session& session, dorian::Client& dorian, TrustedIdp idp) {
  const auto connection = connection_given(session);
  if (connection.metadata || connection.metadata_url || connection.federation || connection.issuer)
    idp = {.name = idp.name, .status = idp.status, .policy_class = idp.policy_class};
  apply_idp_options(session, dorian, idp);
  federation::Client client(session.origin(), session.identified());
  const auto added = client.add_provider(idp, connection);
  const auto status = client.provider(added.name);
  auto facts = idp_row(added);
  facts.insert(facts.end(),
               {{"entity_id", status.entity_id}, {"redirect_url", status.redirect_url}});
  session.out.done(
      fmt::format("Dorian now accepts the logins of {}. Register {} there.", added.name,
                  connection.issuer ? "the redirect address " + status.redirect_url
                                    : "the metadata at " + session.origin() + "/login/metadata"),
      facts);
}

void add_idp(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  const auto name = session.given.text("NAME");
  TrustedIdp idp{.name = name,
                 .display_name = name,
                 .status = dorian::IdpStatus::active,
                 .policy_class = policy_class(dorian, "manual-approval"),
                 .methods = {AuthenticationMethod::password, AuthenticationMethod::unspecified},
                 .attributes = {}};
  if (needs_connection(session)) return add_connected_idp(session, dorian, idp);
  if (!session.given.has("--cert")) {
    command::warn("Give one of --metadata, --issuer, --federation and --cert.");
    throw command::Exit{2};
  }
  apply_idp_options(session, dorian, idp);
  const auto added = dorian.add_trusted_idp(idp);
  session.out.done(fmt::format("Dorian now accepts the assertions of {}.", added.name),
                   idp_row(added));
}

auto update_idp(std::optional<dorian::IdpStatus> status) {
  return [status](const Session& session) {
    dorian::Client dorian(session.url(), session.identified());
    auto idp = idp_named(dorian, session.given.text("NAME"));
    apply_idp_options(session, dorian, idp);
    if (status) idp.status = status;
    // Only our own operation can tell a second certificate that is dropped from one that is unseen.
    const auto present = session.given.has("--cert") ? status_of(session, idp.name) : std::nullopt;
    if (needs_connection(session) ||
        (present && (present->certificates.size() > 1 || !present->metadata_url.empty()))) {
      federation::Client(session.origin(), session.identified())
          .update_provider(idp, connection_given(session));
    } else {
      dorian.update_trusted_idp(idp);
    }
    idp = status == dorian::IdpStatus::suspended ? idp : idp_named(dorian, idp.name);
    session.out.done(fmt::format("{} is {}.", idp.name, status ? name_of(*status) : "updated"),
                     idp_row(idp));
    if (status == dorian::IdpStatus::suspended) warn_of_unadministered_services(session);
  };
}

auto set_idp_published(bool published) {
  return [published](const Session& session) {
    dorian::Client dorian(session.url(), session.identified());
    dorian.set_published(idp_named(dorian, session.given.text("NAME")), published);
    session.out.done(published ? "Anyone can now find it by name."
                               : "It is no longer listed, and still trusted.");
  };
}

void remove_idp(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  dorian.remove_trusted_idp(idp_named(dorian, session.given.text("NAME")));
  session.out.done("It is removed with its users, and their certificates are revoked.");
}

}  // namespace

std::string policy_class(dorian::Client& dorian, const std::string& wanted) {
  for (const auto& policy : dorian.user_policies()) {
    if (wanted == policy.class_name || wanted == short_policy_name(policy))
      return policy.class_name;
  }
  throw Error("there is no user policy {}; see: gaards idp policies", quote(wanted));
}

std::vector<x509::Certificate> certificates_given(const Session& session) {
  std::vector<x509::Certificate> all;
  for (const auto& path : session.given.list("--cert")) {
    const auto found = x509::Bundle::read(path, session.passphrase()).certificates;
    std::ranges::move(in_context(path, [&] { return x509::leaves_of(found); }),
                      std::back_inserter(all));
  }
  return all;
}

void add_idp_commands(Commands& commands) {
  const Options name{{"NAME", "Its name, which is part of its users' identities"}};
  const Options details{
      {"--metadata FILE|URL", "Its SAML metadata. An address is fetched again every hour"},
      {"--cert FILE...", "The certificates that verify its assertions, or with --metadata that"},
      {"--entity-id URI", "The Issuer of its assertions, or which provider of the metadata it is"},
      {"--federation NAME", "Take it from this federation, by its entity id"},
      {"--issuer URL", "Its issuer, if it is an OpenID provider"},
      {"--client-id ID", "This server's client id there"},
      {"--client-secret-file FILE", "Holds that client's secret"},
      {"--scope NAME...", "What to ask it for (openid, profile, email)"},
      {"--mfa STEP", "For logins with several factors: ignore, allow, request or require (ignore)"},
      {"--display-name TEXT", "Its name for people"},
      {"--policy POLICY", "As idp policies lists them (manual-approval)"},
      {"--service-url URL", "Its Authentication Service, for gaards login --idp"},
      {"--service-identity DN", "That service's identity"},
      {"--method NAME...",
       "Accepted ways of logging in (password and unspecified, or with metadata all). Others: "
       "kerberos, x509, "
       "hardware-token"},
      {"--user-id-attribute NAME",
       "Where assertions give the user id (caGrid's localUserId, or with metadata the usual ones)"},
      {"--first-name-attribute NAME", "Likewise the first name"},
      {"--last-name-attribute NAME", "Likewise the last name"},
      {"--email-attribute NAME", "Likewise the e-mail address"},
      {"--attribute-namespace URI",
       "The one namespace or NameFormat of those given (uri, basic or unspecified)"}};
  commands.insert(
      commands.end(),
      {{"idp", "Administer the identity providers that Dorian trusts",
        "gaards idp add Campus --cert authn.pem --policy auto-approval"},
       {"idp list", "List them", "gaards idp list", {}, list_idps},
       {"idp published",
        "List those that you can log in through. Needs no credential",
        "gaards idp published",
        {},
        list_published_idps},
       {"idp policies", "List the user policies", "gaards idp policies", {}, list_user_policies},
       {"idp show", "Show one", "gaards idp show Campus", name, show_idp},
       {"idp add", "Trust one",
        "gaards idp add Campus --metadata https://login.example.edu/idp/shibboleth\n"
        "gaards idp add Google --issuer https://accounts.google.com --client-id ID "
        "--client-secret-file secret\n"
        "gaards idp add Campus --cert authn.pem --policy auto-approval \\\n  --service-url "
        "https://login.example.edu:8443/wsrf/services/cagrid/AuthenticationService",
        name + details, add_idp},
       {"idp update", "Change one", "gaards idp update Campus --cert new.pem", name + details,
        update_idp(std::nullopt)},
       {"idp suspend", "Refuse its users, and revoke their certificates until it is reinstated",
        "gaards idp suspend Campus", name, update_idp(dorian::IdpStatus::suspended)},
       {"idp reinstate", "End a suspension", "gaards idp reinstate Campus", name,
        update_idp(dorian::IdpStatus::active)},
       {"idp publish", "List it for users", "gaards idp publish Campus", name,
        set_idp_published(true)},
       {"idp unpublish", "Stop listing it", "gaards idp unpublish Campus", name,
        set_idp_published(false)},
       {"idp remove", "Remove it and its users for good", "gaards idp remove Campus", name,
        remove_idp}});
}

}  // namespace gaards::cli
