#include "clients/cli/grouper.hpp"

namespace gaards::cli {
namespace {

struct TreeLine {
  std::string branches;
  std::string_view kind;
  std::string name;
  grouper::Folder folder;
};

void collect_tree(grouper::Client& client, const grouper::StemName& stem, const std::string& indent,
                  std::int64_t depth, std::vector<TreeLine>& lines) {
  const auto stems = client.child_stems(stem);
  const auto groups =
      grouper::all_pages([&](const auto& page) { return client.list_groups(stem, page); });
  auto left = stems.size() + groups.size();
  for (const auto& group : groups) {
    lines.push_back({indent + (--left == 0 ? "└── " : "├── "),
                     group.is_composite ? "composite" : "group", group.name.str(), group});
  }
  for (const auto& child : stems) {
    lines.push_back({indent + (--left == 0 ? "└── " : "├── "), "stem", child.name.str(), child});
    if (depth > 1)
      collect_tree(client, child.name, indent + (left == 0 ? "    " : "│   "), depth - 1, lines);
  }
}

std::vector<TreeLine> tree_given(const Session& session, std::int64_t depth) {
  auto client = grouper_client(session);
  std::vector<TreeLine> lines;
  collect_tree(client, stem_given(session), "", depth, lines);
  return lines;
}

Row tree_row(const TreeLine& line) {
  return {{"kind", line.kind}, {"name", line.name}, {"description", line.folder.description}};
}

void show_tree(const Session& session) {
  const auto lines = tree_given(session, session.given.number("--depth", 1).value_or(INT64_MAX));
  if (session.out.is_json()) return session.out.table(lines, tree_row);
  command::print(printable(session.given.text("STEM")) + ":\n");
  for (const auto& line : lines) {
    const auto& about = line.folder.description;
    command::print(printable(line.branches + line.folder.extension +
                             (line.kind == "stem" ? ":" : "") +
                             (line.kind == "composite" ? " (composite)" : "") +
                             (about.empty() ? "" : "  - " + about)) +
                   "\n");
  }
}

void show_stem(const Session& session) {
  const auto stem = grouper_client(session).stem(stem_given(session));
  session.out.record(folder_row(stem.name.str(), stem));
}

void add_stem(const Session& session) {
  auto client = grouper_client(session);
  const auto [parent, extension] = split_name(session.given.text("STEM"));
  auto stem = client.add_stem(parent, extension, session.given.text("--display-name", extension));
  if (const auto about = session.given.maybe("--description"))
    stem = client.update_stem(stem.name, {.description = about});
  session.out.done(fmt::format("Created the stem {}.", stem.name.str()),
                   folder_row(stem.name.str(), stem));
}

void update_stem(const Session& session) {
  const auto stem = grouper_client(session).update_stem(
      stem_given(session),
      {{}, session.given.maybe("--display-name"), session.given.maybe("--description")});
  session.out.done("The stem is updated.", folder_row(stem.name.str(), stem));
}

void remove_stem(const Session& session) {
  grouper_client(session).delete_stem(stem_given(session));
  session.out.done("The stem is deleted.");
}

}  // namespace

void list_groups(const Session& session) {
  auto lines = tree_given(session, INT64_MAX);
  std::erase_if(lines, [](const TreeLine& line) { return line.kind == "stem"; });
  session.out.table(lines, [](const TreeLine& line) -> Row {
    return {{"name", line.name}, {"kind", line.kind}, {"description", line.folder.description}};
  });
}

void add_stem_commands(Commands& commands) {
  const Options stem{{"STEM", "A stem's full name, such as trial:site1; : is the root"}};
  const Options any_stem{{"[STEM]", "A stem's full name (the root)"}};
  commands.insert(
      commands.end(),
      {{"stem", "Use and administer Grid Grouper's stems, the folders that hold groups",
        "gaards stem add trial\ngaards stem tree"},
       {"stem tree", "Draw the stems, and the groups that you may view", "gaards stem tree trial",
        any_stem + Options{{"--depth N", "Go only this deep"}}, show_tree},
       {"stem list", "List what a stem holds", "gaards stem list trial", any_stem,
        [](const Session& session) { session.out.table(tree_given(session, 1), tree_row); }},
       {"stem show", "Show a stem", "gaards stem show trial", stem, show_stem},
       {"stem add", "Create a stem", "gaards stem add trial --display-name 'Imaging trial'",
        stem + naming_options, add_stem},
       {"stem update", "Change a stem",
        "gaards stem update trial --description 'Closed to new sites'", stem + naming_options,
        update_stem},
       {"stem remove", "Delete an empty stem", "gaards stem remove trial:site1", stem,
        remove_stem}});
}

}  // namespace gaards::cli
