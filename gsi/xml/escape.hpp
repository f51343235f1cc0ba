#pragma once

#include <string>
#include <string_view>

namespace gaards::xml {

/// Text that stays itself as element content or as a quoted attribute value. What XML cannot
/// carry at all is written as \xNN.
std::string escape(std::string_view text);

/// Whether XML can carry the text unchanged: UTF-8, with no control but tab and line ends.
bool is_representable(std::string_view text);

}  // namespace gaards::xml
