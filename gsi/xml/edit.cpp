#include "gsi/xml/edit.hpp"

#include "gsi/base/error.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/libxml.hpp"

namespace gaards::xml {
namespace {

xmlNode* copy_for(const Element& place, xmlNode* node) {
  auto* copy = xmlDocCopyNode(node, place.get()->doc, 1);
  if (copy == nullptr) throw std::bad_alloc();
  return copy;
}

}  // namespace

Element prepend(const Element& parent, std::string_view element) {
  auto* copy = copy_for(parent, Document::parse(element, no_limits).root().get());
  auto* first = parent.get()->children;
  return Element(first == nullptr ? xmlAddChild(parent.get(), copy)
                                  : xmlAddPrevSibling(first, copy));
}

void replace(const Element& element, std::string_view content, const Limits& limits) {
  std::string declared;
  for (const auto& [prefix, uri] : Element(element.get()->parent).prefixes())
    declared += fmt::format(R"( xmlns{}{}="{}")", prefix.empty() ? "" : ":", prefix, escape(uri));
  const auto parsed = Document::parse(
      Secret(fmt::format("<content{}>{}</content>", declared, content)).reveal(), limits);
  for (auto* node = parsed.root().get()->children; node != nullptr; node = node->next)
    xmlAddPrevSibling(element.get(), copy_for(element, node));
  xmlUnlinkNode(element.get());
  xmlFreeNode(element.get());
}

void clear(const Element& element) {
  while (element.get()->properties != nullptr) xmlRemoveProp(element.get()->properties);
  xmlNodeSetContent(element.get(), nullptr);
}

void set_attribute(const Element& element, const QName& name, const std::string& prefix,
                   const std::string& value) {
  auto* node = element.get();
  auto* space = xmlSearchNsByHref(node->doc, node, chars(name.space));
  if (space == nullptr) space = xmlNewNs(node, chars(name.space), chars(prefix));
  if (space == nullptr || xmlSetNsProp(node, space, chars(name.name), chars(value)) == nullptr)
    throw Error("cannot set the attribute {}", name.name);
}

}  // namespace gaards::xml
