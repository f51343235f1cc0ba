#include "gsi/xml/document.hpp"

#include <libxml/c14n.h>
#include <libxml/parserInternals.h>

#include <algorithm>
#include <utility>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/libxml.hpp"

namespace gaards::xml {
namespace {

// libxml2's own messages quote the input, which may be a password.
std::string_view cause_of(int code) {
  switch (code) {
    case XML_ERR_DOCUMENT_EMPTY:
      return "it does not start with an element";
    case XML_ERR_DOCUMENT_END:
      return "there is more after the last end tag";
    case XML_ERR_TAG_NAME_MISMATCH:
      return "an end tag does not match its start tag";
    case XML_ERR_TAG_NOT_FINISHED:
    case XML_ERR_GT_REQUIRED:
    case XML_ERR_LTSLASH_REQUIRED:
      return "an element is not closed";
    case XML_ERR_INVALID_CHAR:
    case XML_ERR_INVALID_ENCODING:
      return "a character is not allowed, or is not in the declared encoding";
    case XML_ERR_UNDECLARED_ENTITY:
    case XML_ERR_ENTITYREF_SEMICOL_MISSING:
    case XML_ERR_NAME_REQUIRED:
    case XML_ERR_LT_IN_ATTRIBUTE:
      return "a name is missing, or an & or < is not escaped";
    case XML_ERR_ATTRIBUTE_REDEFINED:
    case XML_NS_ERR_ATTRIBUTE_REDEFINED:
      return "an attribute is given twice";
    case XML_NS_ERR_UNDEFINED_NAMESPACE:
      return "a namespace prefix is not declared";
    default:
      return "the syntax is wrong";
  }
}

// Stops at the first error. Past one, the parser may see markup where the screening saw none.
void keep_first_error(void* context, xmlError* error) {
  auto* parser = static_cast<xmlParserCtxt*>(context);
  auto& failure = *static_cast<std::string*>(parser->_private);
  if (!is_failure(*error) || !failure.empty()) return;
  failure = failure_text(*error);
  parser->instate = XML_PARSER_EOF;
  parser->disableSAX = 1;
}

void collect_descendants(xmlNode* node, std::vector<Element>& found) {
  for (auto* below = xmlFirstElementChild(node); below != nullptr;
       below = xmlNextElementSibling(below)) {
    found.emplace_back(below);
    collect_descendants(below, found);
  }
}

std::string content_of(const xmlNode* node) {
  return std::string(view(Held<xmlChar>(xmlNodeGetContent(node)).get()));
}

Held<xmlDoc> as_document(const Element& element) {
  auto document = hold(xmlNewDoc(nullptr));
  document->encoding = xmlCharStrdup("UTF-8");
  auto* copy = xmlDocCopyNode(element.get(), document.get(), 1);
  xmlDocSetRootElement(document.get(), copy);
  // This does nothing for a prefix that the copy has already.
  for (const auto& [prefix, uri] : element.prefixes())
    xmlNewNs(copy, chars(uri), prefix.empty() ? nullptr : chars(prefix));
  return document;
}

}  // namespace

void prepare_libxml() {
  [[maybe_unused]] static const bool ready = (xmlInitParser(), true);
  xmlSetStructuredErrorFunc(nullptr, [](void*, xmlError*) {});
}

bool is_failure(const xmlError& error) {
  return error.level >= XML_ERR_ERROR && error.code != XML_WAR_NS_URI;
}

std::string failure_text(const xmlError& error) {
  return fmt::format("the XML is malformed at line {}, column {}: {}", error.line, error.int2,
                     cause_of(error.code));
}

std::string_view Element::name() const { return node_ == nullptr ? "" : view(node_->name); }

std::string_view Element::space() const {
  return node_ == nullptr || node_->ns == nullptr ? "" : view(node_->ns->href);
}

bool Element::is(std::string_view in_space, std::string_view named) const {
  return name() == named && space() == in_space;
}

int Element::line() const { return static_cast<int>(xmlGetLineNo(node_)); }

Element Element::parent() const {
  const bool has_one = node_ != nullptr && node_->parent != nullptr;
  return Element(has_one && node_->parent->type == XML_ELEMENT_NODE ? node_->parent : nullptr);
}

std::vector<Element> Element::children() const {
  std::vector<Element> found;
  for (auto* below = xmlFirstElementChild(node_); below != nullptr;
       below = xmlNextElementSibling(below)) {
    found.emplace_back(below);
  }
  return found;
}

std::vector<Element> Element::children(std::string_view in_space, std::string_view named) const {
  auto found = children();
  std::erase_if(found, [&](const Element& below) { return !below.is(in_space, named); });
  return found;
}

Element Element::child(std::string_view in_space, std::string_view named) const {
  auto* below = xmlFirstElementChild(node_);
  while (below != nullptr && !Element(below).is(in_space, named))
    below = xmlNextElementSibling(below);
  return Element(below);
}

std::vector<Element> Element::descendants() const {
  std::vector<Element> found;
  collect_descendants(node_, found);
  return found;
}

std::optional<std::string> Element::attribute(std::string_view named,
                                              std::string_view in_space) const {
  if (node_ == nullptr) return std::nullopt;
  for (const auto* each = node_->properties; each != nullptr; each = each->next) {
    if (view(each->name) == named &&
        view(each->ns == nullptr ? nullptr : each->ns->href) == in_space) {
      return content_of(reinterpret_cast<const xmlNode*>(each));
    }
  }
  return std::nullopt;
}

bool Element::flag(std::string_view named, std::string_view in_space) const {
  const auto value = attribute(named, in_space).value_or("");
  return trim(value) == "true" || trim(value) == "1";
}

std::string Element::text() const { return content_of(node_); }

QName Element::resolve(std::string_view prefixed) const {
  const auto written = trim(prefixed);
  const auto colon = written.find(':');
  const auto prefix = colon == std::string_view::npos ? "" : written.substr(0, colon);
  const std::string local(written.substr(colon + 1));
  for (const auto& [known, uri] : prefixes()) {
    if (known == prefix) return {uri, local};
  }
  if (!prefix.empty()) throw Error("the prefix of {} is not declared", quote(written));
  return {"", local};
}

std::vector<std::pair<std::string, std::string>> Element::prefixes() const {
  std::vector<std::pair<std::string, std::string>> found;
  for (const auto* at = node_; at != nullptr && at->type == XML_ELEMENT_NODE; at = at->parent) {
    for (const auto* declared = at->nsDef; declared != nullptr; declared = declared->next) {
      const auto hides = [&](const auto& inner) { return inner.first == view(declared->prefix); };
      if (std::ranges::none_of(found, hides))
        found.emplace_back(view(declared->prefix), view(declared->href));
    }
  }
  return found;
}

std::string Element::standalone() const {
  if (node_ == nullptr) return "";
  const auto document = as_document(*this);
  const auto buffer = hold(xmlBufferCreate());
  xmlBufferSetAllocationScheme(buffer.get(), XML_BUFFER_ALLOC_DOUBLEIT);
  xmlNodeDump(buffer.get(), document.get(), xmlDocGetRootElement(document.get()), 0, 0);
  return std::string(view(xmlBufferContent(buffer.get())));
}

std::string Element::canonical(bool is_exclusive) const {
  xmlChar* text = nullptr;
  const int size =
      xmlC14NDocDumpMemory(as_document(*this).get(), nullptr,
                           is_exclusive ? XML_C14N_EXCLUSIVE_1_0 : XML_C14N_1_0, nullptr, 0, &text);
  const Held<xmlChar> owner(text);
  if (size < 0) throw Error("the XML has no canonical form, as a namespace is not an absolute URI");
  return std::string(view(text));
}

Document Document::parse(std::string_view bytes, const Limits& limits) {
  prepare_libxml();
  Document parsed;
  parsed.text_ = to_utf8(bytes);
  const auto& text = parsed.text_;
  if (is_blank(text)) throw Error("there is no XML");
  if (const auto part = screen(text, limits); !part.empty())
    parsed.first_part_ = {part.data() - text.data(), part.size()};

  std::string failure;
  const auto parser = hold(xmlNewParserCtxt());
  parser->_private = &failure;
  parser->sax->serror = keep_first_error;
  xmlCtxtUseOptions(parser.get(),
                    XML_PARSE_NONET | XML_PARSE_HUGE | XML_PARSE_IGNORE_ENC | XML_PARSE_BIG_LINES);
  // xmlCtxtReadMemory would copy the text, and ask for more at each of its last 250 bytes.
  if (inputPush(parser.get(), xmlNewStringInputStream(parser.get(), chars(text))) < 0)
    throw std::bad_alloc();
  const bool is_well_formed = xmlParseDocument(parser.get()) == 0;
  parsed.document_ = Held<xmlDoc>(std::exchange(parser->myDoc, nullptr));
  if (!failure.empty()) throw Error("{}", failure);
  if (!is_well_formed || !parsed.document_ || !parsed.root()) throw Error("the XML is malformed");
  return parsed;
}

Element Document::root() const { return Element(xmlDocGetRootElement(get())); }

}  // namespace gaards::xml
