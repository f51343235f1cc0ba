#include <algorithm>

#include "clients/access/client.hpp"
#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "gsi/base/files.hpp"
#include "model/access/text.hpp"

namespace gaards::cli {
namespace {

access::Client access_client(const Session& session) {
  return {session.url(), session.identified()};
}

void check_access(const Session& session) {
  const auto& given = session.given;
  access::Asker asker;
  if (const auto identity = given.maybe("--subject")) asker.identity = GridIdentity(*identity);
  if (const auto file = given.maybe("--cert")) {
    const auto certificate = read_certificate(session, *file);
    asker = {asker.identity.value_or(certificate.subject().identity()), {}, certificate.pem()};
  }
  if (const auto file = given.maybe("--token-file")) asker.token = read_secret(*file);
  const auto decision =
      access::Client(session.url(), session.as_available())
          .decide({given.text("RESOURCE"), given.text("OPERATION")}, asker, given.has("--explain"));
  session.out.done(decision.allowed ? "Allowed." : "Denied.",
                   {{"allowed", decision.allowed}, {"reasons", decision.reasons}});
  if (!session.out.is_json()) {
    for (const auto& reason : decision.reasons) command::print("  " + printable(reason) + "\n");
  }
  if (!decision.allowed) throw command::Exit{};
}

void define_resource_type(const Session& session) {
  access::ResourceType type{
      session.given.text("NAME"), {}, access::parse_operations(session.given.text("--owner-may"))};
  for (const auto& text : session.given.list("--role"))
    type.roles.push_back(access::parse_role(text));
  access_client(session).define_type(type);
  session.out.done(fmt::format("Defined {}.", type.name));
}

void set_access_policy(const Session& session) {
  const auto& given = session.given;
  access::Policy policy{
      given.text("RESOURCE"),
      given.choice<access::Combinator>("--combinator").value_or(access::Combinator::any),
      {}};
  for (const auto& text : given.list("EVALUATOR"))
    policy.evaluators.push_back(access::parse_evaluator(text));
  access_client(session).set_policy(policy);
  session.out.done(fmt::format("{} is decided by {}.", policy.resource, access::describe(policy)));
}

access::Right right_given(const Session& session, bool is_exception = false) {
  const auto& given = session.given;
  return {given.text("RESOURCE"), given.text("ROLE"), given.text("SUBJECT"), is_exception};
}

auto set_access_right(bool is_exception) {
  return [is_exception](const Session& session) {
    const auto right = right_given(session, is_exception);
    access_client(session).set_right(right);
    session.out.done(fmt::format("On {}: {}.", right.resource, access::describe(right)));
  };
}

void show_access_rules(const Session& session) {
  const auto rules = access_client(session).rules(session.given.text("RESOURCE"));
  std::vector<std::tuple<std::string, std::string_view, std::string, std::string>> lines;
  lines.reserve(rules.policies.size() + rules.ownerships.size() + rules.rights.size());
  for (const auto& policy : rules.policies)
    lines.emplace_back(policy.resource, "policy", access::describe(policy), "");
  for (const auto& [resource, owner] : rules.ownerships) {
    const auto identity = owner.value_or(GridIdentity()).str();
    lines.emplace_back(resource, "owner", identity, identity);
  }
  for (const auto& right : rules.rights)
    lines.emplace_back(right.resource, "right", access::describe(right), right.subject);
  std::ranges::sort(lines);
  std::vector<std::string> subjects(lines.size());
  std::ranges::transform(lines, subjects.begin(),
                         [](const auto& line) { return std::get<3>(line); });
  const Descriptions described(session, subjects, inactive_among(session, subjects));
  session.out.table(lines, [&](const auto& line) -> Row {
    const auto& [resource, kind, rule, subject] = line;
    return described.add_to({{"resource", resource}, {"kind", kind}, {"rule", rule}}, subject);
  });
}

void list_resource_types(const Session& session) {
  session.out.table(access_client(session).types(), [](const access::ResourceType& type) -> Row {
    std::vector<std::string> roles;
    roles.reserve(type.roles.size());
    for (const auto& role : type.roles) roles.push_back(access::describe(role));
    return {{"name", type.name}, {"roles", roles}, {"owner_may", type.owner_operations}};
  });
}

}  // namespace

void add_access_commands(Commands& commands) {
  const Options resource{{"RESOURCE", "Its type and then its path, such as trial/patient-7"}};
  const Options right =
      resource + Options{{"ROLE", "One of its type's roles"},
                         {"SUBJECT", "A person, or a group's name", a_person_or_group}};
  const Options name{{"NAME", "The first part of its resources' names"}};
  commands.insert(
      commands.end(),
      {{"access", "Ask for access decisions, and administer them",
        "gaards access check trial/patient-7 view"},
       {"access check", "Say whether someone may. Exits 1 if not",
        "gaards access check trial/patient-7 view --subject /O=Grid/CN=ada --explain",
        resource + Options{{"OPERATION", "What she wants to do"},
                           {"--subject PERSON", "Ask about her, and not yourself", a_person},
                           {"--token-file FILE", "Ask about this session's user"},
                           {"--cert FILE", "Ask about its holder, with the attributes in it"},
                           {"--explain", "Say why"}},
        check_access},
       {"access grant", "Give a role on a resource and all below it",
        "gaards access grant trial/patient-7 REVIEWER trial:reviewers", right,
        set_access_right(false)},
       {"access except", "Deny a role's operations on a resource and all below it",
        "gaards access except trial/patient-7/study-2 REVIEWER trial:reviewers", right,
        set_access_right(true)},
       {"access revoke", "Take a right or an exception away",
        "gaards access revoke trial/patient-7 REVIEWER trial:reviewers", right,
        [](const Session& session) {
          access_client(session).remove_right(right_given(session));
          session.out.done("Removed.");
        }},
       {"access owner", "Name a resource's owner, or leave it without",
        "gaards access owner computation/job-1 /O=Grid/CN=ada",
        resource + Options{{"[OWNER]", person_help, a_person}},
        [](const Session& session) {
          access::Ownership ownership{session.given.text("RESOURCE"), {}};
          if (const auto owner = session.given.maybe("OWNER"))
            ownership.owner = GridIdentity(*owner);
          access_client(session).set_owner(ownership);
          session.out.done("Done.");
        }},
       {"access rules", "List the policies, rights and owners at and below a resource",
        "gaards access rules trial", resource, show_access_rules},
       {"access type", "Administer the types of resources", "gaards access type list"},
       {"access type list", "List them", "gaards access type list", {}, list_resource_types},
       {"access type set", "Define one, or replace it",
        "gaards access type set application --role USER=run --role DEVELOPER=add,own:modify",
        name + Options{{"--role NAME=OPERATIONS...",
                        "Operations have commas between; one after own: needs ownership too"},
                       {"--owner-may OPERATIONS", "What an owner may do without any role"}},
        define_resource_type},
       {"access type remove", "Remove one on which nobody has a right",
        "gaards access type remove application", name,
        [](const Session& session) {
          access_client(session).remove_type(session.given.text("NAME"));
          session.out.done("Removed.");
        }},
       {"access policy", "Choose how resources are decided",
        "gaards access policy set trial roles"},
       {"access policy set", "Set the evaluators for a resource and all below it",
        "gaards access policy set trial --combinator all roles 'groups=trial:staff and not "
        "trial:left'",
        resource + Options{{"EVALUATOR...", "KIND[(OPERATIONS)][@URL][=ARGUMENT]"},
                           {"--combinator NAME", "any, all or first (any)"}},
        set_access_policy},
       {"access policy remove", "Leave a resource to the policy above it",
        "gaards access policy remove trial/patient-7", resource, [](const Session& session) {
          access_client(session).remove_policy(session.given.text("RESOURCE"));
          session.out.done("Removed.");
        }}});
}

}  // namespace gaards::cli
