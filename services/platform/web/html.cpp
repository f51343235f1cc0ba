#include "services/platform/web/html.hpp"

#include <stdexcept>

#include "gsi/xml/escape.hpp"

namespace gaards::container {

Html::Html(std::string_view text) : markup_(xml::escape(text)) {}

Html html(Template form, std::initializer_list<Html> pieces) {
  Html filled;
  auto rest = form.text;
  for (const auto& piece : pieces) {
    const auto at = rest.find("{}");
    if (at == std::string_view::npos) throw std::logic_error("a template has too few places");
    filled.markup_.append(rest.substr(0, at)).append(piece.markup_);
    rest.remove_prefix(at + 2);
  }
  if (rest.find("{}") != std::string_view::npos)
    throw std::logic_error("a template has too many places");
  filled.markup_ += rest;
  return filled;
}

}  // namespace gaards::container
