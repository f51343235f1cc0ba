#pragma once

#include <optional>
#include <string_view>

namespace gaards {

/// A WSDL or schema that is compiled in, by its path from the top: "wsdl/gts/gts.wsdl".
std::optional<std::string_view> embedded_document(std::string_view path);

}  // namespace gaards
