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

IdpRecord provider_asked(PageRequest& visit) {
  auto all = visit.with.dorian.idps.all(visit.caller);
  const auto found = std::ranges::find(all, visit.asked("name"), &IdpRecord::name);
  if (found == all.end())
    throw Fault(bad_request, "There is no identity provider {}.", quote(visit.asked("name")));
  return std::move(*found);
}

std::vector<Field> provider_fields(PageRequest& visit, const dorian::TrustedIdp& idp) {
  Pairs policies;
  for (const auto& each : visit.with.dorian.idps.policies(visit.caller))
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

dorian::TrustedIdp with_given(const PageRequest& visit, dorian::TrustedIdp idp) {
  idp.display_name = visit.text("display_name");
  idp.policy_class = visit.text("policy");
  if (idp.id == identity::own_idp_id) return idp;
  idp.service_url = visit.text("service_url");
  idp.certificate = visit.text("certificate");
  for (const auto& each : attribute_fields) {
    auto& attribute = idp.attributes.*each.member;
    if (attribute.name != visit.text(each.name))
      attribute = {std::string(saml::uri_attributes), visit.text(each.name)};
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

Html show_providers(PageRequest& visit) {
  auto all = visit.with.dorian.idps.all(visit.caller);
  std::erase_if(all, [needle = Needle(visit.asked("q"))](const IdpRecord& each) {
    return !needle.is_in({each.name, each.display_name});
  });
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = all[index];
    return {link("provider", {{"name", each.name}}, each.name), each.display_name,
            badge(name_of(each.status.value())),
            when(x509::Certificate::parse(each.certificate).not_after())};
  };
  auto fields = provider_fields(visit, new_provider());
  fields.insert(fields.begin(), {.name = "short_name",
                                 .label = "Short name",
                                 .hint = "Part of its users' identities, for good",
                                 .blamed_for = {"*"}});
  return section("", visit.search({{"q", "Name"}}) +
                         visit.paged({"Name", "Display name", "State", "Certificate ends"},
                                     all.size(), row, "There is no such provider.") +
                         visit.drawer("Trust another provider", "add", fields, "Add"));
}

Html show_provider(PageRequest& visit) {
  const auto idp = provider_asked(visit);
  visit.title = "Identity provider " + idp.name;
  const auto certificate = x509::Certificate::parse(idp.certificate);
  const bool is_own = idp.id == identity::own_idp_id;
  auto summary = facts({{"State", badge(name_of(idp.status.value()))},
                        {"Signs as", certificate.subject().slash_form()},
                        {"Until", when(certificate.not_after())}});
  summary += idp.status == IdpStatus::active ? visit.button("suspend", "Suspend")
                                             : visit.button("reinstate", "Reinstate");
  if (!is_own) summary += visit.button("remove", "Remove");
  const auto body =
      section("", summary) + section("Settings", visit.form("save", provider_fields(visit, idp),
                                                            html("<button>Save</button>")));
  if (is_own) return body;
  const auto url = visit.with.sign_on.institutions.sign_on_url(idp.id);
  return body +
         section(
             "Signing in with a browser",
             note(html(
                 R"(Register <a href="{}/metadata">this server's SAML 2.0 metadata</a> there first.)",
                 {sso::login_path})) +
                 visit.form("sign-on",
                            {{.name = "url",
                              .label = "Its sign-on address",
                              .is_optional = true,
                              .value = url.value_or("")}},
                            html("<button>Save the address</button>")));
}

template <IdpStatus Status>
std::string set_provider_state(PageRequest& visit) {
  auto idp = provider_asked(visit);
  idp.status = Status;
  visit.with.dorian.idps.update(visit.caller, idp);
  return fmt::format("{} is {}.", idp.name, lower_ascii(name_of(Status))) +
         visit.unadministered_services();
}

}  // namespace

void add_provider_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"providers",
                     "Identity providers",
                     "People and hosts",
                     Need::federation_admin,
                     show_providers,
                     {{"add", [](PageRequest& visit) {
                         auto idp = with_given(visit, new_provider());
                         idp.name = visit.text("short_name");
                         visit.next = address_of("provider", {{"name", idp.name}});
                         return fmt::format("Dorian now accepts the assertions of {}.",
                                            visit.with.dorian.idps.add(visit.caller, idp).name);
                       }}}});
  screens.push_back({"provider",
                     "Identity provider",
                     "providers",
                     Need::federation_admin,
                     show_provider,
                     {{"save",
                       [](PageRequest& visit) -> std::string {
                         visit.with.dorian.idps.update(visit.caller,
                                                       with_given(visit, provider_asked(visit)));
                         return "The settings are saved.";
                       }},
                      {"sign-on",
                       [](PageRequest& visit) -> std::string {
                         visit.with.sign_on.institutions.set(
                             visit.caller, {visit.asked("name"), visit.maybe("url")});
                         return "The address is saved.";
                       }},
                      {"reinstate", set_provider_state<IdpStatus::active>},
                      {"suspend", set_provider_state<IdpStatus::suspended>,
                       [](PageRequest& visit) {
                         return fmt::format(
                             "All users of {} will be signed out. Their certificates and hosts are "
                             "revoked until it is reinstated.",
                             visit.asked("name"));
                       }},
                      {"remove",
                       [](PageRequest& visit) {
                         visit.with.dorian.idps.remove(visit.caller, provider_asked(visit).id);
                         visit.next = address_of("providers");
                         return visit.asked("name") + " is removed.";
                       },
                       [](PageRequest& visit) {
                         return fmt::format(
                             "{} and all its users will be removed for good, and their "
                             "certificates and hosts revoked. Its name cannot be used again.",
                             visit.asked("name"));
                       }}}});
}

}  // namespace gaards::console
