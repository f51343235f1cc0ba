#pragma once

#include <concepts>
#include <string>
#include <string_view>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/time.hpp"
#include "gsi/base/traits.hpp"

// A record is a version byte and a value. A struct is its length and then its fields, in the order
// that its layout lists them. Fields may be added at the end, and are then read from older records
// as their defaults. Any other change needs a new store format and a migration.
namespace gaards::store {

/// Lists a struct's stored fields. A struct of our own does so in a static `fields`; for one of
/// the client API this is specialised, which keeps the API and the stored form apart.
template <class T>
struct Layout {
  static void fields(auto& archive, auto& record) { T::fields(archive, record); }
};

template <>
struct Layout<HoursMinutesSeconds> {
  static void fields(auto& archive, auto& r) { archive(r.hours, r.minutes, r.seconds); }
};

class Encoder {
 public:
  template <class... Values>
  void operator()(const Values&... values) {
    (add(values), ...);
  }

  std::string bytes;

 private:
  void add_number(std::int64_t number);
  void add_text(std::string_view text);

  template <class T>
  void add(const T& value) {
    if constexpr (std::integral<T>) {
      add_number(static_cast<std::int64_t>(value));
    } else if constexpr (std::same_as<T, Time>) {
      add_number(to_millis(value));
    } else if constexpr (std::same_as<T, std::string>) {
      add_text(value);
    } else if constexpr (NamedEnum<T>) {
      add_text(name_of(value));
    } else if constexpr (is_named<T>) {
      add_text(value.str());
    } else if constexpr (is_optional<T>) {
      add(value.has_value());
      if (value) add(*value);
    } else if constexpr (is_vector<T>) {
      add(value.size());
      for (const auto& item : value) add(item);
    } else {
      Encoder inner;
      Layout<T>::fields(inner, value);
      add_text(inner.bytes);
    }
  }
};

class Decoder {
 public:
  explicit Decoder(std::string_view bytes) : rest_(bytes) {}

  template <class... Values>
  void operator()(Values&... values) {
    ((rest_.empty() ? void() : take(values)), ...);
  }

  template <class T>
  void take(T& value) {
    if constexpr (std::integral<T>) {
      value = static_cast<T>(take_number());
    } else if constexpr (std::same_as<T, Time>) {
      value = from_millis(take_number());
    } else if constexpr (std::same_as<T, std::string> || is_named<T>) {
      value = T(std::string(take_text()));
    } else if constexpr (NamedEnum<T>) {
      value = parse_enum<T>(take_text());
    } else if constexpr (is_optional<T>) {
      value.reset();
      if (take_number() != 0) take(value.emplace());
    } else if constexpr (is_vector<T>) {
      value.resize(take_size());
      for (auto& item : value) take(item);
    } else {
      Decoder inner(take_text());
      Layout<T>::fields(inner, value);
    }
  }

 private:
  std::int64_t take_number();
  std::size_t take_size();
  std::string_view take_text();

  std::string_view rest_;
};

inline constexpr char record_version = 1;

template <class T>
std::string encode(const T& value) {
  Encoder encoder;
  encoder.bytes = record_version;
  encoder(value);
  return std::move(encoder.bytes);
}

template <class T>
T decode(std::string_view bytes) {
  if (!bytes.starts_with(record_version)) throw Error("a stored record has an unknown version");
  T value{};
  Decoder(bytes.substr(1)).take(value);
  return value;
}

}  // namespace gaards::store
