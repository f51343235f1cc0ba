// Administering the identity providers.

#include "services/federation/providers.hpp"
#include "services/console/screens.hpp"
#include "services/core/identity/registry.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::console {
namespace {

using dorian::IdpStatus;
using identity::IdpRecord;

struct AttributeField {
  const char* name;
  const char* label;
  saml::AttributeName saml::PersonAttributes::*member;
};

constexpr AttributeField attribute_fields[] = {
    {"user_id", "Attribute for the user id", &saml::PersonAttributes::user_id},
    {"first_name", "Attribute for the first name", &saml::PersonAttributes::first_name},
    {"last_name", "Attribute for the last name", &saml::PersonAttributes::last_name},
    {"email", "Attribute for the e-mail address", &saml::PersonAttributes::email}};

IdpRecord provider_asked(PageRequest& request) {
  auto all = request.with.dorian.idps.all(request.caller);
  const auto found = std::ranges::find(all, request.asked("name"), &IdpRecord::name);
  if (found == all.end())
    throw Fault(bad_request, "There is no identity provider {}.", quote(request.asked("name")));
  return std::move(*found);
}

using dorian::AuthenticationMethod;

constexpr std::pair<AuthenticationMethod, const char*> method_boxes[] = {
    {AuthenticationMethod::password, "a password"},
    {AuthenticationMethod::kerberos, "Kerberos"},
    {AuthenticationMethod::x509, "an X.509 certificate"},
    {AuthenticationMethod::hardware_token, "a hardware token"},
    {AuthenticationMethod::unspecified, "other or unspecified means"}};

std::string box_name(AuthenticationMethod method) {
  return fmt::format("method {}", static_cast<int>(method));
}

const Field short_name_field{.name = "short_name",
                             .label = "Short name",
                             .hint = "Part of its users' identities, for good",
                             .blamed_for = {"name"}};

std::vector<Field> metadata_fields(const std::string& url) {
  return {{.name = "metadata_url",
           .label = "Address of its metadata",
           .is_optional = true,
           .value = url,
           .blamed_for = {"address"}},
          {.name = "metadata",
           .label = "Or a file of it",
           .kind = Field::Kind::file,
           .is_optional = true}};
}

std::vector<Field> client_fields(const identity::OpenIdClient& client) {
  return {{.name = "client_id", .label = "Client id", .value = client.id},
          {.name = "client_secret",
           .label = "Client secret",
           .kind = Field::Kind::new_password,
           .is_optional = true,
           .hint = client.id.empty() ? "" : "Leave it empty to keep it"},
          {.name = "scope", .label = "Scope", .is_optional = true, .value = client.scope}};
}

std::vector<Field> operator+(std::vector<Field> first, const std::vector<Field>& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

std::vector<Field> saml_fields(const IdpRecord& idp) {
  std::vector<Field> fields;
  for (const auto& each : attribute_fields)
    fields.push_back(
        {.name = each.name, .label = each.label, .value = (idp.attributes.*each.member).name});
  for (const auto& [method, words] : method_boxes)
    fields.push_back({.name = box_name(method),
                      .label = fmt::format("Accept logins by {}", words),
                      .kind = Field::Kind::box,
                      .value = std::ranges::count(idp.methods, method) > 0 ? "on" : ""});
  const auto& connection = idp.connection;
  if (!connection.federation.empty()) return fields;
  if (connection.is_from_metadata) return fields + metadata_fields(connection.metadata_url);
  return fields +
         std::vector<Field>{
             {.name = "service_url",
              .label = "Its Authentication Service",
              .is_optional = true,
              .value = idp.service_url.value_or(""),
              .hint = "For gaards login --idp",
              .blamed_for = {"address"}},
             {.name = "entity_id",
              .label = "Entity id",
              .is_optional = true,
              .value = connection.entity.id,
              .hint = "The Issuer of its assertions"},
             {.name = "certificate",
              .label = "Certificate",
              .kind = Field::Kind::pem,
              .value = x509::chain_pem(identity::certificates_of(idp)),
              .hint = "The one that verifies its assertions, in PEM. During a roll-over, both"}};
}

std::vector<Field> provider_fields(PageRequest& request, const IdpRecord& idp) {
  std::vector<Field> fields{
      {.name = "display_name", .label = "Display name", .value = idp.display_name},
      policy_field(request, idp.policy_class)};
  if (idp.id == identity::own_idp_id) return fields;
  fields.push_back({.name = "mfa",
                    .label = "Logins with several factors",
                    .kind = Field::Kind::choice,
                    .value = std::string(name_of(idp.connection.mfa)),
                    .choices = {{"ignore", "Treat as any other"},
                                {"allow", "Always accept"},
                                {"request", "Ask for"},
                                {"require", "Demand"}}});
  return fields +
         (idp.connection.openid ? client_fields(*idp.connection.openid) : saml_fields(idp));
}

dorian::TrustedIdp with_given(const PageRequest& request, dorian::TrustedIdp idp) {
  const auto& form = request.posted;
  idp.display_name = request.text("display_name");
  idp.policy_class = request.text("policy");
  if (form.has("service_url")) idp.service_url = request.text("service_url");
  if (!form.has(attribute_fields[0].name)) return idp;
  for (const auto& each : attribute_fields) {
    auto& attribute = idp.attributes.*each.member;
    if (attribute.name != request.text(each.name))
      attribute = {std::string(saml::uri_attributes), request.text(each.name)};
  }
  const auto is_ticked = [&](const auto& box) { return form.has(box_name(box.first)); };
  if (std::ranges::none_of(method_boxes, is_ticked)) return idp;
  for (const auto& box : method_boxes) {
    const bool is_there = std::ranges::count(idp.methods, box.first) > 0;
    if (is_ticked(box) && !is_there) idp.methods.push_back(box.first);
    if (!is_ticked(box)) std::erase(idp.methods, box.first);
  }
  return idp;
}

federation::Connection connection_given(PageRequest& request) {
  const auto& form = request.posted;
  federation::Connection given{.metadata_url = request.maybe("metadata_url"),
                               .issuer = request.maybe("issuer"),
                               .client_id = request.maybe("client_id"),
                               .scope = request.maybe("scope")};
  given.federation = request.maybe("federation");
  if (const auto signer = request.maybe("signer")) given.certificates = {*signer};
  if (form.has("entity_id")) given.entity_id = request.text("entity_id");
  if (form.has("certificate")) given.certificates = {request.text("certificate")};
  if (request.maybe("metadata")) given.metadata = request.upload("metadata");
  if (!request.secret("client_secret").empty())
    given.client_secret = request.secret("client_secret");
  if (form.has("mfa")) given.mfa = request.choice<federation::Mfa>("mfa");
  return given;
}

IdpRecord new_provider() {
  using enum dorian::AuthenticationMethod;
  return {{.status = IdpStatus::active,
           .policy_class = std::string(identity::manual_approval_class),
           .methods = {password, unspecified},
           .attributes = {}}};
}

std::string add_provider_as(PageRequest& request, dorian::TrustedIdp idp) {
  idp = with_given(request, idp);
  idp.name = request.text("short_name");
  request.next = address_of("provider", {{"name", idp.name}});
  return fmt::format(
      "Dorian now accepts the assertions of {}.",
      add_provider(request.with.federation, request.caller, idp, connection_given(request)).name);
}

Html adding_forms(PageRequest& request) {
  const std::vector<Field> first{
      short_name_field, policy_field(request, std::string(identity::manual_approval_class))};
  return request.drawer("Trust a SAML provider by its metadata", "add-saml",
                        first + metadata_fields("") +
                            std::vector<Field>{{.name = "entity_id",
                                                .label = "Entity id",
                                                .is_optional = true,
                                                .hint = "If the metadata has several"},
                                               {.name = "signer",
                                                .label = "Certificate",
                                                .kind = Field::Kind::pem,
                                                .is_optional = true,
                                                .hint = "The one that signs the metadata, in PEM"}},
                        "Add by metadata") +
         request.drawer(
             "Name a federation's provider before its first login", "add-federated",
             first + std::vector<Field>{{"federation", "Federation"}, {"entity_id", "Entity id"}},
             "Add from the federation") +
         request.drawer("Trust an OpenID provider", "add-openid",
                        first +
                            std::vector<Field>{{.name = "issuer",
                                                .label = "Issuer",
                                                .hint = "Such as https://accounts.google.com"}} +
                            client_fields({}),
                        "Add by discovery") +
         request.drawer(
             "Trust a provider by its certificate", "add",
             std::vector<Field>{short_name_field} + provider_fields(request, new_provider()),
             "Add");
}

Html show_providers(PageRequest& request) {
  auto all = request.with.dorian.idps.all(request.caller);
  std::erase_if(all, [needle = Needle(request.asked("q"))](const IdpRecord& each) {
    return !needle.is_in({each.name, each.display_name});
  });
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = all[index];
    return {link("provider", {{"name", each.name}}, each.name), each.display_name,
            badge(name_of(each.status.value())), each.connection.federation,
            when(identity::trusted_until(each).value_or(Time()))};
  };
  return section("",
                 request.search({{"q", "Name"}}) +
                     request.paged({"Name", "Display name", "State", "Federation", "Trusted until"},
                                   all.size(), row, "There is no such provider.") +
                     adding_forms(request));
}

Html show_provider(PageRequest& request) {
  const auto idp = provider_asked(request);
  request.title = "Identity provider " + idp.name;
  const auto status = provider_status(request.with.federation, request.caller, idp.name);
  const bool is_own = idp.id == identity::own_idp_id;
  Html signers;
  for (const auto& pem : status.certificates) {
    const auto certificate = x509::Certificate::parse(pem);
    signers += html("<div>{}, until {}</div>",
                    {certificate.subject().slash_form(), when(certificate.not_after())});
  }
  auto summary = facts({{"State", badge(name_of(idp.status.value()))},
                        {"Problem", status.problem},
                        {idp.connection.openid ? "Issuer" : "Entity id", status.entity_id},
                        {"Federation", status.federation},
                        {"Signs as", signers},
                        {"Scopes", join(status.scopes, " ")},
                        {"Signs users in at", status.sign_on_url},
                        {"Metadata valid until", when(status.valid_until.value_or(Time()))},
                        {"Redirect address to register there", status.redirect_url}});
  summary += idp.status == IdpStatus::active ? request.button("suspend", "Suspend")
                                             : request.button("reinstate", "Reinstate");
  if (!is_own) summary += request.button("remove", "Remove");
  const auto body =
      section("", summary) + section("Settings", request.form("save", provider_fields(request, idp),
                                                              html("<button>Save</button>")));
  if (is_own || idp.connection.openid) return body;
  const auto url = request.with.sign_on.institutions.sign_on_url(idp.id);
  return body +
         section(
             "Signing in with a browser",
             note(html(
                 R"(Register <a href="{}/metadata">this server's SAML 2.0 metadata</a> there first.)",
                 {sso::login_path})) +
                 request.form(
                     "sign-on",
                     {{.name = "url",
                       .label = "Its sign-on address",
                       .is_optional = true,
                       .value = url.value_or(""),
                       .hint = status.sign_on_url.empty() ? "" : "In the place of its metadata's"}},
                     html("<button>Save the address</button>")));
}

template <IdpStatus Status>
std::string set_provider_state(PageRequest& request) {
  auto idp = provider_asked(request);
  idp.status = Status;
  request.with.dorian.idps.update(request.caller, idp);
  return fmt::format("{} is {}.", idp.name, lower_ascii(name_of(Status))) +
         request.unadministered_services();
}

}  // namespace

Field policy_field(PageRequest& request, const std::string& chosen) {
  Field field{
      .name = "policy", .label = "User policy", .kind = Field::Kind::choice, .value = chosen};
  for (const auto& each : request.with.dorian.idps.policies(request.caller))
    field.choices.emplace_back(each.class_name, each.name);
  return field;
}

void add_provider_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back(
      {"providers",
       "Identity providers",
       "People and hosts",
       Need::federation_admin,
       show_providers,
       {{"add", [](PageRequest& request) { return add_provider_as(request, new_provider()); }},
        {"add-saml",
         [](PageRequest& request) {
           request.at("metadata_url", [&] {
             if (!request.maybe("metadata_url") && !request.maybe("metadata"))
               throw Error("Give an address or a file");
           });
           return add_provider_as(request, {});
         }},
        {"add-federated", [](PageRequest& request) { return add_provider_as(request, {}); }},
        {"add-openid", [](PageRequest& request) { return add_provider_as(request, {}); }}}});
  screens.push_back(
      {"provider",
       "Identity provider",
       "providers",
       Need::federation_admin,
       show_provider,
       {{"save",
         [](PageRequest& request) -> std::string {
           update_provider(request.with.federation, request.caller,
                           with_given(request, provider_asked(request)), connection_given(request));
           return "The settings are saved.";
         }},
        {"sign-on",
         [](PageRequest& request) -> std::string {
           request.with.sign_on.institutions.set(request.caller,
                                                 {request.asked("name"), request.maybe("url")});
           return "The address is saved.";
         }},
        {"reinstate", set_provider_state<IdpStatus::active>},
        {"suspend", set_provider_state<IdpStatus::suspended>,
         [](PageRequest& request) {
           return fmt::format(
               "All users of {} will be signed out. Their certificates and hosts are "
               "revoked until it is reinstated.",
               request.asked("name"));
         }},
        {"remove",
         [](PageRequest& request) {
           request.with.dorian.idps.remove(request.caller, provider_asked(request).id);
           request.next = address_of("providers");
           return request.asked("name") + " is removed.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "{} and all its users will be removed for good, and their "
               "certificates and hosts revoked. Its name cannot be used again.",
               request.asked("name"));
         }}}});
}

}  // namespace gaards::console
