#pragma once

#include <string>
#include <string_view>
#include <utility>

namespace gaards {

/// A password or key. It cannot be formatted by accident, and wipes its memory when it ends.
class Secret {
 public:
  Secret() = default;
  explicit Secret(std::string text) : text_(std::move(text)) {}
  Secret(const Secret&) = default;
  Secret(Secret&&) noexcept = default;
  Secret& operator=(Secret other) noexcept {
    text_.swap(other.text_);
    return *this;
  }
  ~Secret();

  const std::string& reveal() const { return text_; }
  bool empty() const { return text_.empty(); }

  /// Takes the same time wherever the two differ.
  bool operator==(const Secret& other) const;

 private:
  std::string text_;
};

/// The first line of a file's bytes, as a password: no byte-order mark and no line ending.
Secret first_line_as_secret(std::string_view bytes);

}  // namespace gaards
