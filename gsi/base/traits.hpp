#pragma once

#include <optional>
#include <vector>

#include "gsi/base/named.hpp"

namespace gaards {

template <class T>
inline constexpr bool is_optional = false;
template <class T>
inline constexpr bool is_optional<std::optional<T>> = true;

template <class T>
inline constexpr bool is_vector = false;
template <class T>
inline constexpr bool is_vector<std::vector<T>> = true;

template <class T>
inline constexpr bool is_named = false;
template <class Tag>
inline constexpr bool is_named<Named<Tag>> = true;

}  // namespace gaards
