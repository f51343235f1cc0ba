#include "gsi/xml/xpath.hpp"

#include <libxml/xpathInternals.h>

#include "gsi/base/error.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/libxml.hpp"

namespace gaards::xml {
namespace {

void ignore_xpath_error(void* /*context*/, xmlError* /*error*/) {}

// An unknown function is reported this way, and would go to standard error.
// NOLINTNEXTLINE(cert-dcl50-cpp): libxml2 asks for this type.
void ignore_generic_error(void* /*context*/, const char* /*format*/, ...) {}

}  // namespace

std::string evaluate_xpath(const Document& document, const Element& expression) {
  const auto text = expression.text();
  if (text.size() > longest_xpath) {
    throw Error("the expression is longer than the limit of {} bytes", longest_xpath);
  }
  xmlSetGenericErrorFunc(nullptr, ignore_generic_error);
  const auto context = hold(xmlXPathNewContext(document.get()));
  context->node = reinterpret_cast<xmlNode*>(document.get());
  context->opLimit = most_xpath_steps;
  context->error = ignore_xpath_error;
  for (const auto& [prefix, uri] : expression.prefixes()) {
    if (!prefix.empty()) xmlXPathRegisterNs(context.get(), chars(prefix), chars(uri));
  }
  const Held<xmlXPathObject> result(xmlXPathEval(chars(text), context.get()));
  if (context->opCount >= most_xpath_steps) {
    throw Error("the expression takes more steps than the limit of {}", most_xpath_steps);
  }
  if (!result) throw Error("the expression is not valid XPath 1.0, or uses an unknown name");
  if (result->type != XPATH_NODESET)
    return escape(view(hold(xmlXPathCastToString(result.get())).get()));

  std::string content;
  for (int i = 0; i < xmlXPathNodeSetGetLength(result->nodesetval); ++i) {
    auto* node = result->nodesetval->nodeTab[i];
    if (node->type == XML_DOCUMENT_NODE) node = document.root().get();
    content += node->type == XML_ELEMENT_NODE
                   ? Element(node).standalone()
                   : escape(view(hold(xmlXPathCastNodeToString(node)).get()));
  }
  return content;
}

}  // namespace gaards::xml
