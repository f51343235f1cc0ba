#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

namespace gaards::fuzz {

/// An Error is a refusal. Any other exception, like a sanitizer's report, is a finding.
using Target = std::function<void(std::string_view)>;

/// The parsers, by name. `home` is an installation, whose keys open the seeds.
std::map<std::string, Target> parsers(const std::string& home);

/// A whole server, which takes the bytes of a connection from the holder of `credential`.
Target server(const std::string& home, const std::string& credential);

}  // namespace gaards::fuzz
