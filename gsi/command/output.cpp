#include "gsi/command/output.hpp"

#include <cstdio>
#include <nlohmann/json.hpp>

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"

namespace gaards::command {
namespace {

using Json = nlohmann::ordered_json;

Json to_json(const Row& row) {
  auto object = Json::object();
  for (const auto& [name, value] : row) {
    auto& slot = object[std::string(name)];
    std::visit(
        [&]<class T>(const T& content) {
          if constexpr (!std::same_as<T, std::monostate>) slot = content;
        },
        value.content());
  }
  return object;
}

std::string dumped(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

void print_json(const Json& json) { print(dumped(json)); }

std::string heading(std::string_view name) { return replace_all(std::string(name), "_", " "); }

void print_columns(const std::vector<std::vector<std::string>>& lines) {
  std::vector<std::size_t> widths(lines.front().size());
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i)
      widths[i] = std::max(widths[i], count_characters(line[i]));
  }
  std::string text;
  for (const auto& line : lines) {
    for (std::size_t i = 0; i < line.size(); ++i) {
      text += line[i] + std::string(widths[i] + 2 - count_characters(line[i]), ' ');
    }
    text.erase(text.find_last_not_of(' ') + 1);
    text += '\n';
  }
  print(text);
}

}  // namespace

std::string Value::text() const {
  if (const auto* flag = std::get_if<bool>(&content_)) return *flag ? "yes" : "no";
  if (const auto* number = std::get_if<std::int64_t>(&content_)) return std::to_string(*number);
  if (const auto* items = std::get_if<std::vector<std::string>>(&content_))
    return join(*items, ", ");
  const auto* text = std::get_if<std::string>(&content_);
  return text == nullptr ? "" : *text;
}

std::string json_text(const Row& row) { return dumped(to_json(row)); }

void Output::done(const std::string& message, Row facts) const {
  if (!json_) return print(printable(message) + "\n");
  facts.insert(facts.begin(), {"message", message});
  print_json(to_json(facts));
}

void Output::record(const Row& row) const {
  if (json_) return print_json(to_json(row));
  std::vector<std::vector<std::string>> lines;
  for (const auto& [name, value] : row)
    lines.push_back({heading(name) + ":", printable(value.text())});
  print_columns(lines);
}

void Output::rows(const std::vector<Row>& table) const {
  if (json_) {
    auto array = Json::array();
    for (const auto& row : table) array.push_back(to_json(row));
    return print_json(array);
  }
  if (table.empty()) return warn("None.");
  std::vector<std::vector<std::string>> lines(1);
  for (const auto& field : table.front()) {
    auto& title = lines.front().emplace_back(heading(field.name));
    for (char& c : title) c = static_cast<char>(std::toupper(c));
  }
  for (const auto& row : table) {
    auto& line = lines.emplace_back();
    for (const auto& field : row) line.push_back(printable(field.value.text()));
  }
  print_columns(lines);
}

void Output::file(std::string_view name, const std::string& content) const {
  if (json_) return print_json(to_json({{name, content}}));
  print(content);
}

void print(std::string_view text) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0) {
    throw Error("cannot write the output: {}", system_message(errno));
  }
}

void warn(std::string_view line) {
  static_cast<void>(std::fputs((printable(line) + "\n").c_str(), stderr));
}

}  // namespace gaards::command
