#include "gsi/xml/screen.hpp"

#include <algorithm>
#include <cstdint>
#include <vector>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::xml {
namespace {

constexpr auto nowhere = std::string_view::npos;

void skip_past(std::string_view& rest, std::string_view end) {
  const auto at = end.size() == 1 ? rest.find(end.front()) : rest.find(end);
  rest.remove_prefix(at == nowhere ? rest.size() : at + end.size());
}

struct Scope {
  std::size_t attributes = 0;
  std::size_t namespaces = 0;  ///< They are attributes too.
};

struct StartTag : Scope {
  bool is_empty = false;
};

/// Takes an attribute's value and its closing quotation mark.
void take_value(std::string_view& rest, char mark, std::string_view name, StartTag& tag) {
  const auto before = rest.size();
  skip_past(rest, {&mark, 1});
  ++tag.attributes;
  if (!name.starts_with("xmlns")) return;
  ++tag.namespaces;
  if (before - rest.size() > longest_namespace + 1)
    throw Error("an XML namespace is longer than the limit of {} bytes", longest_namespace);
}

constexpr auto ends_name = [](unsigned char c) {
  return c <= '>' && (c <= ' ' || c == '"' || c == '\'' || c == '=' || c == '>');
};

StartTag take_start_tag(std::string_view& rest) {
  StartTag tag;
  std::string_view from_name;
  while (!rest.empty()) {
    const auto length =
        static_cast<std::size_t>(std::ranges::find_if(rest, ends_name) - rest.begin());
    if (length > longest_name)
      throw Error("an XML name is longer than the limit of {} bytes", longest_name);
    if (length > 0) {
      from_name = rest;
      tag.is_empty = rest[length - 1] == '/';
      rest.remove_prefix(length);
    }
    if (rest.empty()) break;
    const char c = rest.front();
    rest.remove_prefix(1);
    if (c == '>') break;
    tag.is_empty = false;
    if (c == '"' || c == '\'') take_value(rest, c, from_name, tag);
  }
  return tag;
}

Scope within(const Scope& outer, const Scope& tag) {
  const Scope inner{outer.attributes + tag.attributes, outer.namespaces + tag.namespaces};
  if (inner.attributes > most_attributes_in_scope) {
    throw Error("an XML element and those around it have more attributes than the limit of {}",
                most_attributes_in_scope);
  }
  if (inner.namespaces > most_namespaces_in_scope) {
    throw Error("an XML element and those around it declare more namespaces than the limit of {}",
                most_namespaces_in_scope);
  }
  return inner;
}

bool starts_declaration(std::string_view after_bracket) {
  return after_bracket.starts_with("?xml") && is_blank(after_bracket.substr(4, 1));
}

/// The screening holds only for a parser that reads the same characters. One would end the text at
/// a zero byte, and another would take bytes that are not UTF-8 for EBCDIC.
void require_plain_utf8(std::string_view text) {
  if (text.find('\0') != nowhere) throw Error("the XML holds a zero byte");
  if (is_utf8(text)) return;
  auto line = 1;
  for (; is_utf8(text.substr(0, text.find('\n'))); ++line) skip_past(text, "\n");
  throw Error("the XML is malformed at line {}: it is not UTF-8, and declares no other encoding",
              line);
}

}  // namespace

std::string to_utf8(std::string_view bytes) {
  auto text = decode_text(bytes);
  const bool was_marked = text.size() != bytes.size();
  const auto start = text.find_first_not_of(" \t\r\n");
  if (start == nowhere || text[start] != '<' ||
      !starts_declaration(std::string_view(text).substr(start + 1))) {
    return text;
  }
  const auto end = text.find("?>");
  if (end == nowhere) return text;
  const auto declaration = text.substr(0, end);
  // Its line breaks stay, so that errors give the right line.
  text.replace(0, end + 2, std::ranges::count(declaration, '\n'), '\n');
  const auto open = declaration.find_first_of("\"'", declaration.find("encoding"));
  if (was_marked || open == nowhere) return text;
  const auto close = declaration.find(declaration[open], open + 1);
  const auto encoding = lower_ascii(declaration.substr(open + 1, close - open - 1));
  // A declaration that was readable as ASCII is not in UTF-16, whatever it says.
  return encoding.starts_with("utf-") ? text : transcode(text, encoding);
}

std::string in_charset_of(std::string_view content_type, std::string bytes) {
  // A zero byte may be of UTF-16, and an escape of ISO 2022.
  if (is_ascii(bytes) && bytes.find('\0') == nowhere && bytes.find('\x1B') == nowhere) return bytes;
  const auto charset = lower_ascii(parameter_of(content_type, "charset").value_or(""));
  if (charset.empty() || decode_text(bytes).size() != bytes.size()) return bytes;
  // Toolkits say one of these whatever they send. Bytes that cannot be UTF-8 go by the declaration.
  const bool says_unicode = charset.starts_with("utf") || charset.ends_with("ascii");
  if (says_unicode && !is_utf8(bytes)) return bytes;
  const Secret original(std::move(bytes));
  return "\xEF\xBB\xBF" +
         (says_unicode ? original.reveal() : transcode(original.reveal(), charset));
}

std::string_view screen(std::string_view utf8, const Limits& limits) {
  require_plain_utf8(utf8);
  std::vector<Scope> scopes;
  scopes.reserve(16);
  scopes.emplace_back();
  const char* first_part = nullptr;
  std::string_view until_second;
  std::size_t elements = 0;
  std::size_t attributes = 0;
  const auto most_attributes =
      std::min(limits.elements, SIZE_MAX / attributes_an_element) * attributes_an_element;
  auto rest = utf8;
  for (skip_past(rest, "<"); !rest.empty(); skip_past(rest, "<")) {
    if (rest.starts_with('/')) {
      if (scopes.size() > 1) scopes.pop_back();
      continue;
    }
    if (++elements > limits.elements) {
      throw Error("the XML has more elements than the limit of {}", limits.elements);
    }
    if (rest.starts_with("!--")) {
      rest.remove_prefix(3);
      skip_past(rest, "-->");
    } else if (rest.starts_with("![CDATA[")) {
      skip_past(rest, "]]>");
    } else if (rest.starts_with('!')) {
      throw Error("the XML has a DTD, which is not allowed");
    } else if (starts_declaration(rest)) {
      throw Error("the XML has a declaration that is not at its start");
    } else if (rest.starts_with('?')) {
      rest.remove_prefix(1);
      skip_past(rest, "?>");
    } else {
      if (scopes.size() == 2 && until_second.empty()) {
        if (first_part == nullptr) first_part = rest.data() - 1;
        until_second = {first_part, rest.data() - 1};
      }
      const auto tag = take_start_tag(rest);
      const auto scope = within(scopes.back(), tag);
      attributes += tag.attributes;
      if (attributes > most_attributes)
        throw Error("the XML has more attributes than the limit of {}", most_attributes);
      if (scopes.size() > limits.depth) {
        throw Error("the XML is nested deeper than the limit of {}", limits.depth);
      }
      if (!tag.is_empty) scopes.push_back(scope);
    }
  }
  return until_second;
}

}  // namespace gaards::xml
