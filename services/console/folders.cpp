#include "services/console/folders.hpp"

#include "services/grouper/groups.hpp"

namespace gaards::console {

grouper::PageRequest page_request(const PageRequest& request) {
  const auto wanted = request.page_wanted();
  return {wanted.after.empty() ? std::nullopt : std::optional(wanted.after),
          static_cast<int>(wanted.size)};
}

Html group_link(const std::string& name) { return link("group", {{"name", name}}, name); }

bool is_group_name(std::string_view subject) {
  return !subject.starts_with('/') && subject.find(':') != std::string_view::npos;
}

grouper::Subject subject_given(PageRequest& request, const std::string& field) {
  auto text = request.person_or_group(field);
  if (is_group_name(text))
    request.at(field, [&] {
      text = request.with.grouper->ask(request.caller, grouper::get_group, grouper::GroupName(text))
                 .uuid;
    });
  return grouper::Subject(text);
}

Html privileges_section(PageRequest& request, grouper::View& view,
                        const grouper::FolderNode& folder,
                        std::span<const std::string_view> names) {
  Rows rows;
  for (const auto& [privilege, grantee] : folder.grants) {
    const auto& subject = view.graph.subject(grantee);
    const auto* group = view.graph.group(grantee);
    const auto label = group != nullptr               ? view.label(*group)
                       : subject == grouper::everyone ? "Everyone"
                                                      : subject;
    rows.push_back({label == subject ? request.who(view.reader, subject) : Html(label),
                    badge(name_of(privilege)),
                    request.button("revoke", "Revoke",
                                   {{"subject", subject},
                                    {"label", label},
                                    {"privilege", std::string(name_of(privilege))}})});
  }
  return section("Privileges", table({"Who", "Privilege", ""}, rows,
                                     "Nobody has any but Grid Grouper's administrators.") +
                                   request.drawer("Grant a privilege", "grant",
                                                  {subject_field,
                                                   {.name = "privilege",
                                                    .label = "Right to give",
                                                    .kind = Field::Kind::choice,
                                                    .choices = choices_of(names)}},
                                                  "Grant"));
}

std::string revoking_warning(PageRequest& request) {
  return fmt::format("{} will lose the privilege {} here.", request.text("label"),
                     request.text("privilege"));
}

}  // namespace gaards::console
