// Invitations and applications, to a group or a VO.
#include "clients/cli/grouper.hpp"
#include "clients/people/client.hpp"

namespace gaards::cli {
namespace {

people::Client enrolment_client(const Session& session) {
  return {session.origin(), session.identified()};
}

std::string group_to_join(const Session& session) {
  return session.given.has("VO") ? session.given.text("VO") + ":members"
                                 : session.given.text("GROUP");
}

Row invitation_row(const people::Invitation& each) {
  return {
      {"id", each.id},       {"address", each.address},       {"expires", each.expires},
      {"until", each.until}, {"invited_by", each.invited_by}, {"registered_as", each.applicant}};
}

void invite(const Session& session) {
  const auto made = enrolment_client(session).invite(
      group_to_join(session), session.given.text("ADDRESS"), session.given.time("--until"));
  auto row = invitation_row(made);
  if (made.link) row.push_back({"link", made.link->reveal()});
  session.out.done(made.link
                       ? fmt::format("This server sends no mail, so give this link to {} yourself. "
                                     "It works once, until {}: {}",
                                     made.address, format_time(made.expires), made.link->reveal())
                       : fmt::format("An invitation is on its way to {}. It works once, until {}.",
                                     made.address, format_time(made.expires)),
                   row);
}

void ask_to_join(const Session& session) {
  if (const auto reason = session.given.maybe("--reason")) {
    enrolment_client(session).apply_to_join(group_to_join(session), *reason);
  } else {
    grouper::Client(session.url(), session.identified()).request_membership(group_given(session));
  }
  session.out.done("Your request waits for the group's admin.");
}

}  // namespace

void add_enrolment_commands(Commands& commands) {
  const auto& group = group_argument;
  const Options organisation{{"VO", "The organisation's name"}};
  const Options invited{{"ADDRESS", "Her e-mail address"},
                        {"--until TIME", "When her membership will end"}};
  commands.insert(
      commands.end(),
      {{"group join", "Ask to join a group",
        "gaards group join trial:reviewers --reason 'I read the scans at site 2'",
        group + Options{{"--reason TEXT", "For its administrators"}}, ask_to_join},
       {"vo join", "Ask to join one that takes requests",
        "gaards vo join cardio --reason 'I read the scans at site 2'",
        organisation + Options{{"!--reason TEXT", "For its administrators"}}, ask_to_join},
       {"group invite", "Mail someone a link with which she joins",
        "gaards group invite trial:reviewers ada@example.org", group + invited, invite},
       {"vo invite", "Mail someone a link with which she joins",
        "gaards vo invite cardio ada@example.org --until 2030-06-30", organisation + invited,
        invite},
       {"group invitation", "Use and administer invitations",
        "gaards group invitation list trial:reviewers"},
       {"group invitation list", "List the open ones",
        "gaards group invitation list trial:reviewers", group,
        [](const Session& session) {
          session.out.table(enrolment_client(session).invitations(group_to_join(session)),
                            invitation_row);
        }},
       {"group invitation withdraw", "Make one void",
        "gaards group invitation withdraw trial:reviewers 5f2c0a91d3b7e648",
        group + Options{{"ID", "As the list shows it"}},
        [](const Session& session) {
          enrolment_client(session).withdraw_invitation(group_to_join(session),
                                                        session.given.text("ID"));
          session.out.done("Withdrawn.");
        }},
       {"group invitation accept",
        "Join with one that you were sent",
        "gaards group invitation accept link.txt",
        {{"FILE", "Holds its link; - for standard input"}},
        [](const Session& session) {
          const auto joined =
              enrolment_client(session).accept_invitation(read_link(session.given.text("FILE")));
          session.out.done(fmt::format("You are a member of {}.", joined), {{"group", joined}});
        }}});
}

}  // namespace gaards::cli
