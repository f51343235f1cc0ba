// Asking for an account, and looking after one's own.

#include "services/console/screens.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/people/accounts.hpp"
#include "services/people/invitations.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::console {
namespace {

using dorian::Contact;

struct ContactField {
  const char* name;
  const char* label;
  std::string Contact::*member;
};

constexpr ContactField contact_texts[] = {{"first_name", "First name", &Contact::first_name},
                                          {"last_name", "Last name", &Contact::last_name},
                                          {"email", "E-mail address", &Contact::email},
                                          {"phone", "Phone number", &Contact::phone},
                                          {"organization", "Organization", &Contact::organization},
                                          {"address", "Address", &Contact::address},
                                          {"city", "City", &Contact::city},
                                          {"zipcode", "Zip code", &Contact::zipcode}};

std::vector<Field> new_password_fields(const PageRequest& request) {
  return {{.name = "password",
           .label = "New password",
           .kind = Field::Kind::new_password,
           .hint = fmt::format("At least {} characters",
                               request.with.dorian.core.settings.passwords.shortest),
           .blamed_for = {"password"}},
          {"again", "The same once more", Field::Kind::new_password}};
}

const Secret& new_password_given(PageRequest& request) {
  request.at("again", [&] {
    if (request.secret("password") != request.secret("again"))
      throw Error("the two passwords differ.");
  });
  return request.secret("password");
}

Html show_application(PageRequest& request) {
  if (!request.asked("sent").empty())
    return html(R"(<p><a href="{}">Sign in</a></p>)", {address_of("")});
  return application_form(
      request, "", html(R"(<a class="button plain" href="{}">Cancel</a>)", {address_of("")}));
}

Html show_profile(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  const auto [account, provider] =
      core.read(request.caller, {"showing the profile", dorian::Role::grid_user},
                [](const store::Reader& reader, const identity::Actor& actor) {
                  return std::pair(actor.account, identity::provider(reader, actor.account.idp_id));
                });
  const auto identity =
      facts({{"Grid identity", account.identity.str()}, {"Signs in at", provider.display_name}});
  if (provider.id != identity::own_idp_id) {
    return section("", identity + facts({{"Name", full_name(account)}, {"E-mail", account.email}}) +
                           note("Your institution keeps your details and your password.")) +
           own_logins_section(request);
  }
  const auto contact = request.with.dorian.local_accounts.own_account(request.caller).contact;
  Html details;
  if (core.settings.profile_changes == identity::Entrusted::owner) {
    details = request.form("save", contact_fields(contact), html("<button>Save</button>"));
  } else {
    std::vector<std::pair<std::string_view, Html>> entries;
    for (const auto& each : contact_texts) entries.emplace_back(each.label, contact.*each.member);
    details = facts(entries) + note("On this grid, an administrator changes these for you.");
  }
  auto fields = new_password_fields(request);
  fields.insert(fields.begin(),
                {.name = "current", .label = "Current password", .kind = Field::Kind::password});
  return section("", identity) + section("Details", details) + own_logins_section(request) +
         section(
             "Password",
             note("Changing it signs you out everywhere, here too, and ends what gateways may "
                  "do for you.") +
                 request.form("password", fields, html("<button>Change the password</button>")));
}

std::string save_profile(PageRequest& request) {
  const auto& accounts = request.with.dorian.local_accounts;
  accounts.update_profile(request.caller,
                          {accounts.profile(request.caller).user_id, contact_given(request)});
  return "Your details are saved.";
}

std::string change_own_password(PageRequest& request) {
  auto& dorian = request.with.dorian;
  dorian.local_login.change_password(
      request.caller,
      {dorian.local_accounts.profile(request.caller).user_id, request.secret("current")},
      new_password_given(request));
  return "Your password is changed.";
}

}  // namespace

Html application_form(PageRequest& request, const std::string& email, const Html& other_choice) {
  auto fields = new_password_fields(request);
  fields.insert(
      fields.begin(),
      {.name = "user", .label = "User id", .hint = "It becomes part of your grid identity"});
  std::ranges::move(contact_fields({.email = email}), std::back_inserter(fields));
  for (const auto& [name, label] : request.with.sign_on.stack.application_fields())
    fields.push_back({"extra " + name, label});
  return request.form("apply", fields, html("<button>Send the request</button>{}", {other_choice}));
}

std::string apply_for_account(PageRequest& request) {
  std::vector<identity::Extra> extras;
  for (const auto& each : request.with.sign_on.stack.application_fields()) {
    const auto field = "extra " + each.name;
    request.at(field, [&] {
      if (request.text(field).empty()) throw Error("this must be filled in.");
      sso::check_detail({each.name, request.text(field)});
    });
    extras.push_back({each.name, request.text(field)});
  }
  request.next = address_of("apply", {{"sent", "yes"}});
  const auto& token = request.asked("token");
  return people::register_account(
      request.with.people, {request.text("user"), contact_given(request)},
      new_password_given(request), token.empty() ? std::nullopt : std::optional(Secret(token)),
      extras);
}

std::vector<Field> contact_fields(const Contact& contact) {
  std::vector<Field> fields;
  for (const auto& [name, label, member] : contact_texts) {
    fields.push_back({name, label,
                      member == &Contact::email ? Field::Kind::email : Field::Kind::text,
                      member != &Contact::email && member != &Contact::first_name &&
                          member != &Contact::last_name,
                      contact.*member});
  }
  fields.push_back({.name = "country",
                    .label = "Country",
                    .is_optional = true,
                    .value = contact.country.value_or(""),
                    .hint = "Two letters, such as GB or US"});
  const auto state = contact.state.value_or("");
  fields.push_back({.name = "state",
                    .label = "US state",
                    .is_optional = true,
                    .value = state == "Outside_US" ? "" : state,
                    .hint = "Two letters"});
  return fields;
}

Contact contact_given(PageRequest& request) {
  Contact contact;
  for (const auto& each : contact_texts) contact.*each.member = request.text(each.name);
  if (const auto country = request.maybe("country")) {
    request.at("country",
               [&] { dorian::check_country(*(contact.country = upper_ascii(*country))); });
    contact.state = "Outside_US";
  }
  if (const auto state = request.maybe("state"))
    request.at("state", [&] { dorian::check_state(*(contact.state = upper_ascii(*state))); });
  return contact;
}

void add_profile_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"apply",
                     "Request an account",
                     "",
                     Need::nobody,
                     show_application,
                     {{"apply", apply_for_account}}});
  screens.push_back({"profile",
                     "Profile",
                     "You",
                     Need::user,
                     show_profile,
                     {{"save", save_profile},
                      {"password", change_own_password},
                      begin_linking_action(),
                      unlink_action(),
                      {"address-link", [](PageRequest& request) -> std::string {
                         people::request_address_link(request.with.people, request.caller);
                         return "A link is on its way to your address.";
                       }}}});
}

}  // namespace gaards::console
