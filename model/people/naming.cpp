#include "model/people/naming.hpp"

#include <algorithm>
#include <map>

#include "gsi/base/text.hpp"
#include "model/common/spreadsheet.hpp"

namespace gaards::people {
namespace {

using Matches = std::map<std::string, Match>;

bool is_uuid(std::string_view text) {
  return text.size() == 36 && std::ranges::count(text, '-') == 4 && text[8] == '-' &&
         text.find_first_not_of("0123456789abcdef-") == std::string_view::npos;
}

Matches look_up(const grouper::MemberSheet& sheet, const SheetResolver& resolver) {
  Matches matches;
  for (std::size_t i = 0; i < sheet.rows.size(); ++i) {
    for (const auto& name : {sheet.rows[i].term.subject.str(), sheet.user_ids[i]}) {
      if ((name.starts_with('/') || is_short_name(name)) && !has_controls(name)) matches[name];
    }
  }
  for (auto next = matches.begin(); next != matches.end();) {
    std::vector<std::string> part;
    for (; next != matches.end() && part.size() < most_names; ++next) part.push_back(next->first);
    auto found = resolver.find(part);
    for (std::size_t i = 0; i < part.size(); ++i) matches[part[i]] = std::move(found.at(i));
  }
  return matches;
}

/// An office's user names need not be ours, so one counts beside an address only if the two agree.
GridIdentity identity_for_both(const std::string& address, const std::string& user_id,
                               const Matches& matches) {
  const auto& by_address = matches.at(address);
  const auto by_id = matches.find(user_id);
  if (by_id == matches.end() || by_id->second.people.empty())
    return identity_for(address, by_address);
  auto agreeing = by_id->second;
  std::erase_if(agreeing.people, [&](const Person& each) {
    return by_address.people.empty()
               ? fold(each.address) != fold(address)
               : std::ranges::count(by_address.people, each.identity, &Person::identity) == 0;
  });
  if (agreeing.people.empty())
    throw Error("{} is not the address of the user {}", quote(address), quote(user_id));
  return identity_for(user_id, agreeing);
}

}  // namespace

bool is_short_name(std::string_view subject) {
  return !subject.empty() && !subject.starts_with('/') &&
         subject.find(':') == std::string_view::npos && !is_uuid(subject) &&
         subject != grouper::everyone && subject != grouper::superuser &&
         subject != grouper::anonymous_subject;
}

GridIdentity identity_for(const std::string& name, const Match& match) {
  if (name.starts_with('/')) return GridIdentity(name);
  if (match.people.size() == 1) return match.people.front().identity;
  if (match.people.empty())
    throw Error("nobody has the user id or the confirmed e-mail address {}{}", quote(name),
                match.warning ? ". " + *match.warning : "");
  std::vector<std::string> listed;
  listed.reserve(match.people.size());
  for (const auto& each : match.people) {
    listed.push_back(each.identity.str() +
                     (each.name.empty() ? "" : fmt::format(" ({}, {})", each.name, each.address)));
  }
  throw Error("{} fits {} people, so give one's grid identity: {}", quote(name), listed.size(),
              join(listed, "; "));
}

std::string_view state_of(const Person& person) {
  return person.state ? name_of(*person.state) : "Active";
}

std::vector<std::string> resolve_sheet(grouper::MemberSheet& sheet, const SheetResolver& resolver) {
  const auto matches = look_up(sheet, resolver);
  LineProblems problems;
  LineProblems warnings;
  for (std::size_t i = 0; i < sheet.rows.size(); ++i) {
    auto& subject = sheet.rows[i].term.subject;
    const auto name = subject.str();
    problems.check(sheet.lines[i], [&] {
      if (has_controls(name)) throw Error("the subject holds a control character");
      if (is_short_name(name)) {
        subject = grouper::Subject(identity_for_both(name, sheet.user_ids[i], matches).str());
      } else if (!name.starts_with('/')) {
        if (name.find(':') != std::string::npos) subject = resolver.group(name);
      } else if (const auto& warning = matches.at(name).warning) {
        warnings.add(sheet.lines[i], *warning);
      }
    });
  }
  problems.raise();
  return warnings.listed();
}

}  // namespace gaards::people
