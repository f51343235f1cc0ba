#include "clients/cli/grouper.hpp"
#include "clients/cli/standing.hpp"

namespace gaards::cli {
namespace {

using grouper::Privilege;

/// The same commands for stems and for groups.
template <class Name>
struct PrivilegeCommands {
  std::string noun;
  std::string argument;
  std::string sample;
  std::vector<Privilege> privileges;

  Name target(const Session& session) const { return Name(session.given.text(argument)); }
  static Privilege privilege(const Session& session) {
    return session.given.choice<Privilege>("PRIVILEGE").value();
  }

  void change(const Session& session, bool granted) const {
    auto client = grouper_client(session);
    const auto subject = subject_given(session, client);
    if (granted) {
      client.grant(target(session), subject, privilege(session));
    } else {
      client.revoke(target(session), subject, privilege(session));
    }
    session.out.done(granted ? "Granted." : "Revoked.");
  }

  void check(const Session& session) const {
    auto client = grouper_client(session);
    const bool holds =
        client.holds(target(session), subject_given(session, client), privilege(session));
    session.out.done(holds ? "Yes." : "No.", {{"holds", holds}});
    if (!holds) throw command::Exit{};
  }

  void list(const Session& session) const {
    auto client = grouper_client(session);
    if (session.given.has("SUBJECT")) {
      return session.out.table(client.privileges(target(session), subject_given(session, client)),
                               [](const auto& held) {
                                 return Row{{"privilege", held.privilege},
                                            {"through", held.owner},
                                            {"direct", held.is_revocable}};
                               });
    }
    std::vector<Row> rows;
    for (const auto each : privileges) {
      for (const auto& holder : client.holders(target(session), each))
        rows.push_back({{"privilege", each}, {"subject", holder}});
    }
    print_with_states(session, std::move(rows), "subject");
  }

  void add_to(Commands& commands) const {
    const Options named{{argument, "The " + noun + "'s full name"}};
    const Options which{{"PRIVILEGE", "One of " + command::Value(privileges).text()}};
    const auto example = [&](const std::string& verb) {
      return fmt::format("gaards {} {} {} {} /O=Grid/OU=Campus/CN=ada", noun, verb, sample,
                         name_of(privileges.front()));
    };
    commands.insert(
        commands.end(),
        {{noun + " grant", "Grant a privilege", example("grant"), named + which + subject_argument,
          [*this](const Session& s) { change(s, true); }},
         {noun + " revoke", "Withdraw a grant", example("revoke"), named + which + subject_argument,
          [*this](const Session& s) { change(s, false); }},
         {noun + " holds", "Say whether a subject holds a privilege. Exits 1 if not",
          example("holds"), named + which + own_subject_argument,
          [*this](const Session& s) { check(s); }},
         {noun + " privileges",
          "List who holds what, or one subject's privileges and their sources",
          fmt::format("gaards {} privileges {}", noun, sample),
          named + Options{{"[SUBJECT]", "A person or a group's name", a_person_or_group}},
          [*this](const Session& s) { list(s); }}});
  }
};

}  // namespace

void add_privilege_commands(Commands& commands) {
  using enum Privilege;
  PrivilegeCommands<grouper::StemName>{"stem", "STEM", "trial", {create, stem}}.add_to(commands);
  PrivilegeCommands<grouper::GroupName>{
      "group", "GROUP", "trial:reviewers", {admin, update, read, view, optin, optout}}
      .add_to(commands);
}

}  // namespace gaards::cli
