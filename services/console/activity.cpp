// What goes on in a user's name: her sessions, delegations and consents.

#include "services/cds/management.hpp"
#include "services/console/screens.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/scope_text.hpp"

namespace gaards::console {
namespace {

Html show_sessions(PageRequest& request) {
  const auto sessions = request.with.sign_on.sessions.of(request.caller.identity);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = sessions[index];
    Html users = each.id == request.session_id ? badge("This browser") : Html();
    for (const auto& visitor : each.visitors)
      users += html("<div>{}</div>", {replace_all(visitor, "<anonymous> at ", "From ")});
    return {when(each.opened), when(each.last_used), users,
            request.button("end", "End", {{"id", each.id}})};
  };
  return section("", note("Each is one login, which portals may share.") +
                         request.paged({"Opened", "Last used", "Used by", ""}, sessions.size(), row,
                                       "You have none."));
}

Html show_delegations(PageRequest& request) {
  const auto& core = *request.with.cds;
  const auto hers = cds::find(core, request.caller, {.owner = request.caller.identity});
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hers[hers.size() - 1 - index];
    const bool is_live = core.is_live(each);
    return {
        std::to_string(each.id), cds::describe(each.terms.policy),
        badge(is_live || each.status != cds::Status::approved ? name_of(each.status) : "Expired"),
        when(each.expires),
        is_live ? request.button("end", "End", {{"id", std::to_string(each.id)}}) : Html()};
  };
  return section(
      "",
      note("Services that may get a proxy of yours. You make one with: gaards delegate add") +
          request.paged({"Number", "To", "State", "Ends", ""}, hers.size(), row, "You have none."));
}

Html show_consents(PageRequest& request) {
  const auto hers = vo::grants(*request.with.vo, request.caller);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hers[index];
    auto given = html("<div>That you are a member</div>");
    for (const auto& entry : each.scope) given += html("<div>{}</div>", {vo::in_words(entry)});
    return {each.gateway, each.vo, given, when(each.expires),
            request.button("withdraw", "Withdraw", {{"id", each.id}})};
  };
  return section("", note("Gateways that may act for you in a virtual organisation.") +
                         request.paged({"Gateway", "Organisation", "It has", "Ends", ""},
                                       hers.size(), row, "There are none."));
}

}  // namespace

void add_activity_screens(const Services& with, Screens& screens) {
  screens.push_back(
      {"sessions",
       "Sessions",
       "You",
       Need::user,
       show_sessions,
       {{"end",
         [](PageRequest& request) -> std::string {
           request.with.sign_on.sessions.end_own(request.caller, request.text("id"));
           return "The session has ended.";
         },
         [](PageRequest& request) -> std::string {
           return request.text("id") == request.session_id
                      ? "This is the session that you are using. You will be signed out."
                      : "Every portal that uses this session will sign you out, and its proxies "
                        "are revoked.";
         }}}});
  if (with.cds != nullptr) {
    screens.push_back(
        {"delegations",
         "Delegations",
         "You",
         Need::user,
         show_delegations,
         {{"end",
           [](PageRequest& request) -> std::string {
             cds::destroy(*request.with.cds, request.caller, request.number("id"));
             return "The delegation has ended.";
           },
           [](PageRequest& request) {
             return fmt::format(
                 "Nobody gets another proxy from delegation {}. Those already issued last to their "
                 "own end, unless you revoke your certificate.",
                 request.number("id"));
           }}}});
  }
  if (with.vo != nullptr) {
    screens.push_back({"consents",
                       "Consents",
                       "You",
                       Need::user,
                       show_consents,
                       {{"withdraw",
                         [](PageRequest& request) -> std::string {
                           vo::withdraw(*request.with.vo, request.caller, request.text("id"));
                           return "Your consent is withdrawn.";
                         },
                         [](PageRequest&) -> std::string {
                           return "The gateway loses your attributes, and its credential in your "
                                  "name is revoked. Work that it runs for you may stop.";
                         }}}});
  }
}

}  // namespace gaards::console
