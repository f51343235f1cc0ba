#pragma once

#include <concepts>
#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/text.hpp"
#include "gsi/base/time.hpp"
#include "gsi/base/traits.hpp"
#include "gsi/wire/context.hpp"
#include "gsi/xml/escape.hpp"

// Between the plain values of the rest of the code, and the classes that gSOAP generates.
namespace gaards::wire {

/// Specialised for each generated class with
///
///     static void fields(auto& map, auto& plain, auto& wire) { map(plain.name, wire.Name); ... }
///
/// The one list serves both directions, and both the client and the server.
template <class Wire>
struct Mapping;

/// Fills generated members from plain values. An empty optional leaves its element out.
class Writer {
 public:
  explicit Writer(Context& context) : context_(context) {}

  template <class Plain, class Wire>
  void operator()(const Plain& plain, Wire& wire) const {
    if constexpr (is_optional<Plain>) {
      if (plain) (*this)(*plain, wire);
    } else if constexpr (is_optional<Wire>) {
      (*this)(plain, wire.emplace());
    } else if constexpr (is_vector<Wire>) {
      for (const auto& item : plain) (*this)(item, wire.emplace_back());
    } else if constexpr (std::is_pointer_v<Wire>) {
      wire = context_.make<std::remove_pointer_t<Wire>>();
      (*this)(plain, *wire);
    } else if constexpr (std::same_as<Wire, std::string>) {
      wire = as_text(plain);
      if (!xml::is_representable(wire))
        throw Error("text must be UTF-8 without control characters");
    } else if constexpr (std::integral<Wire> && std::same_as<Plain, Time>) {
      wire = to_millis(plain);
    } else if constexpr (std::integral<Wire>) {
      wire = static_cast<Wire>(plain);
    } else {
      Mapping<Wire>::fields(*this, plain, wire);
    }
  }

  Context& context() const { return context_; }

 private:
  template <class Plain>
  static std::string as_text(const Plain& plain) {
    if constexpr (NamedEnum<Plain>) {
      return std::string(name_of(plain));
    } else if constexpr (std::same_as<Plain, Time>) {
      return format_date_time(plain);
    } else if constexpr (std::same_as<Plain, Secret>) {
      return plain.reveal();
    } else if constexpr (std::integral<Plain>) {
      return std::to_string(plain);
    } else if constexpr (is_named<Plain>) {
      return plain.str();
    } else {
      return std::string(plain);
    }
  }

  Context& context_;
};

/// Fills plain values from generated members. An absent or nil element leaves its value as it is.
class Reader {
 public:
  template <class Plain, class Wire>
  void operator()(Plain& plain, const Wire& wire) const {
    if constexpr (is_optional<Wire> || std::is_pointer_v<Wire>) {
      if (wire) (*this)(plain, *wire);
    } else if constexpr (is_optional<Plain>) {
      // PHP's SoapClient cannot leave out what a filter's schema demands, and sends it empty.
      if constexpr (NamedEnum<typename Plain::value_type> && std::same_as<Wire, std::string>) {
        if (wire.empty()) return;
      }
      (*this)(plain.emplace(), wire);
    } else if constexpr (is_vector<Wire>) {
      for (const auto& item : wire) (*this)(plain.emplace_back(), item);
    } else if constexpr (std::same_as<Wire, std::string>) {
      plain = from_text<Plain>(wire);
    } else if constexpr (std::integral<Wire> && std::same_as<Plain, Time>) {
      plain = from_millis(wire);
    } else if constexpr (std::integral<Wire>) {
      plain = wire;
    } else {
      Mapping<Wire>::fields(*this, plain, wire);
    }
  }

 private:
  template <class Plain>
  static Plain from_text(const std::string& text) {
    if constexpr (NamedEnum<Plain>) {
      return parse_enum<Plain>(text);
    } else if constexpr (std::same_as<Plain, Time>) {
      return parse_time(text);
    } else if constexpr (std::integral<Plain>) {
      const auto number = parse_integer(trim(text));
      if (!number) throw Error("{} is not a whole number of at most 64 bits", quote(text));
      return *number;
    } else {
      return Plain(text);
    }
  }
};

/// The plain value of a generated member. A value that is not allowed is a bad request.
template <class Plain, class Wire>
Plain take(const Wire& wire) {
  static_assert(!NamedEnum<Plain>, "take an optional: a missing value must not become the first");
  Plain plain{};
  or_fault(bad_request, "A value does not fit the WSDL", [&] { Reader()(plain, wire); });
  return plain;
}

}  // namespace gaards::wire
