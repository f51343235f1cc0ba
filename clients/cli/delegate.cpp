#include "clients/cds/client.hpp"
#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "model/common/url.hpp"

namespace gaards::cli {
namespace {

cds::Client cds_client(const Session& session) { return {session.url(), session.identified()}; }

std::int64_t delegation_given(const Session& session) { return session.given.number("ID").value(); }

std::optional<GridIdentity> delegator_given(const Session& session) {
  const auto owner = session.given.maybe("--owner");
  return owner ? std::optional(GridIdentity(*owner)) : std::nullopt;
}

void add_delegation(const Session& session) {
  const auto& given = session.given;
  if (given.has("--to") == given.has("--group")) throw Error("give either --to DN or --group NAME");
  cds::Terms terms{
      {cds::PolicyKind::identities},
      static_cast<int>(given.number("--path-length", 0, 100).value_or(0)),
      HoursMinutesSeconds::of(given.duration("--each").value_or(std::chrono::hours(1)))};
  for (const auto& party : given.list("--to")) terms.policy.parties.emplace_back(party);
  if (given.has("--group")) {
    terms.policy = {cds::PolicyKind::group,
                    {},
                    given.text("--grouper", port_url(session.url(), grouper_port, false)),
                    given.text("--group")};
  }
  const auto reference = cds_client(session).delegate(
      terms, given.duration("--lifetime").value_or(std::chrono::hours(12)));
  session.out.done(
      fmt::format("Delegated. A delegate runs: gaards delegate get {} --out FILE", reference.id),
      {{"id", reference.id}, {"address", reference.url}});
}

void obtain_delegated(const Session& session) {
  auto client = cds_client(session);
  const auto proxy = client.obtain(client.reference_to(delegation_given(session)));
  const auto path = session.given.text("--out");
  proxy.save(path);
  session.out.done(fmt::format("A proxy of {} is in {}, until {}.", proxy.identity().str(), path,
                               format_time(proxy.not_after())),
                   {{"identity", proxy.identity()}, {"expires", proxy.not_after()}});
}

void list_delegations(const Session& session) {
  const cds::Filter filter{.owner = delegator_given(session),
                           .status = session.given.choice<cds::Status>("--status")};
  session.out.table(cds_client(session).find(filter), [](const cds::Delegation& each) -> Row {
    const auto& policy = each.terms.policy;
    return {{"id", each.id},           {"owner", each.owner},  {"status", each.status},
            {"expires", each.expires}, {"to", policy.parties}, {"group", policy.group}};
  });
}

void list_offers(const Session& session) {
  session.out.table(cds_client(session).offers(delegator_given(session)),
                    [](const cds::Offer& each) -> Row {
                      return {{"id", each.reference.id},
                              {"owner", each.owner},
                              {"expires", each.expires},
                              {"path_length", each.path_length}};
                    });
}

void list_delegation_events(const Session& session) {
  session.out.table(cds_client(session).events({.id = session.given.number("ID")}),
                    [](const cds::Event& each) -> Row {
                      return {{"id", each.id},
                              {"time", each.time},
                              {"type", each.type},
                              {"source", each.source},
                              {"message", each.message}};
                    });
}

/// A command that calls the service about one delegation, and says that it is done.
auto on_delegation(void (*step)(cds::Client&, std::int64_t)) {
  return [step](const Session& session) {
    auto client = cds_client(session);
    step(client, delegation_given(session));
    session.out.done("Done.");
  };
}

auto on_cds_admin(void (cds::Client::*step)(const GridIdentity&)) {
  return [step](const Session& session) {
    (cds_client(session).*step)(GridIdentity(session.given.text("IDENTITY")));
    session.out.done("Done.");
  };
}

}  // namespace

void add_delegate_commands(Commands& commands) {
  const Options id{{"ID", "The delegation's number"}};
  const Options owner{{"--owner PERSON", "Only hers", a_person}};
  const Options identity{{"IDENTITY", person_help, a_person}};
  commands.insert(
      commands.end(),
      {{"delegate", "Let services act for you, through the Credential Delegation Service",
        "gaards delegate add --to /O=Grid/OU=Services/CN=workflow.example.org"},
       {"delegate add",
        "Leave a proxy from which those you name may get their own",
        "gaards delegate add --group trial:services --lifetime 8h --each 15m",
        {{"--to PERSON...", "Who may: a person, or a service's grid identity", a_person},
         {"--group NAME", "Or: the members of this group may"},
         {"--grouper URL", "The Grid Grouper that has the group (this server's)"},
         {"--lifetime TIME", "How long they may, and no longer than your credential lasts (12h)"},
         {"--each TIME", "How long each of their proxies lasts (1h)"},
         {"--path-length COUNT", "How many further proxies may follow theirs (0)"}},
        add_delegation},
       {"delegate get", "Get a proxy of someone who delegated to you",
        "gaards delegate get 7 --out proxy.pem", id + Options{{"!--out FILE", "Where to put it"}},
        obtain_delegated},
       {"delegate list", "List your delegations, or as an administrator anyone's",
        "gaards delegate list",
        owner + Options{{"--status STATUS", "Approved, Suspended or Pending"}}, list_delegations},
       {"delegate offers", "List those that you may use", "gaards delegate offers", owner,
        list_offers},
       {"delegate end", "End one of yours. Proxies that were issued last to their own end",
        "gaards delegate end 7", id, on_delegation([](cds::Client& client, std::int64_t which) {
          client.destroy(client.reference_to(which));
        })},
       {"delegate suspend", "Suspend one, as its owner or an administrator",
        "gaards delegate suspend 7", id, on_delegation([](cds::Client& client, std::int64_t which) {
          client.set_status(which, cds::Status::suspended);
        })},
       {"delegate reinstate", "End a suspension, as an administrator",
        "gaards delegate reinstate 7", id,
        on_delegation([](cds::Client& client, std::int64_t which) {
          client.set_status(which, cds::Status::approved);
        })},
       {"delegate remove", "Erase one with its key, as an administrator",
        "gaards delegate remove 7", id,
        on_delegation([](cds::Client& client, std::int64_t which) { client.remove(which); })},
       {"delegate audit",
        "List what happened to one of yours, or as an administrator to all",
        "gaards delegate audit 7",
        {{"[ID]", "The delegation's number"}},
        list_delegation_events},
       {"delegate admin", "Administer this service's administrators", "gaards delegate admin list"},
       {"delegate admin list",
        "List them",
        "gaards delegate admin list",
        {},
        [](const Session& session) {
          std::vector<Row> rows;
          for (const auto& each : cds_client(session).admins())
            rows.push_back({{"identity", each}});
          print_with_states(session, std::move(rows), "identity");
        }},
       {"delegate admin add", "Add one", "gaards delegate admin add /O=Grid/CN=ada", identity,
        on_cds_admin(&cds::Client::add_admin)},
       {"delegate admin remove", "Remove one who is not the last",
        "gaards delegate admin remove /O=Grid/CN=ada", identity,
        on_cds_admin(&cds::Client::remove_admin)}});
}

}  // namespace gaards::cli
