#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/time.hpp"

namespace gaards {

/// A table of a TOML file. Each reader sets its target if the key is there, and throws an Error
/// that starts "file:line:" if the value is wrong.
class Section {
 public:
  using Use = std::function<void(const std::string&)>;

  static Section open(const std::string& path);

  /// An empty one if the file has none such.
  Section section(const std::string& name) const;

  bool has(const std::string& key) const;

  /// An Error from `use` is reported at the key's line.
  void with_text(const std::string& key, const Use& use) const;

  /// Calls `use` for each text of a list, and returns whether the key is there.
  bool with_texts(const std::string& key, const Use& use) const;

  void text(const std::string& key, std::string& target) const;
  void texts(const std::string& key, std::vector<std::string>& target, const Use& check = {}) const;
  std::optional<bool> flag(const std::string& key) const;
  void duration(const std::string& key, Duration& target, Duration least,
                Duration most = std::chrono::days(36500)) const;

  template <class Number>
  void number(const std::string& key, Number& target, std::int64_t least, std::int64_t most) const {
    if (const auto value = integer(key, least, most)) target = static_cast<Number>(*value);
  }

  template <NamedEnum E>
  void choice(const std::string& key, E& target) const {
    with_text(key, [&](const std::string& value) { target = parse_enum<E>(value); });
  }

  template <NamedEnum E>
  void choices(const std::string& key, std::vector<E>& target) const {
    std::vector<E> chosen;
    if (with_texts(key, [&](const std::string& value) { chosen.push_back(parse_enum<E>(value)); }))
      target = chosen;
  }

  /// Throws at the key's line, or at the table's if the key is not there.
  [[noreturn]] void refuse(const std::string& key, std::string_view problem) const;

  /// Throws for the first key of the whole file that nothing has asked for.
  void refuse_unknown_keys() const;

 private:
  struct File;

  Section(std::shared_ptr<File> file, std::string prefix)
      : file_(std::move(file)), prefix_(std::move(prefix)) {}
  std::optional<std::int64_t> integer(const std::string& key, std::int64_t least,
                                      std::int64_t most) const;

  std::shared_ptr<File> file_;
  std::string prefix_;
};

}  // namespace gaards
