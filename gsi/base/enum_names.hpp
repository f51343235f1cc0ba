#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>
#include <type_traits>

namespace gaards {

/// An enumeration has names when `enum_names(E)`, declared beside it, lists them in order.
/// The names are what travels and what is stored.
template <class E>
concept NamedEnum = std::is_enum_v<E> && requires(E value) {
  enum_names(value);
};

template <class... Texts>
constexpr auto names(Texts... texts) {
  return std::array<std::string_view, sizeof...(Texts)>{texts...};
}

template <NamedEnum E>
constexpr std::string_view name_of(E value) {
  return enum_names(value).at(static_cast<std::size_t>(value));
}

/// The position of `text`, ignoring ASCII case. Throws an Error that lists the choices.
std::size_t index_of_name(std::span<const std::string_view> choices, std::string_view text);

template <NamedEnum E>
E parse_enum(std::string_view text) {
  return static_cast<E>(index_of_name(enum_names(E{}), text));
}

}  // namespace gaards
