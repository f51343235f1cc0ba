// The first page: what needs her attention, and where to start.

#include <algorithm>

#include "model/common/first_contact.hpp"
#include "services/console/screens.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"
#include "services/grouper/exposure.hpp"
#include "services/grouper/registry.hpp"
#include "services/grouper/requests.hpp"
#include "services/gts/gts.hpp"
#include "services/people/lookup.hpp"
#include "services/sso/sign_on.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::console {
namespace {

constexpr std::size_t most_of_a_kind = 10;
constexpr Duration lapse_horizon = std::chrono::days(30);

template <class Record>
void add_waiting(Rows& rows, PageRequest& request, std::string_view kind, std::string_view list,
                 FunctionRef<std::pair<Html, Html>(const Record&)> describe) {
  const auto found = identity::page_of<Record>(
      request.with.dorian.core.store, {.size = most_of_a_kind},
      [](const store::Reader&, const Record& record) {
        return record.status ==
               std::decay_t<decltype(std::optional(record.status).value())>::pending;
      });
  for (const auto& record : found.records) {
    auto [who, detail] = describe(record);
    rows.push_back({kind, std::move(who), std::move(detail)});
  }
  if (!found.next.empty())
    rows.push_back({kind, link(list, {{"status", "Pending"}}, "All that wait"), ""});
}

Rows waiting(PageRequest& request) {
  using namespace identity;
  Rows rows;
  if (request.is(Need::accounts_admin)) {
    add_waiting<LocalAccount>(rows, request, "Account", "accounts", [](const LocalAccount& each) {
      const auto& contact = each.contact;
      return std::pair(link("account", {{"id", each.user_id}}, each.user_id),
                       Html(fmt::format("{} {}, {}", contact.first_name, contact.last_name,
                                        contact.organization)));
    });
  }
  if (request.is(Need::federation_admin)) {
    add_waiting<GridAccount>(rows, request, "Grid user", "users", [](const GridAccount& each) {
      return std::pair(link("users", {{"q", each.identity.str()}}, each.identity.str()),
                       Html(each.email));
    });
    add_waiting<HostRecord>(rows, request, "Host", "hosts", [](const HostRecord& each) {
      return std::pair(link("hosts", {{"q", each.host}}, each.host),
                       Html("Asked for by " + each.owner.str()));
    });
  }
  if (request.with.grouper == nullptr) return rows;
  if (request.with.vo != nullptr) {
    for (const auto& [name, standing] :
         vo::policies_of(*request.with.vo, request.caller.identity)) {
      if (!standing.signature.value().is_current)
        rows.push_back(
            {"Policy", link("policies", {}, name), "You get nothing from it until you sign"});
    }
  }
  for (const auto& each :
       request.with.grouper->ask(request.caller, grouper::requests_to_review, most_of_a_kind)) {
    const auto& group = each.group.name.str();
    rows.push_back({"Membership", link("group", {{"name", group}}, group),
                    "Asked for by " + each.requestor.str()});
  }
  return rows;
}

Rows lapsing(PageRequest& request) {
  std::vector<std::pair<Notice, Html>> notices;
  if (request.is(Need::federation_admin)) {
    for (const auto& each : request.with.dorian.expiring(request.caller, lapse_horizon)) {
      const auto* page = each.kind == "host"   ? "hosts"
                         : each.kind == "user" ? "users"
                                               : "providers";
      notices.emplace_back(
          each, each.kind == "ca" ? Html(each.name) : link(page, {{"q", each.name}}, each.name));
    }
  }
  if (request.is(Need::trust_admin)) {
    auto& gts = *request.with.gts;
    for (const auto& each :
         gts.anchors.warnings(gts.core.settings.ca_warning, gts.core.settings.crl_warning))
      notices.emplace_back(each, link("authority", {{"name", each.name}}, each.name));
  }
  std::ranges::sort(notices, {}, [](const auto& each) { return each.first.time; });
  Rows rows;
  for (const auto& [notice, name] :
       std::span(notices).first(std::min(notices.size(), 2 * most_of_a_kind))) {
    const bool has_lapsed = notice.time <= request.with.dorian.core.clock.now();
    rows.push_back(
        {badge(has_lapsed ? "Lapsed" : "Ends soon"), name, when(notice.time), notice.detail});
  }
  if (rows.size() < notices.size())
    rows.push_back({"", fmt::format("{} more", notices.size() - rows.size()), "", ""});
  return rows;
}

Rows failing(PageRequest& request) {
  Rows rows;
  if (request.is(Need::trust_admin)) {
    for (const auto& each : request.with.gts->federation.failures())
      rows.push_back({link("federation", {}, each.name), each.detail});
  }
  if (request.is(Need::accounts_admin)) {
    for (const auto& each : request.with.sign_on.stack.retries())
      rows.push_back({fmt::format("The plugin {}", each.plugin),
                      fmt::format("{} {}: {}", each.hook, each.subject, each.cause)});
  }
  return rows;
}

Html totals_section(const PageRequest& request) {
  Html items;
  for (const auto& [name, count] : people::totals(request.with.people, request.caller))
    items += html("<li><b>{}</b> {}</li>", {std::to_string(count), name});
  return section("Totals", html(R"(<ul class="totals">{}</ul>)", {items}));
}

Html exposure_section(const PageRequest& request) {
  if (request.with.grouper == nullptr) return {};
  const auto warning = request.with.grouper->ask(request.caller, [](grouper::View& view) {
    return view.is_wheel(view.caller) ? exposure_warning(view) : std::nullopt;
  });
  return warning ? section("Groups are open", html("<p>{}</p>", {*warning})) : Html();
}

Html connect_section(const PageRequest& request) {
  const auto& installation = request.with.dorian.core.installation;
  return section(
      "From a terminal",
      note("This line makes the gaards command trust this server. Hand it out to new users.") +
          html("<p><code>{}</code></p>",
               {connect_command(request.with.people.origin,
                                installation.active_authority().credential.certificate(),
                                installation.profile)}));
}

Html show_home(PageRequest& request) {
  Html body;
  if (const auto rows = waiting(request); !rows.empty())
    body += section("Waiting for a decision", table({"What", "Name", "Details"}, rows, ""));
  if (const auto rows = failing(request); !rows.empty())
    body += section("Failing", table({"What", "Why"}, rows, ""));
  if (const auto rows = lapsing(request); !rows.empty())
    body += section("About to lapse", table({"State", "Name", "Ends", "Details"}, rows, ""));
  if (body.empty() && request.standing.size() > 1)
    body = section("", note("Nothing needs your attention."));
  body += exposure_section(request);
  if (request.is(Need::either_admin)) body += totals_section(request);
  const auto tile = [](std::string_view page, std::string_view title, std::string_view text) {
    return link(page, {}, html("<b>{}</b><small>{}</small>", {title, text}));
  };
  auto tiles = tile("credentials", "Get a credential", "Its key is made in this browser");
  if (request.with.grouper != nullptr)
    tiles += tile("memberships", "Join a group", "And see those that you are in");
  tiles += tile("my-hosts", "Certify a host", "For a service that you run") +
           tile("sessions", "Review your sessions", "And end any of them");
  return body + section("For you", html(R"(<div class="tiles">{}</div>)", {tiles})) +
         connect_section(request);
}

}  // namespace

void add_home_screen(const Services& /*with*/, Screens& screens) {
  screens.push_back({"", "Overview", "You", Need::user, show_home});
}

}  // namespace gaards::console
