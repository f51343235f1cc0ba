#include "services/console/folders.hpp"

#include "services/grouper/groups.hpp"

namespace gaards::console {

grouper::PageRequest page_request(const PageRequest& visit) {
  const auto wanted = visit.page_wanted();
  return {wanted.after.empty() ? std::nullopt : std::optional(wanted.after),
          static_cast<int>(wanted.size)};
}

Html group_link(const std::string& name) { return link("group", {{"name", name}}, name); }

bool is_group_name(std::string_view subject) {
  return !subject.starts_with('/') && subject.find(':') != std::string_view::npos;
}

grouper::Subject subject_given(PageRequest& visit, const std::string& field) {
  auto text = visit.text(field);
  if (is_group_name(text))
    visit.at(field, [&] {
      text =
          visit.with.grouper->ask(visit.caller, grouper::get_group, grouper::GroupName(text)).uuid;
    });
  return grouper::Subject(text);
}

Html privileges_section(PageRequest& visit, grouper::View& view, const grouper::FolderNode& folder,
                        std::span<const std::string_view> names) {
  Rows rows;
  for (const auto& [privilege, grantee] : folder.grants) {
    const auto& subject = view.graph.subject(grantee);
    const auto* group = view.graph.group(grantee);
    const auto label = group != nullptr               ? view.label(*group)
                       : subject == grouper::everyone ? "Everyone"
                                                      : subject;
    rows.push_back({Html(label) + state_badge(view.reader, subject), badge(name_of(privilege)),
                    visit.button("revoke", "Revoke",
                                 {{"subject", subject},
                                  {"label", label},
                                  {"privilege", std::string(name_of(privilege))}})});
  }
  return section("Privileges", table({"Who", "Privilege", ""}, rows,
                                     "Nobody has any but Grid Grouper's administrators.") +
                                   visit.drawer("Grant a privilege", "grant",
                                                {subject_field,
                                                 {.name = "privilege",
                                                  .label = "Right to give",
                                                  .kind = Field::Kind::choice,
                                                  .choices = choices_of(names)}},
                                                "Grant"));
}

std::string revoking_warning(PageRequest& visit) {
  return fmt::format("{} will lose the privilege {} here.", visit.text("label"),
                     visit.text("privilege"));
}

}  // namespace gaards::console
