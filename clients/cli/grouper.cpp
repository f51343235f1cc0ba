#include "clients/cli/grouper.hpp"

namespace gaards::cli {

grouper::Subject subject_named(grouper::Client& client, const std::string& text) {
  const bool is_group_name = !text.starts_with('/') && text.find(':') != std::string::npos;
  return grouper::Subject(is_group_name ? client.group(grouper::GroupName(text)).uuid : text);
}

grouper::Subject subject_given(const Session& session, grouper::Client& client) {
  if (const auto text = session.given.maybe("SUBJECT")) return subject_named(client, *text);
  return grouper::Subject(session.credential().identity().str());
}

std::pair<grouper::StemName, std::string> split_name(const std::string& name) {
  const auto colon = name.rfind(':');
  return {grouper::StemName(colon == std::string::npos ? "" : name.substr(0, colon)),
          name.substr(colon + 1)};
}

Row folder_row(const std::string& name, const grouper::Folder& folder) {
  return {{"name", name},
          {"display_name", folder.display_name},
          {"description", folder.description},
          {"uuid", folder.uuid},
          {"creator", folder.creator},
          {"created", folder.created},
          {"modifier", folder.modifier},
          {"modified", folder.modified}};
}

}  // namespace gaards::cli
