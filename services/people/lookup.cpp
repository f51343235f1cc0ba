#include "services/people/lookup.hpp"

#include <algorithm>

#include "services/access/administration.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/grouper/exposure.hpp"
#include "services/grouper/spells.hpp"

namespace gaards::people {
namespace {

constexpr std::size_t most_names_for_a_user = 20;
constexpr std::size_t most_suggestions = 5;  ///< In one look-up, since each reads every login.

std::optional<std::string> warning_about(const Core& core, const Reader& reader,
                                         const std::string& name, const Match& match) {
  if (!name.starts_with('/')) return std::nullopt;
  if (match.people.empty()) {
    return identity::is_unheld(core.people, reader, GridIdentity(name))
               ? std::optional(fmt::format("Nobody holds the identity {}.", name))
               : std::nullopt;
  }
  const auto& person = match.people.front();
  const auto& first = person.logins.front().identity;
  return first == person.identity
             ? std::nullopt
             : std::optional(fmt::format("{} is a linked login, and its holder acts as {}.", name,
                                         first.str()));
}

void add_suggestions(const Core& core, const std::vector<std::string>& names,
                     std::vector<Match>& matches) {
  std::vector<std::string> unknown;
  std::vector<Match*> places;
  for (std::size_t i = 0; i < names.size() && unknown.size() < most_suggestions; ++i) {
    if (!matches[i].people.empty() || (names[i].starts_with('/') && !matches[i].warning)) continue;
    unknown.push_back(names[i]);
    places.push_back(&matches[i]);
  }
  const auto nearest = identity::nearest_people(core.people, unknown);
  for (std::size_t i = 0; i < places.size(); ++i) {
    auto& warning = places[i]->warning;
    if (const auto& identity = nearest[i])
      warning = fmt::format("{}The nearest is {}", warning ? *warning + " " : "", identity->str());
  }
}

void hide_details(Person& person) { person = {person.identity, person.state}; }

}  // namespace

bool may_see_details(const Core& core, const Caller& caller) {
  if (caller.is_anonymous()) return false;
  const auto is_hers = [&](const identity::RoleGrant& grant) {
    return grant.holder == caller.identity.str() && (grant.target.empty() || grant.target == "*");
  };
  return core.people.has_role(caller, Role::user_searcher) ||
         core.people.has_role(caller, Role::either_admin) ||
         core.people.store.read([&](const Reader& reader) {
           return std::ranges::any_of(identity::role_grants(reader), is_hers);
         }) ||
         (core.groups != nullptr && core.groups->ask(caller, grouper::manages_any)) ||
         (core.access != nullptr && access::administers_any(*core.access, caller));
}

std::vector<Match> find(const Core& core, const Caller& caller,
                        const std::vector<std::string>& names, bool wants_warnings) {
  const bool sees_details = may_see_details(core, caller);
  if (!sees_details && !core.people.has_role(caller, Role::grid_user))
    throw Fault(faults::permission_denied,
                "Only this server's own users and administrators may look people up. Give a grid "
                "identity.");
  if (const auto most = sees_details ? most_names : most_names_for_a_user; names.size() > most)
    throw Fault(faults::invalid_request, "You may look up at most {} names at a time.", most);
  std::vector<Match> matches(names.size());
  core.people.store.read([&](const Reader& reader) {
    for (std::size_t i = 0; i < names.size(); ++i) {
      matches[i] = {identity::find_people(core.people, reader, names[i])};
      if (wants_warnings) matches[i].warning = warning_about(core, reader, names[i], matches[i]);
      if (!sees_details) std::ranges::for_each(matches[i].people, hide_details);
    }
  });
  if (wants_warnings && sees_details) add_suggestions(core, names, matches);
  return matches;
}

std::vector<Total> totals(const Core& core, const Caller& caller) {
  core.people.require(caller, rule("getTotals"));
  auto all = identity::totals(core.people.store);
  if (core.groups == nullptr) return all;
  all.push_back({"groups", core.groups->ask(caller, [](grouper::View& view) {
                   std::int64_t count = 0;
                   for (const auto& [name, stem] : view.graph.stems())
                     count += std::ssize(stem.groups);
                   return count;
                 })});
  return all;
}

std::vector<Access> access_report(const Core& core, const Caller& caller, const std::string& group,
                                  Time day) {
  const bool sees_details = may_see_details(core, caller);
  auto report = core.grouper().ask(caller, [&](grouper::View& view) {
    if (day > view.now)
      throw Fault(faults::invalid_request, at_field("day"), "That day has not begun.");
    std::vector<Access> rows;
    for (const auto& [subject, spells] :
         spells_of_members(view, grouper::GroupName(group), day,
                           std::min<Time>(view.now, day + std::chrono::days(1)))) {
      auto person =
          identity::describe_holder(core.people, view.reader, GridIdentity(subject.str()));
      if (!sees_details) hide_details(person);
      for (const auto& [from, until, reason] : spells)
        rows.push_back({person, from, until, reason});
    }
    return rows;
  });
  core.trail.record(
      {"AccessReported", group, caller.label(), "For the day from " + format_time(day)});
  return report;
}

}  // namespace gaards::people
