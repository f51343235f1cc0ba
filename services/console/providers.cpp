// Administering the identity providers.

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

std::vector<Field> provider_fields(PageRequest& request, const dorian::TrustedIdp& idp) {
  Pairs policies;
  for (const auto& each : request.with.dorian.idps.policies(request.caller))
    policies.emplace_back(each.class_name, each.name);
  std::vector<Field> fields{
      {.name = "display_name", .label = "Display name", .value = idp.display_name},
      {.name = "policy",
       .label = "User policy",
       .kind = Field::Kind::choice,
       .value = idp.policy_class,
       .choices = policies},
      {.name = "service_url",
       .label = "Its Authentication Service",
       .is_optional = true,
       .value = idp.service_url.value_or(""),
       .hint = "For gaards login --idp",
       .blamed_for = {"address"}}};
  if (idp.id == identity::own_idp_id) return {fields[0], fields[1]};
  for (const auto& each : attribute_fields)
    fields.push_back(
        {.name = each.name, .label = each.label, .value = (idp.attributes.*each.member).name});
  fields.push_back({.name = "certificate",
                    .label = "Certificate",
                    .kind = Field::Kind::pem,
                    .value = idp.certificate,
                    .hint = "The one that verifies its assertions, in PEM"});
  return fields;
}

dorian::TrustedIdp with_given(const PageRequest& request, dorian::TrustedIdp idp) {
  idp.display_name = request.text("display_name");
  idp.policy_class = request.text("policy");
  if (idp.id == identity::own_idp_id) return idp;
  idp.service_url = request.text("service_url");
  idp.certificate = request.text("certificate");
  for (const auto& each : attribute_fields) {
    auto& attribute = idp.attributes.*each.member;
    if (attribute.name != request.text(each.name))
      attribute = {std::string(saml::uri_attributes), request.text(each.name)};
  }
  return idp;
}

dorian::TrustedIdp new_provider() {
  using enum dorian::AuthenticationMethod;
  return {.status = IdpStatus::active,
          .policy_class = "org.cagrid.gaards.dorian.federation.ManualApprovalPolicy",
          .methods = {password, unspecified},
          .attributes = {}};
}

Html show_providers(PageRequest& request) {
  auto all = request.with.dorian.idps.all(request.caller);
  std::erase_if(all, [needle = Needle(request.asked("q"))](const IdpRecord& each) {
    return !needle.is_in({each.name, each.display_name});
  });
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = all[index];
    return {link("provider", {{"name", each.name}}, each.name), each.display_name,
            badge(name_of(each.status.value())),
            when(x509::Certificate::parse(each.certificate).not_after())};
  };
  auto fields = provider_fields(request, new_provider());
  fields.insert(fields.begin(), {.name = "short_name",
                                 .label = "Short name",
                                 .hint = "Part of its users' identities, for good",
                                 .blamed_for = {"*"}});
  return section("", request.search({{"q", "Name"}}) +
                         request.paged({"Name", "Display name", "State", "Certificate ends"},
                                       all.size(), row, "There is no such provider.") +
                         request.drawer("Trust another provider", "add", fields, "Add"));
}

Html show_provider(PageRequest& request) {
  const auto idp = provider_asked(request);
  request.title = "Identity provider " + idp.name;
  const auto certificate = x509::Certificate::parse(idp.certificate);
  const bool is_own = idp.id == identity::own_idp_id;
  auto summary = facts({{"State", badge(name_of(idp.status.value()))},
                        {"Signs as", certificate.subject().slash_form()},
                        {"Until", when(certificate.not_after())}});
  summary += idp.status == IdpStatus::active ? request.button("suspend", "Suspend")
                                             : request.button("reinstate", "Reinstate");
  if (!is_own) summary += request.button("remove", "Remove");
  const auto body =
      section("", summary) + section("Settings", request.form("save", provider_fields(request, idp),
                                                              html("<button>Save</button>")));
  if (is_own) return body;
  const auto url = request.with.sign_on.institutions.sign_on_url(idp.id);
  return body +
         section(
             "Signing in with a browser",
             note(html(
                 R"(Register <a href="{}/metadata">this server's SAML 2.0 metadata</a> there first.)",
                 {sso::login_path})) +
                 request.form("sign-on",
                              {{.name = "url",
                                .label = "Its sign-on address",
                                .is_optional = true,
                                .value = url.value_or("")}},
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

void add_provider_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"providers",
                     "Identity providers",
                     "People and hosts",
                     Need::federation_admin,
                     show_providers,
                     {{"add", [](PageRequest& request) {
                         auto idp = with_given(request, new_provider());
                         idp.name = request.text("short_name");
                         request.next = address_of("provider", {{"name", idp.name}});
                         return fmt::format("Dorian now accepts the assertions of {}.",
                                            request.with.dorian.idps.add(request.caller, idp).name);
                       }}}});
  screens.push_back({"provider",
                     "Identity provider",
                     "providers",
                     Need::federation_admin,
                     show_provider,
                     {{"save",
                       [](PageRequest& request) -> std::string {
                         request.with.dorian.idps.update(
                             request.caller, with_given(request, provider_asked(request)));
                         return "The settings are saved.";
                       }},
                      {"sign-on",
                       [](PageRequest& request) -> std::string {
                         request.with.sign_on.institutions.set(
                             request.caller, {request.asked("name"), request.maybe("url")});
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
                         request.with.dorian.idps.remove(request.caller,
                                                         provider_asked(request).id);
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
