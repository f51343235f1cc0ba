#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/gts/client.hpp"

// Who may change a trust service, and which others it follows.
namespace gaards::cli {
namespace {

gts::Permission permission_given(const Arguments& given) {
  const GridIdentity identity(given.text("IDENTITY"));
  if (given.has("--admin") == given.has("--manager-of"))
    throw Error("give either --admin or --manager-of NAME");
  if (given.has("--admin"))
    return {identity, gts::Role::service_admin, std::string(gts::whole_service)};
  return {identity, gts::Role::authority_manager, authority_name(given.text("--manager-of"))};
}

void list_permissions(const Session& session) {
  std::vector<Row> rows;
  for (const auto& held : gts::Client(session.url(), session.identified()).find_permissions())
    rows.push_back(
        {{"identity", held.identity}, {"role", held.role}, {"authority", held.authority}});
  print_with_states(session, std::move(rows), "identity");
}

auto change_permission(void (gts::Client::*change)(const gts::Permission&), const char* message) {
  return [=](const Session& session) {
    const auto permission = permission_given(session.given);
    gts::Client client(session.url(), session.identified());
    (client.*change)(permission);
    session.out.done(message);
  };
}

/// The whole address of the service at a server's address, which is how services name themselves.
std::string upstream_url(const Session& session) {
  return gts::Client(session.given.text("URL"), session.anonymous()).url();
}

void list_upstreams(const Session& session) {
  session.out.table(
      gts::Client(session.url(), session.anonymous()).upstreams(),
      [](const gts::Upstream& upstream) -> Row {
        return {{"priority", upstream.priority},
                {"url", upstream.url},
                {"lease",
                 format_duration(upstream.time_to_live.value_or(HoursMinutesSeconds{}).total())},
                {"identity", upstream.perform_authorization ? upstream.identity : std::nullopt}};
      });
}

void apply_upstream_options(const Arguments& given, gts::Upstream& upstream) {
  if (const auto lease = given.duration("--lease"))
    upstream.time_to_live = HoursMinutesSeconds::of(*lease);
  if (const auto identity = given.maybe("--identity")) {
    upstream.perform_authorization = *identity != "none";
    upstream.identity =
        upstream.perform_authorization ? std::optional(GridIdentity(*identity)) : std::nullopt;
  }
}

void add_upstream(const Session& session) {
  gts::Client client(session.url(), session.identified());
  gts::Upstream upstream{.url = upstream_url(session),
                         .time_to_live = HoursMinutesSeconds{12, 0, 0}};
  upstream.priority = static_cast<int>(
      session.given.number("--priority", 1, 1000).value_or(std::ssize(client.upstreams()) + 1));
  apply_upstream_options(session.given, upstream);
  client.add_upstream(upstream);
  session.out.done(fmt::format(
      "The GTS follows {} from its next round. To run one now: gaards trust pull", upstream.url));
}

void update_upstream(const Session& session) {
  gts::Client client(session.url(), session.identified());
  auto upstreams = client.upstreams();
  const auto found = std::ranges::find(upstreams, upstream_url(session), &gts::Upstream::url);
  if (found == upstreams.end())
    throw Error("the GTS does not follow that service; see: gaards trust upstream list");
  auto upstream = *found;
  const auto priority = session.given.number("--priority", 1, std::ssize(upstreams));
  apply_upstream_options(session.given, upstream);
  client.update_upstream(upstream);
  if (priority) {
    upstreams.erase(found);
    upstreams.insert(upstreams.begin() + (*priority - 1), upstream);
    std::vector<gts::UpstreamPriority> order;
    order.reserve(upstreams.size());
    for (const auto& each : upstreams)
      order.push_back({each.url, static_cast<int>(order.size()) + 1});
    client.reorder_upstreams(order);
  }
  session.out.done("The upstream is updated.");
}

void remove_upstream(const Session& session) {
  gts::Client(session.url(), session.identified()).remove_upstream(upstream_url(session));
  session.out.done("It is no longer followed, and the CAs that came from it are removed.");
}

}  // namespace

void add_federation_commands(Commands& commands) {
  const Options permission{{"IDENTITY", person_help, a_person},
                           {"--admin", "To administer the whole service"},
                           {"--manager-of NAME", "To send one CA's CRLs"}};
  const Options url{{"URL", "The other trust service"}};
  const Options terms{
      {"--priority N", "1 is the strongest (the weakest)"},
      {"--lease TIME", "How long its CAs stay when it is down (12h)"},
      {"--identity DN", "Know it by this identity instead of its host name, or none"}};
  const std::string master = " https://gts.example.org:8443";
  const std::string manager =
      " /O=Grid/OU=Services/CN=dorian.example.org --manager-of 'O=Grid,CN=Dorian CA'";
  commands.insert(
      commands.end(),
      {{"trust permission", "Administer who may change the trust service",
        "gaards trust permission list"},
       {"trust permission list",
        "List the permissions",
        "gaards trust permission list",
        {},
        list_permissions},
       {"trust permission add", "Give one", "gaards trust permission add" + manager, permission,
        change_permission(&gts::Client::add_permission, "Granted.")},
       {"trust permission remove", "Take one away", "gaards trust permission remove" + manager,
        permission, change_permission(&gts::Client::revoke_permission, "Revoked.")},
       {"trust upstream", "Administer the trust services that this one follows",
        "gaards trust upstream add" + master},
       {"trust upstream list",
        "List them, strongest first",
        "gaards trust upstream list",
        {},
        list_upstreams},
       {"trust upstream add", "Follow one", "gaards trust upstream add" + master + " --lease 24h",
        url + terms, add_upstream},
       {"trust upstream update", "Change its priority, lease or identity",
        "gaards trust upstream update" + master + " --priority 1", url + terms, update_upstream},
       {"trust upstream remove", "Stop following one", "gaards trust upstream remove" + master, url,
        remove_upstream}});
}

}  // namespace gaards::cli
