#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace gaards::migration {

/// Reads the words of MySQL's dialect, and passes over comments. Its errors name no value, since a
/// dump holds secrets.
class SqlReader {
 public:
  explicit SqlReader(std::string_view text, std::size_t at = 0) : text_(text), at_(at) {}

  bool at_end();
  std::size_t place() const { return at_; }
  std::size_t line() const;

  /// Takes this keyword, in lower case, or this sign, if it comes next.
  bool take(std::string_view expected);
  void expect(std::string_view expected);

  /// A name, quoted or not, in lower case.
  std::string name();

  /// Nothing for NULL.
  std::optional<std::string> value();

  /// Passes over anything up to one of these signs outside any brackets, and leaves that to come.
  void skip_to(std::string_view signs);

 private:
  void skip_space();
  std::string_view bare_word() const;
  std::string quoted();

  std::string_view text_;
  std::size_t at_;
};

}  // namespace gaards::migration
