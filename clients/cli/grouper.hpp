#pragma once

#include "clients/cli/session.hpp"
#include "clients/grouper/client.hpp"

// What the commands about stems, groups, members and privileges share.
namespace gaards::cli {

/// With the user's credential if she has one: much can be asked anonymously.
inline grouper::Client grouper_client(const Session& session) {
  return {session.url(), session.as_available()};
}

inline grouper::GroupName group_given(const Session& session) {
  return grouper::GroupName(session.given.text("GROUP"));
}
inline grouper::StemName stem_given(const Session& session) {
  return grouper::StemName(session.given.text("STEM"));
}

/// A subject as people write it: what the service takes, or a group's name.
grouper::Subject subject_named(grouper::Client& client, const std::string& text);

/// SUBJECT, or the user's own identity if none is given.
grouper::Subject subject_given(const Session& session, grouper::Client& client);

/// A full name's parent stem, and its last part.
std::pair<grouper::StemName, std::string> split_name(const std::string& name);

Row folder_row(const std::string& name, const grouper::Folder& folder);

/// The members of GROUP whom a provider's rule has put there, each with that rule.
std::map<std::string, std::string> sources_of_members(const Session& session);

// Those that have a file to themselves.
void import_members(const Session& session);
void list_groups(const Session& session);

inline const Options group_argument{{"GROUP", "A group's full name, such as trial:reviewers"}};
inline const Options subject_argument{
    {"SUBJECT", "A user id, an e-mail address, a grid identity, a group's name, or GrouperAll",
     a_person_or_group}};
inline const Options own_subject_argument{
    {"[SUBJECT]", "A person or a group's name (yourself)", a_person_or_group}};
inline const Options naming_options{{"--display-name TEXT", "Its last part as shown to people"},
                                    {"--description TEXT", "What it is for"}};

}  // namespace gaards::cli
