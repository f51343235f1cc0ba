#pragma once

#include "clients/cli/session.hpp"
#include "model/people/types.hpp"

namespace gaards::cli {

/// A match for each name. If they are all identities, a server that cannot or will not tell leaves
/// the matches empty, since those need no look-up.
std::vector<people::Match> look_up(const Session& session, const std::vector<std::string>& names,
                                   bool wants_warnings);

/// The arguments, with each person who is named in one of these options made a grid identity or a
/// local user id. It warns of an identity that nobody holds.
Arguments with_people_found(const Arguments& given, const Options& options);

}  // namespace gaards::cli
