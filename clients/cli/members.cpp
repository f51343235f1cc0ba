#include <algorithm>

#include "clients/cli/grouper.hpp"
#include "clients/cli/standing.hpp"
#include "clients/people/client.hpp"
#include "gsi/base/files.hpp"
#include "model/grouper/member_sheet.hpp"
#include "model/people/sheets.hpp"

namespace gaards::cli {
namespace {

using grouper::MemberEntry;
using grouper::MemberFilter;

/// Runs of more rows than this say how far they have come.
constexpr std::size_t long_run = 5000;

MemberFilter filter_given(const Session& session) {
  return static_cast<MemberFilter>(in_context("--kind", [&] {
    return index_of_name(names("all", "immediate", "effective", "composite"),
                         session.given.text("--kind", "all"));
  }));
}

std::vector<MemberEntry> fetch_members(const Session& session, MemberFilter filter) {
  auto client = grouper_client(session);
  const auto at = session.given.time("--at");
  std::size_t count = 0;
  return grouper::all_pages([&](grouper::PageRequest request) {
    request.limit = long_run;
    auto page = at ? client.list_past_members(group_given(session), *at, request)
                   : client.list_members(group_given(session), filter, request);
    if (page.next)
      command::warn(fmt::format("Read {} members so far.", count += page.entries.size()));
    return page;
  });
}

InactiveStates inactive_members(const Session& session) {
  return inactive_states(
      [&] { return grouper_client(session).list_inactive_members(group_given(session)); });
}

void add_members(const Session& session) {
  auto client = grouper_client(session);
  const grouper::Term term{subject_given(session, client), session.given.time("--from"),
                           session.given.time("--until")};
  if (term.starts || term.ends) {
    client.set_membership(group_given(session), term);
  } else {
    client.add_member(group_given(session), term.subject);
  }
  session.out.done(fmt::format("Added to {}.", group_given(session).str()),
                   {{"subject", term.subject}, {"starts", term.starts}, {"ends", term.ends}});
}

void remove_member(const Session& session) {
  auto client = grouper_client(session);
  client.delete_member(group_given(session), subject_given(session, client));
  session.out.done(fmt::format("Removed from {}.", group_given(session).str()));
}

void list_members(const Session& session) {
  if (session.given.has("--at") && session.given.has("--kind"))
    throw Error("--at lists members of every kind, and cannot go with --kind");
  const auto members = fetch_members(session, filter_given(session));
  std::vector<std::string> subjects(members.size());
  std::ranges::transform(members, subjects.begin(), &MemberEntry::name);
  const Descriptions described(session, subjects, inactive_members(session));
  const bool has_any_from_rule =
      !session.given.has("--at") && std::ranges::any_of(members, [](const MemberEntry& each) {
        return each.term.ends &&
               each.granted_by == grouper::Subject(std::string(grouper::superuser));
      });
  auto sources =
      has_any_from_rule ? sources_of_members(session) : std::map<std::string, std::string>();
  const bool shows_sources = !sources.empty();
  session.out.table(members, [&](const MemberEntry& member) -> Row {
    Row row{{"member", member.name},           {"via", member.via},
            {"starts", member.term.starts},    {"ends", member.term.ends},
            {"granted_by", member.granted_by}, {"granted_at", member.granted_at}};
    if (shows_sources) row.push_back({"source", sources[member.name]});
    return described.add_to(std::move(row), member.name);
  });
}

void list_paths(const Session& session) {
  session.out.table(
      grouper_client(session).memberships(group_given(session), filter_given(session)),
      [](const grouper::Membership& path) -> Row {
        return {{"member", path.member.name},
                {"depth", path.depth},
                {"via", path.via ? command::Value(path.via->name) : command::Value()}};
      });
}

void list_groups_of(const Session& session) {
  auto client = grouper_client(session);
  const auto subject = subject_given(session, client);
  session.out.table(
      grouper::all_pages([&](const auto& page) { return client.list_groups_of(subject, page); }),
      [](const grouper::Group& group) {
        return Row{{"group", group.name}, {"description", group.description}};
      });
}

/// Without a credential, only the group can tell, and only one that she may read.
std::optional<InactiveState> state_of_member(const Session& session,
                                             const grouper::Subject& subject) {
  try {
    const auto states = x509::find_user_credential() ? inactive_among(session, {subject.str()})
                                                     : inactive_members(session);
    return states.contains(subject.str()) ? std::optional(states.at(subject.str())) : std::nullopt;
  } catch (const Fault&) {
    return std::nullopt;
  }
}

void check_member(const Session& session) {
  auto client = grouper_client(session);
  const auto subject = subject_given(session, client);
  const auto group = group_given(session);
  grouper::Expression expression{.queries = {{group}}};
  for (const auto& name : session.given.list("--and"))
    expression.queries.push_back({grouper::GroupName(name)});
  for (const auto& name : session.given.list("--and-not"))
    expression.queries.push_back({grouper::GroupName(name), grouper::Wanted::not_member_of});
  const bool is_plain = expression.queries.size() == 1;
  const bool member =
      is_plain ? client.is_member_of(group, subject) : client.is_member(subject, expression);
  const auto state =
      member || x509::find_user_credential() ? state_of_member(session, subject) : std::nullopt;
  session.out.done(
      fmt::format(
          "{}: {} is {}a member of {}{}.{}", member ? "Yes" : "No",
          session.given.text("SUBJECT", subject.str()), member ? "" : "not ", group.str(),
          is_plain ? "" : " on those conditions",
          state ? fmt::format(" She is {}, and cannot act.", lower_ascii(name_of(*state))) : ""),
      {{"member", member}, {"state", state}});
  if (!member) throw command::Exit{};
}

void check_each_group(const Session& session) {
  auto client = grouper_client(session);
  const auto subject = subject_given(session, client);
  const auto names = session.given.list("GROUP");
  std::vector<grouper::Check> checks(names.size());
  std::ranges::transform(names, checks.begin(), [&](const std::string& name) {
    return grouper::Check{grouper::GroupName(name), subject};
  });
  const auto answers = client.check(checks);
  std::vector<Row> rows(names.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const auto& [member, refusal] = answers.at(i);
    rows[i] = {{"group", names[i]}, {"member", member}, {"refusal", refusal}};
  }
  session.out.rows(rows);
  if (!std::ranges::all_of(answers, &grouper::Answer::member)) throw command::Exit{};
}

void explain_member(const Session& session) {
  auto client = grouper_client(session);
  const auto steps = client.explain(group_given(session), subject_given(session, client));
  if (session.out.is_json()) {
    return session.out.table(steps, [](const auto& step) {
      return Row{{"depth", step.depth},
                 {"group", step.group},
                 {"member", step.member},
                 {"reason", step.reason}};
    });
  }
  for (const auto& step : steps) {
    const std::string indent(2 * static_cast<std::size_t>(std::clamp(step.depth, 0, 1000)), ' ');
    command::print(printable(fmt::format("{}{} {}. {}", indent, step.member ? "In" : "Not in",
                                         step.group, step.reason)) +
                   "\n");
  }
}

void report_access(const Session& session) {
  const auto day = std::chrono::floor<std::chrono::days>(
      session.given.time("--day").value_or(system_clock().now()));
  const auto report = people::Client(session.origin(), session.identified())
                          .access_report(group_given(session).str(), day);
  write_result(session, "csv", people::write_access_report(report),
               fmt::format("{} rows", report.size()));
}

void export_members(const Session& session) {
  const auto members = fetch_members(session, MemberFilter::immediate);
  write_result(session, "csv", grouper::write_member_sheet(members),
               fmt::format("{} members", members.size()));
}

void export_grid_map(const Session& session) {
  std::string text;
  std::size_t count = 0;
  const auto members = fetch_members(session, MemberFilter::all);
  const auto states = inactive_members(session);
  for (const auto& member : members) {
    const auto& subject = member.term.subject.str();
    if (subject == grouper::everyone)
      command::warn(
          "GrouperAll is a member. A grid-mapfile cannot say that, so it lists only those who are "
          "named.");
    if (!subject.starts_with('/')) continue;
    if (const auto state = states.find(subject); state != states.end()) {
      command::warn(fmt::format("{} is {}, and is left out.", quote(subject),
                                lower_ascii(name_of(state->second))));
      continue;
    }
    text += grouper::grid_map_line(GridIdentity(subject), session.given.text("--account"));
    ++count;
  }
  write_result(session, "gridmap", text, fmt::format("{} identities", count));
}

}  // namespace

void add_member_commands(Commands& commands) {
  const auto& group = group_argument;
  const Options kind{{"--kind KIND", "all, immediate, effective or composite (all)"}};
  const Options out{{"--out FILE", "Where to put it, in one step (standard output)"}};
  const std::string ada = " trial:reviewers /O=Grid/OU=Campus/CN=ada";
  commands.insert(
      commands.end(),
      {{"group add-member", "Add a member, or change the term of one",
        "gaards group add-member" + ada + " --until 2030-06-30",
        group + subject_argument +
            Options{{"--from TIME", "When it starts, in UTC"},
                    {"--until TIME", "When it ends: a date means its first moment"}},
        add_members},
       {"group remove-member", "Remove an immediate member", "gaards group remove-member" + ada,
        group + subject_argument, remove_member},
       {"group members", "List the members, now or at a past time, with who granted it",
        "gaards group members trial:reviewers --at 2026-03-01",
        group + kind + Options{{"--at TIME", "As it was then"}}, list_members},
       {"group paths", "List each path by which a member belongs",
        "gaards group paths trial:reviewers", group + kind, list_paths},
       {"group of", "List the groups that a subject is in",
        "gaards group of /O=Grid/OU=Campus/CN=ada", own_subject_argument, list_groups_of},
       {"group check", "Say whether a subject is a member. Exits 1 if not",
        "gaards group check" + ada + " --and-not trial:managers",
        group + own_subject_argument +
            Options{{"--and GROUP...", "She must be in this one too"},
                    {"--and-not GROUP...", "And not in this one"}},
        check_member},
       {"group check-each", "Check a subject against many groups in one call. Exits 1 at any no",
        "gaards group check-each /O=Grid/OU=Campus/CN=ada trial:site1 trial:site2",
        subject_argument + Options{{"GROUP...", "The groups' full names"}}, check_each_group},
       {"group why", "Explain why a subject is or is not a member", "gaards group why" + ada,
        group + own_subject_argument, explain_member},
       {"group import",
        "Add members from CSV with a column such as E-mail, Username or subject: all or none",
        "gaards group import trial:reviewers reviewers.csv --replace",
        group + Options{{"FILE", "The file; - for standard input"},
                        {"--replace", "Also remove the members that are not in it"},
                        {"--encoding NAME", "For a file that is not Unicode, such as windows-1252"},
                        {"--date-order ORDER", "dmy or mdy, for dates like 01/02/2030"},
                        {"--column TITLE", "The one that says who, if its title is unusual"},
                        {"--dry-run", "Check every row, and show what would be added and removed"}},
        import_members},
       {"group export", "Write the immediate members as CSV, which import reads back",
        "gaards group export trial:reviewers --out reviewers.csv", group + out, export_members},
       {"group report", "Write as CSV who was a member at any time of a day, and why",
        "gaards group report trial:reviewers --day 2026-03-01 --out access.csv",
        group + out + Options{{"--day DATE", "In UTC (today)"}}, report_access},
       {"group gridmap", "Write a grid-mapfile that maps every member who can act to one account",
        "gaards group gridmap trial:reviewers --account trial --out grid-mapfile",
        group + out + Options{{"!--account NAME", "The local account"}}, export_grid_map}});
}

}  // namespace gaards::cli
