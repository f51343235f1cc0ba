#include "services/platform/soap/description.hpp"

#include <map>

#include "generated/documents.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/escape.hpp"
#include "services/platform/soap/properties.hpp"

namespace gaards::container {
namespace {

constexpr std::string_view wsdl_space = "http://schemas.xmlsoap.org/wsdl/";
constexpr std::string_view wsdl_soap_space = "http://schemas.xmlsoap.org/wsdl/soap/";

std::string_view wsdl_text(const std::string& path) {
  const auto text = embedded_document("wsdl/" + path);
  if (!text) throw Error("wsdl/{} is not compiled in", path);
  return *text;
}

std::string name_attribute(const xml::Element& element) {
  return element.attribute("name").value_or("");
}

std::string documentation_of(const xml::Element& element) {
  const auto text = element.child(wsdl_space, "documentation").text();
  std::vector<std::string> lines;
  for (const auto line : lines_of(trim(text))) lines.emplace_back(trim(line));
  return join(lines, " ");
}

/// Notes the element that each message carries.
void read_messages(const xml::Element& definitions, std::map<xml::QName, xml::QName>& elements) {
  const auto space = definitions.attribute("targetNamespace").value_or("");
  for (const auto& message : definitions.children(wsdl_space, "message")) {
    const auto part = message.child(wsdl_space, "part");
    elements[{space, name_attribute(message)}] =
        part.resolve(part.attribute("element").value_or(""));
  }
  for (const auto& import : definitions.children(wsdl_space, "import")) {
    const auto path = replace_all(import.attribute("location").value_or(""), "../", "");
    read_messages(xml::Document::parse(wsdl_text(path)).root(), elements);
  }
}

std::map<std::string, std::string> read_reply_actions(std::string_view folder) {
  const auto binding = xml::Document::parse(wsdl_text(fmt::format("{0}/{0}-binding.wsdl", folder)));
  std::map<std::string, std::string> actions;
  for (const auto& operation :
       binding.root().child(wsdl_space, "binding").children(wsdl_space, "operation")) {
    auto action =
        operation.child(wsdl_soap_space, "operation").attribute("soapAction").value_or("");
    if (action.ends_with("Request")) action.erase(action.rfind("Request"));
    actions[name_attribute(operation)] = action + "Response";
  }
  return actions;
}

}  // namespace

Description Description::read(std::string_view folder) {
  const auto document = xml::Document::parse(wsdl_text(fmt::format("{0}/{0}.wsdl", folder)));
  const auto port_type = document.root().child(wsdl_space, "portType");
  std::map<xml::QName, xml::QName> elements;
  read_messages(document.root(), elements);
  const auto element_of = [&](const xml::Element& use) {
    return elements.at(use.resolve(use.attribute("message").value_or("")));
  };
  const auto actions = read_reply_actions(folder);

  Description description{
      name_attribute(document.root()),
      documentation_of(port_type),
      port_type.resolve(port_type.attribute("ResourceProperties", properties_space).value_or("")),
      {}};
  for (const auto& declared : port_type.children(wsdl_space, "operation")) {
    const auto name = name_attribute(declared);
    auto& operation = description.operations.emplace_back(
        Operation{name,
                  documentation_of(declared),
                  element_of(declared.child(wsdl_space, "input")),
                  actions.at(name),
                  {}});
    for (const auto& fault : declared.children(wsdl_space, "fault"))
      operation.faults.push_back(element_of(fault));
  }
  return description;
}

std::string served_wsdl(std::string_view folder, const std::string& origin) {
  const std::string text(wsdl_text(fmt::format("{0}/{0}-service.wsdl", folder)));
  const auto base = xml::escape(origin);
  return replace_all(replace_all(text, "https://localhost:8443", base),
                     fmt::format("location=\"{}-", folder),
                     fmt::format("location=\"{0}{1}wsdl/{2}/{2}-", base, documents_path, folder));
}

}  // namespace gaards::container
