#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/xml/screen.hpp"

struct _xmlDoc;   // NOLINT(bugprone-reserved-identifier): libxml2's own name.
struct _xmlNode;  // NOLINT(bugprone-reserved-identifier): libxml2's own name.

namespace gaards::xml {

inline constexpr std::string_view instance_space = "http://www.w3.org/2001/XMLSchema-instance";

struct QName {
  std::string space;
  std::string name;

  /// "{space}name", for messages.
  std::string text() const { return "{" + space + "}" + name; }
  friend auto operator<=>(const QName&, const QName&) = default;
};

/// A view of an element of a Document. A missing one is false and has nothing in it, so that
/// look-ups can be chained.
class Element {
 public:
  explicit Element(_xmlNode* node = nullptr) : node_(node) {}

  explicit operator bool() const { return node_ != nullptr; }
  bool operator==(const Element&) const = default;

  std::string_view name() const;
  std::string_view space() const;
  QName qname() const { return {std::string(space()), std::string(name())}; }
  bool is(std::string_view in_space, std::string_view named) const;
  int line() const;

  Element parent() const;
  std::vector<Element> children() const;
  std::vector<Element> children(std::string_view in_space, std::string_view named) const;
  Element child(std::string_view in_space, std::string_view named) const;

  /// Every element below this one, in document order.
  std::vector<Element> descendants() const;

  std::optional<std::string> attribute(std::string_view named,
                                       std::string_view in_space = "") const;

  /// Whether an attribute is there as XML Schema's true.
  bool flag(std::string_view named, std::string_view in_space = "") const;

  /// All the text inside, joined, so that a comment cannot cut a value short.
  std::string text() const;

  /// What a "prefix:name" written in this element stands for. Throws on an unknown prefix.
  QName resolve(std::string_view prefixed) const;

  /// The prefixes in scope, each with its namespace.
  std::vector<std::pair<std::string, std::string>> prefixes() const;

  /// The element as a document of its own, declaring every namespace that was in scope.
  std::string standalone() const;

  /// As standalone, in canonical form: without comments, CDATA sections or choices of spelling.
  /// The exclusive form declares only the prefixes of the names in it.
  std::string canonical(bool is_exclusive = false) const;

  _xmlNode* get() const { return node_; }

 private:
  _xmlNode* node_;
};

/// A parsed document. It never reads a DTD, a file or the network.
class Document {
 public:
  /// Throws an Error that gives the line and the cause, but none of the content.
  static Document parse(std::string_view bytes, const Limits& limits = {});

  Element root() const;

  /// What was parsed, as to_utf8 gives it.
  const std::string& text() const { return text_; }

  /// That without the root's first element, if a second follows it.
  std::string text_without_first_part() const {
    return std::string(text_).erase(first_part_.first, first_part_.second);
  }

  _xmlDoc* get() const { return document_.get(); }

 private:
  std::string text_;
  std::pair<std::size_t, std::size_t> first_part_;  ///< Its place and length.
  std::shared_ptr<_xmlDoc> document_;
};

}  // namespace gaards::xml
