#pragma once

#include <cstddef>
#include <vector>

#include "model/grouper/types.hpp"

namespace gaards::grouper {

/// docs/settings.md explains each.
struct Settings {
  std::vector<Privilege> granted_to_everyone{Privilege::read, Privilege::view};
  std::size_t longest_listing = 200'000;
  std::size_t most_paths = 20'000;
  std::vector<std::string> other_services;
};

inline constexpr int deepest_nesting = 200;
inline constexpr std::size_t longest_extension = 255;
inline constexpr std::size_t longest_name = 1024;
inline constexpr std::size_t longest_text = 4000;
inline constexpr std::size_t most_checks = 1000;
inline constexpr int usual_page = 1000;
inline constexpr int largest_page = 10'000;
inline constexpr std::size_t most_import_rows = 1'000'000;

}  // namespace gaards::grouper
