#pragma once

#include <string>
#include <string_view>

#include "gsi/xml/document.hpp"

// Changes to a document in place. Views of its other elements stay good.
namespace gaards::xml {

/// For what we wrote ourselves, which may be of any size.
inline constexpr Limits no_limits{.depth = 256, .elements = static_cast<std::size_t>(-1)};

/// Puts an element, given as a document, first in `parent`.
Element prepend(const Element& parent, std::string_view element);

/// Puts `content` in the place of `element`, whose view then ends. The content may use the
/// prefixes in scope there. Throws, changing nothing, if it is malformed or past a limit.
void replace(const Element& element, std::string_view content, const Limits& limits);

/// Takes away all its attributes and content.
void clear(const Element& element);

/// Declares `prefix` there, if the namespace has none yet.
void set_attribute(const Element& element, const QName& name, const std::string& prefix,
                   const std::string& value);

}  // namespace gaards::xml
