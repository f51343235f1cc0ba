#pragma once

#include <concepts>
#include <string>
#include <variant>
#include <vector>

#include "gsi/base/traits.hpp"
#include "gsi/command/command.hpp"

namespace gaards::command {

/// One value of a result, which keeps its type for JSON.
class Value {
 public:
  using Content =
      std::variant<std::monostate, bool, std::int64_t, std::string, std::vector<std::string>>;

  Value() = default;

  template <class T>
  Value(const T& value) {  // NOLINT(google-explicit-constructor): rows are written as lists.
    if constexpr (is_optional<T>) {
      if (value) *this = Value(*value);
    } else if constexpr (is_vector<T>) {
      auto& items = content_.emplace<std::vector<std::string>>();
      for (const auto& item : value) items.push_back(Value(item).text());
    } else if constexpr (std::same_as<T, bool>) {
      content_ = value;
    } else if constexpr (std::integral<T>) {
      content_ = static_cast<std::int64_t>(value);
    } else if constexpr (std::same_as<T, Time>) {
      if (value != Time()) content_ = format_time(value);
    } else if constexpr (NamedEnum<T>) {
      content_ = std::string(name_of(value));
    } else if constexpr (is_named<T>) {
      content_ = value.str();
    } else {
      content_ = std::string(value);
    }
  }

  const Content& content() const { return content_; }
  std::string text() const;

 private:
  Content content_;
};

struct Field {
  std::string_view name;
  Value value;
};

using Row = std::vector<Field>;

/// Prints results for a person, with other people's text made harmless, or as JSON.
class Output {
 public:
  explicit Output(const Arguments& arguments) : json_(arguments.has("--json")) {}

  bool is_json() const { return json_; }

  /// What was done: a sentence for a person, and the sentence with its facts for a program.
  void done(const std::string& message, Row facts = {}) const;

  void record(const Row& row) const;
  void rows(const std::vector<Row>& table) const;

  template <class Item, class Describe>
  void table(const std::vector<Item>& items, const Describe& describe) const {
    std::vector<Row> described;
    described.reserve(items.size());
    for (const auto& item : items) described.push_back(describe(item));
    rows(described);
  }

  /// A file's content, as it is, or in JSON under this name.
  void file(std::string_view name, const std::string& content) const;

 private:
  bool json_;
};

std::string json_text(const Row& row);

/// Writes to standard output as it is. Throws if that fails, as on a full disk.
void print(std::string_view text);

/// One line on standard error.
void warn(std::string_view line);

}  // namespace gaards::command
