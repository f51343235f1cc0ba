#pragma once

#include <functional>

#include "model/grouper/member_sheet.hpp"
#include "model/people/types.hpp"

// From what someone typed to a grid identity, in the same way for a command and for a page.
namespace gaards::people {

/// Whether a subject is a person's user id or address, and not an identity, a group or GrouperAll.
bool is_short_name(std::string_view subject);

/// An identity stands for itself. For another name it throws an Error, which lists them, unless
/// exactly one person has it.
GridIdentity identity_for(const std::string& name, const Match& match);

/// "Active", or what keeps her from acting.
std::string_view state_of(const Person& person);

struct SheetResolver {
  /// Gives a match for each name, of which there are at most `most_names`.
  std::function<std::vector<Match>(const std::vector<std::string>&)> find;
  std::function<grouper::Subject(const std::string& name)> group;
};

/// Turns each row's subject into one that Grid Grouper takes, and returns the warnings. Throws an
/// Error that names the lines of those that are nobody's, or several people's.
std::vector<std::string> resolve_sheet(grouper::MemberSheet& sheet, const SheetResolver& resolver);

}  // namespace gaards::people
