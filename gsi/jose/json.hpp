#pragma once

// Only source files include this, as it brings nlohmann's header.

#include <nlohmann/json.hpp>

#include "gsi/base/time.hpp"

namespace gaards::jose {

using Json = nlohmann::json;

inline constexpr int deepest_json = 16;

/// Throws an Error, which quotes none of the text, unless it is an object within that depth.
Json parse_object(std::string_view text);

/// Whatever is not UTF-8 is replaced.
std::string text_of(const Json& json);

/// Empty if the member is missing, or of another type.
std::string text_in(const Json& object, const char* name);
/// A list's texts, or a single text.
std::vector<std::string> texts_in(const Json& object, const char* name);
/// From seconds since 1970.
std::optional<Time> time_in(const Json& object, const char* name);

}  // namespace gaards::jose
