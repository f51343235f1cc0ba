// A user's own logins and address: linking a second login, and confirming the address.
#include "services/people/logins.hpp"

#include "services/console/screens.hpp"
#include "services/core/identity/finding.hpp"
#include "services/people/accounts.hpp"

namespace gaards::console {
namespace {

constexpr std::string_view linking_cookie = "__Host-gaards-linking";

Time signed_in_at(const PageRequest& request) {
  const auto session = request.with.sign_on.sessions.find(request.session_id);
  return session ? session->opened : Time();
}

Html show_linking(PageRequest& request) {
  const auto kept = people::linking_to(request.with.people, request.cookie(linking_cookie));
  if (!kept || *kept == request.caller.identity)
    return section("",
                   note(html("{} Start again from {}.",
                             {kept ? "You have signed in as the same person."
                                   : "No linking is under way, or it has taken over ten minutes.",
                              link("profile", {}, "your profile")})));
  return section(
      "", facts({{"You keep the identity", kept->str()},
                 {"The login to link to it", request.caller.identity.str()}}) +
              note("From then on this login gives you the first identity. The groups and rights of "
                   "the second are not carried over, and unlinking brings them back.") +
              request.button("link", "Link the two"));
}

std::string finish_linking(PageRequest& request) {
  people::finish_linking(request.with.people, request.cookie(linking_cookie), request.caller,
                         signed_in_at(request));
  request.new_cookie = {linking_cookie, {}};
  request.next = address_of("profile");
  return "The two logins are linked.";
}

/// Opening the link uses nothing up, since mail scanners open links too.
Html show_confirming(PageRequest& request) {
  return section("", note("Once it is confirmed, others can name you by your e-mail address.") +
                         request.button("confirm", "This address is mine"));
}

std::string confirm_own_address(PageRequest& request) {
  people::confirm_address(request.with.people, request.caller, Secret(request.asked("token")));
  request.next = address_of("profile");
  return "Your address is confirmed.";
}

}  // namespace

Html logins_table(const PageRequest& request, const people::Person& person) {
  Rows rows;
  for (const auto& each : person.logins) {
    rows.push_back({each.provider, each.user_id,
                    rows.empty() ? Html("It gives the identity")
                                 : Html("Linked") + request.state_badge(each.identity.str()),
                    rows.empty()
                        ? Html()
                        : request.button("unlink", "Unlink", {{"identity", each.identity.str()}})});
  }
  return table({"At", "User id", "Use", ""}, rows, "");
}

Action unlink_action() {
  return {"unlink",
          [](PageRequest& request) -> std::string {
            people::unlink_login(request.with.people, request.caller,
                                 GridIdentity(request.text("identity")));
            return "The login is unlinked.";
          },
          [](PageRequest& request) {
            return fmt::format(
                "{} will be a person of its own again. The sessions, certificates and delegations "
                "of the one that it was linked to will end.",
                request.text("identity"));
          }};
}

Html own_logins_section(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  const auto person = core.store.read([&](const store::Reader& reader) {
    return identity::describe_holder(core, reader, request.caller.identity);
  });
  auto body = logins_table(request, person) + request.button("begin-linking", "Link another login");
  if (!person.is_address_confirmed && request.with.people.sends_mail())
    body += request.button("address-link", "Confirm my e-mail address");
  return section("Logins", body);
}

Action begin_linking_action() {
  return {"begin-linking",
          [](PageRequest& request) -> std::string {
            request.new_cookie = {
                linking_cookie,
                people::begin_linking(request.with.people, request.caller, signed_in_at(request))};
            request.with.sign_on.sessions.end_own(request.caller, request.session_id);
            request.next = address_of("link");
            return "You have signed in with both.";
          },
          [](PageRequest&) -> std::string {
            return "You will be signed out. Then sign in with your other login, within ten "
                   "minutes. You keep the grid identity that you have now.";
          }};
}

void add_login_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back(
      {"link", "Link a login", "profile", Need::user, show_linking, {{"link", finish_linking}}});
  screens.push_back({"confirm",
                     "Confirm your address",
                     "profile",
                     Need::user,
                     show_confirming,
                     {{"confirm", confirm_own_address}}});
}

}  // namespace gaards::console
