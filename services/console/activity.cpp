// What goes on in a user's name: her sessions, delegations and consents.

#include "services/cds/management.hpp"
#include "services/console/screens.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/scope_text.hpp"

namespace gaards::console {
namespace {

Html show_sessions(PageRequest& visit) {
  const auto sessions = visit.with.sign_on.sessions.of(visit.caller.identity);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = sessions[index];
    Html users = each.id == visit.session_id ? badge("This browser") : Html();
    for (const auto& visitor : each.visitors)
      users += html("<div>{}</div>", {replace_all(visitor, "<anonymous> at ", "From ")});
    return {when(each.opened), when(each.last_used), users,
            visit.button("end", "End", {{"id", each.id}})};
  };
  return section("", note("Each is one login, which portals may share.") +
                         visit.paged({"Opened", "Last used", "Used by", ""}, sessions.size(), row,
                                     "You have none."));
}

Html show_delegations(PageRequest& visit) {
  const auto& core = *visit.with.cds;
  const auto hers = cds::find(core, visit.caller, {.owner = visit.caller.identity});
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hers[hers.size() - 1 - index];
    const bool is_live = core.is_live(each);
    return {
        std::to_string(each.id), cds::describe(each.terms.policy),
        badge(is_live || each.status != cds::Status::approved ? name_of(each.status) : "Expired"),
        when(each.expires),
        is_live ? visit.button("end", "End", {{"id", std::to_string(each.id)}}) : Html()};
  };
  return section(
      "",
      note("Services that may get a proxy of yours. You make one with: gaards delegate add") +
          visit.paged({"Number", "To", "State", "Ends", ""}, hers.size(), row, "You have none."));
}

Html show_consents(PageRequest& visit) {
  const auto hers = vo::grants(*visit.with.vo, visit.caller);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hers[index];
    auto given = html("<div>That you are a member</div>");
    for (const auto& entry : each.scope) given += html("<div>{}</div>", {vo::in_words(entry)});
    return {each.gateway, each.vo, given, when(each.expires),
            visit.button("withdraw", "Withdraw", {{"id", each.id}})};
  };
  return section("", note("Gateways that may act for you in a virtual organisation.") +
                         visit.paged({"Gateway", "Organisation", "It has", "Ends", ""}, hers.size(),
                                     row, "There are none."));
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
         [](PageRequest& visit) -> std::string {
           visit.with.sign_on.sessions.end_own(visit.caller, visit.text("id"));
           return "The session has ended.";
         },
         [](PageRequest& visit) -> std::string {
           return visit.text("id") == visit.session_id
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
           [](PageRequest& visit) -> std::string {
             cds::destroy(*visit.with.cds, visit.caller, visit.number("id"));
             return "The delegation has ended.";
           },
           [](PageRequest& visit) {
             return fmt::format(
                 "Nobody gets another proxy from delegation {}. Those already issued last to their "
                 "own end, unless you revoke your certificate.",
                 visit.number("id"));
           }}}});
  }
  if (with.vo != nullptr) {
    screens.push_back({"consents",
                       "Consents",
                       "You",
                       Need::user,
                       show_consents,
                       {{"withdraw",
                         [](PageRequest& visit) -> std::string {
                           vo::withdraw(*visit.with.vo, visit.caller, visit.text("id"));
                           return "Your consent is withdrawn.";
                         },
                         [](PageRequest&) -> std::string {
                           return "The gateway loses your attributes, and its credential in your "
                                  "name is revoked. Work that it runs for you may stop.";
                         }}}});
  }
}

}  // namespace gaards::console
