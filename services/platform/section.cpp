#include "services/platform/section.hpp"

#include <toml++/toml.h>

#include <set>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"

namespace gaards {

struct Section::File {
  std::string path;
  toml::table root;
  std::set<std::string> asked;

  const toml::node* ask(const std::string& dotted) {
    asked.insert(dotted);
    return root.at_path(dotted).node();
  }

  void refuse_unknown(const toml::table& table, const std::string& prefix) const {
    for (const auto& [key, node] : table) {
      const auto dotted = prefix + std::string(key.str());
      if (!asked.contains(dotted) || key.str().find('.') != std::string_view::npos) {
        std::vector<std::string> known;
        for (const auto& name : asked) {
          if (name.starts_with(prefix) && name.find('.', prefix.size()) == std::string::npos)
            known.push_back(name.substr(prefix.size()));
        }
        throw Error("{}:{}: there is no setting {}; at this place there are: {}", path,
                    key.source().begin.line, quote(dotted), join(known, ", "));
      }
      if (const auto* inner = node.as_table()) refuse_unknown(*inner, dotted + ".");
    }
  }
};

Section Section::open(const std::string& path) {
  const auto bytes = read_file(path, 1 << 20);
  try {
    return {std::make_shared<File>(
                File{path, toml::parse(in_context(path, [&] { return decode_text(bytes); })), {}}),
            ""};
  } catch (const toml::parse_error& error) {
    throw Error("{}:{}: {}", path, error.source().begin.line, error.description());
  }
}

Section Section::section(const std::string& name) const {
  if (const auto* node = file_->ask(prefix_ + name); node != nullptr && !node->is_table())
    refuse(name, "must be a table");
  return {file_, prefix_ + name + "."};
}

bool Section::has(const std::string& key) const { return file_->ask(prefix_ + key) != nullptr; }

void Section::with_text(const std::string& key, const Use& use) const {
  const auto* node = file_->ask(prefix_ + key);
  if (node == nullptr) return;
  if (!node->is_string()) refuse(key, "must be text in quotes");
  try {
    use(node->as_string()->get());
  } catch (const Error& error) {
    refuse(key, error.what());
  }
}

bool Section::with_texts(const std::string& key, const Use& use) const {
  const auto* node = file_->ask(prefix_ + key);
  if (node == nullptr) return false;
  const auto* list = node->as_array();
  if (list == nullptr || (!list->empty() && !list->is_homogeneous<std::string>()))
    refuse(key, R"(must be a list like ["a", "b"])");
  try {
    for (const auto& item : *list) use(item.as_string()->get());
  } catch (const Error& error) {
    refuse(key, error.what());
  }
  return true;
}

void Section::text(const std::string& key, std::string& target) const {
  with_text(key, [&](const std::string& value) { target = value; });
}

void Section::texts(const std::string& key, std::vector<std::string>& target,
                    const Use& check) const {
  with_texts(key, [&](const std::string& value) {
    if (check) check(value);
    target.push_back(value);
  });
}

std::optional<bool> Section::flag(const std::string& key) const {
  const auto* node = file_->ask(prefix_ + key);
  if (node != nullptr && !node->is_boolean()) refuse(key, "must be true or false");
  return node == nullptr ? std::nullopt : node->value<bool>();
}

void Section::duration(const std::string& key, Duration& target, Duration least,
                       Duration most) const {
  if (const auto* node = file_->ask(prefix_ + key); node != nullptr && node->is_number())
    refuse(key, R"(must be a duration like "90s" or "12h")");
  with_text(key, [&](const std::string& value) {
    target = parse_duration(value);
    if (target < least || target > most)
      throw Error("must be from {} to {}", format_duration(least), format_duration(most));
  });
}

std::optional<std::int64_t> Section::integer(const std::string& key, std::int64_t least,
                                             std::int64_t most) const {
  const auto* node = file_->ask(prefix_ + key);
  if (node == nullptr) return std::nullopt;
  const auto value = node->value_exact<std::int64_t>();
  if (!value || *value < least || *value > most)
    refuse(key, fmt::format("must be a whole number from {} to {}", least, most));
  return value;
}

void Section::refuse(const std::string& key, std::string_view problem) const {
  auto dotted = prefix_ + key;
  while (!file_->root.at_path(dotted) && dotted.find('.') != std::string::npos)
    dotted.erase(dotted.rfind('.'));
  const auto* node = file_->root.at_path(dotted).node();
  throw Error("{}:{}: {}{}: {}", file_->path, node == nullptr ? 1 : node->source().begin.line,
              prefix_, key, problem);
}

void Section::refuse_unknown_keys() const { file_->refuse_unknown(file_->root, ""); }

}  // namespace gaards
