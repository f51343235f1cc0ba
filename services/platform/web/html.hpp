#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace gaards::container {

/// Markup that the program's own source holds, and that therefore cannot come from a user.
struct Template {
  // NOLINTNEXTLINE(google-explicit-constructor): it is always written as a literal.
  consteval Template(const char* literal) : text(literal) {}

  std::string_view text;
};

/// A piece of a page. Whatever is turned into one is escaped; only a Template brings markup.
class Html {
 public:
  Html() = default;

  // NOLINTBEGIN(google-explicit-constructor): text is given wherever a piece is wanted.
  Html(std::string_view text);
  Html(const std::string& text) : Html(std::string_view(text)) {}
  Html(const char* text) : Html(std::string_view(text)) {}
  // NOLINTEND(google-explicit-constructor)

  Html& operator+=(const Html& more) {
    markup_ += more.markup_;
    return *this;
  }
  friend Html operator+(Html first, const Html& second) { return std::move(first += second); }

  const std::string& markup() const { return markup_; }
  bool empty() const { return markup_.empty(); }

 private:
  friend Html html(Template form, std::initializer_list<Html> pieces);

  std::string markup_;
};

/// Puts the pieces in the place of each {} in turn. An attribute's value must be in double quotes.
Html html(Template form, std::initializer_list<Html> pieces = {});

}  // namespace gaards::container
