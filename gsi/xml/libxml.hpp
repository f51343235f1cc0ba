#pragma once

// Ownership of libxml2's objects, and its strings. Only source files include this.

#include <libxml/parser.h>
#include <libxml/tree.h>
#include <libxml/xpath.h>

#include <memory>
#include <string>
#include <string_view>

namespace gaards::xml {

struct LibxmlDeleter {
  void operator()(xmlBuffer* p) const { xmlBufferFree(p); }
  void operator()(xmlChar* p) const { xmlFree(p); }
  void operator()(xmlDoc* p) const { xmlFreeDoc(p); }
  void operator()(xmlParserCtxt* p) const { xmlFreeParserCtxt(p); }
  void operator()(xmlXPathContext* p) const { xmlXPathFreeContext(p); }
  void operator()(xmlXPathObject* p) const { xmlXPathFreeObject(p); }
};

template <class T>
using Held = std::unique_ptr<T, LibxmlDeleter>;

template <class T>
Held<T> hold(T* object) {
  if (object == nullptr) throw std::bad_alloc();
  return Held<T>(object);
}

inline std::string_view view(const xmlChar* text) {
  return text == nullptr ? "" : reinterpret_cast<const char*>(text);
}

inline const xmlChar* chars(const std::string& text) {
  return reinterpret_cast<const xmlChar*>(text.c_str());
}

/// Before a thread parses. libxml2 would print its errors, with the sender's text in them.
void prepare_libxml();

bool is_failure(const xmlError& error);
/// Gives the line and the cause, but none of the content.
std::string failure_text(const xmlError& error);

}  // namespace gaards::xml
