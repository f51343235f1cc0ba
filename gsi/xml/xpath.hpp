#pragma once

#include <string>

#include "gsi/xml/document.hpp"

namespace gaards::xml {

inline constexpr std::size_t longest_xpath = 2048;
inline constexpr unsigned long most_xpath_steps = 200'000;

/// Evaluates the XPath 1.0 text of `expression`, with the prefixes in scope there. The result is
/// XML content: the elements selected, and as text any other node or value.
std::string evaluate_xpath(const Document& document, const Element& expression);

}  // namespace gaards::xml
