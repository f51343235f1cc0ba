// Administering virtual organisations, their roles and their gateways.

#include "services/console/folders.hpp"
#include "services/vo/administration.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::console {
namespace {

Html show_organisations(PageRequest& request) {
  const auto& core = *request.with.vo;
  const auto hers = administered_by(core, request.caller);
  const bool is_federation_admin = request.is(Need::federation_admin);
  auto all = organisations(core);
  std::erase_if(all, [&, needle = Needle(request.asked("q"))](const vo::Organisation& each) {
    return !needle.is_in({each.name, each.description}) ||
           (!is_federation_admin && !vo::has(hers, each.name));
  });
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = all[index];
    return {vo::has(hers, each.name) ? link("organisation", {{"name", each.name}}, each.name)
                                     : Html(each.name),
            each.description, badge(each.is_closed ? "Closed" : "Active"),
            is_federation_admin && !each.is_closed
                ? request.button("close", "Close", {{"name", each.name}})
                : Html()};
  };
  auto body =
      note("Each is managed by its own administrators.") + request.search({{"q", "Name"}}) +
      request.paged({"Name", "Description", "State", ""}, all.size(), row, "There are none.");
  if (is_federation_admin) {
    body += request.drawer("New organisation", "create",
                           {{.name = "name",
                             .label = "Short name",
                             .hint = "Small letters, digits, - and _",
                             .blamed_for = {"*"}},
                            {"description", "Description"},
                            {.name = "admin",
                             .label = "Its first administrator",
                             .value = request.caller.label(),
                             .hint = person_hint,
                             .blamed_for = {"grid identity"}}},
                           "Create");
  }
  return section("", body);
}

Html gateways_section(PageRequest& request, const std::string& name) {
  Rows rows;
  for (const auto& each : gateways(*request.with.vo, request.caller, name)) {
    rows.push_back(
        {html("{}<br><small>{}</small>", {each.name, each.identity.str()}),
         badge(name_of(each.trust.value())),
         html("{}<br><small>{}</small>", {join(each.redirects, " "), each.audience.value_or("")}),
         request.button("remove-gateway", "Remove", {{"gateway", each.name}})});
  }
  return section("Gateways",
                 table({"Gateway", "Trust", "Addresses", ""}, rows, "None is registered.") +
                     request.drawer("Register a gateway, or replace one", "gateway",
                                    {{.name = "gateway", .label = "Client id"},
                                     {.name = "identity", .label = "Grid identity"},
                                     {.name = "trust",
                                      .label = "It acts",
                                      .kind = Field::Kind::choice,
                                      .choices = {{"partial", "With each user's consent"},
                                                  {"full", "For whoever logs in there"}}},
                                     {.name = "redirects",
                                      .label = "Redirect addresses",
                                      .is_optional = true,
                                      .hint = "With spaces between",
                                      .blamed_for = {"*"}},
                                     {.name = "audience",
                                      .label = "SAML entity id",
                                      .is_optional = true,
                                      .hint = "Needed without consent"}},
                                    "Register"));
}

Html show_organisation(PageRequest& request) {
  const auto& name = request.asked("name");
  const auto assigned = roles(*request.with.vo, request.caller, name);
  request.title = "Organisation " + name;
  const auto file = [&](std::string_view ending, std::string_view label) {
    return html(R"(<a href="{}{}{}">{}</a>)", {vo::downloads_path, name, ending, label});
  };
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& [role, subject] = assigned[index];
    return {role, request.who(subject),
            request.button("remove-role", "Remove", {{"role", role}, {"subject", subject}})};
  };
  auto body = section(
      "", facts({{"Members, invitations and requests", group_link(name + ":members")},
                 {"Administrators", group_link(name + ":admins")},
                 {"All its groups", link("groups", {{"stem", name}}, name)},
                 {"OAuth issuer", request.with.vo->issuer_of(name)},
                 {"For resources", file(".pem", "CA") + ", " + file(".crl.pem", "CRL") + ", " +
                                       file(".authority.pem", "attribute authority")}}));
  body += section("Roles",
                  request.paged({"Role", "Held by", ""}, assigned.size(), row, "Nobody has one.") +
                      request.drawer("Give a role", "role",
                                     {{"role", "Role"},
                                      {.name = "subject",
                                       .label = "Who",
                                       .hint = "A person, or one of its groups",
                                       .blamed_for = {"*"}}},
                                     "Give"));
  body += policy_section(request, name);
  body += section(
      "Logins",
      request.form(
          "mfa",
          {{.name = "mfa",
            .label = "Demand a login with more than one factor",
            .kind = Field::Kind::box,
            .value = use_policy(*request.with.vo, request.caller, name).requires_mfa ? "on" : ""}},
          html("<button>Save the demand</button>")));
  return body + gateways_section(request, name);
}

std::string register_gateway(PageRequest& request) {
  vo::Gateway gateway{request.text("gateway"),
                      GridIdentity(request.text("identity")),
                      request.choice<vo::Trust>("trust"),
                      request.maybe("audience"),
                      {}};
  const auto addresses = request.text("redirects");
  for (const auto each : split(addresses, ' ')) {
    if (!each.empty()) gateway.redirects.emplace_back(each);
  }
  set_gateway(*request.with.vo, request.caller, request.asked("name"), gateway);
  return "The gateway is registered.";
}

}  // namespace

void add_organisation_screens(const Services& with, Screens& screens) {
  if (with.vo == nullptr) return;
  screens.push_back({"organisations",
                     "Virtual organisations",
                     "Access",
                     Need::vo_admin,
                     show_organisations,
                     {{"create",
                       [](PageRequest& request) {
                         return create(*request.with.vo, request.caller, request.text("name"),
                                       request.text("description"),
                                       GridIdentity(request.person("admin")))
                                    .name +
                                " is created.";
                       }},
                      {"close",
                       [](PageRequest& request) {
                         vo::close(*request.with.vo, request.caller, request.text("name"));
                         return request.text("name") + " is closed.";
                       },
                       [](PageRequest& request) {
                         return fmt::format(
                             "{} will be closed for good. Its gateways and roles are deleted, and "
                             "its credentials revoked.",
                             request.text("name"));
                       }}}});
  screens.push_back(
      {"organisation",
       "Organisation",
       "organisations",
       Need::vo_admin,
       show_organisation,
       {{"gateway", register_gateway},
        {"mfa",
         [](PageRequest& request) -> std::string {
           set_requires_mfa(*request.with.vo, request.caller, request.asked("name"),
                            request.posted.has("mfa"));
           return "The demand is saved.";
         }},
        {"role",
         [](PageRequest& request) -> std::string {
           assign_role(*request.with.vo, request.caller, request.asked("name"),
                       {request.text("role"), request.person_or_group("subject")});
           return "The role is given.";
         }},
        {"remove-role",
         [](PageRequest& request) -> std::string {
           remove_role(*request.with.vo, request.caller, request.asked("name"),
                       {request.text("role"), request.text("subject")});
           return "The role is taken away.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "{} will lose the role {}, and credentials that carry it are revoked.",
               request.text("subject"), request.text("role"));
         }},
        {"remove-gateway",
         [](PageRequest& request) -> std::string {
           remove_gateway(*request.with.vo, request.caller, request.asked("name"),
                          request.text("gateway"));
           return "The gateway is removed.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "{} will act for nobody, and the credentials that it holds are revoked.",
               request.text("gateway"));
         }}}});
  std::ranges::move(policy_actions(), std::back_inserter(screens.back().actions));
}

}  // namespace gaards::console
