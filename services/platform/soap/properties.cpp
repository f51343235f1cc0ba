#include "services/platform/soap/properties.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "gsi/xml/xpath.hpp"

namespace gaards::container {
namespace {

constexpr std::string_view xpath_dialect = "http://www.w3.org/TR/1999/REC-xpath-19991116";

constexpr FaultType property_fault(std::string_view name) {
  return {properties_space, name, "org.oasis.wsrf.properties"};
}
constexpr auto unknown_property = property_fault("InvalidResourcePropertyQNameFault");
constexpr auto invalid_query = property_fault("InvalidQueryExpressionFault");
constexpr auto query_failed = property_fault("QueryEvaluationErrorFault");
constexpr auto unknown_dialect = property_fault("UnknownQueryExpressionDialectFault");

std::string property_named_by(const xml::Element& element,
                              const std::vector<Property>& properties) {
  const auto name = or_fault(unknown_property, "No such resource property",
                             [&] { return element.resolve(element.text()); });
  const auto found = std::ranges::find(properties, name, &Property::name);
  if (found == properties.end())
    throw Fault(unknown_property, "No such resource property: {}", quote(name.text()));
  return found->read();
}

std::string several_properties(const xml::Element& request,
                               const std::vector<Property>& properties) {
  const auto asked = request.children();
  if (asked.size() > most_properties_asked ||
      asked != request.children(properties_space, "ResourceProperty")) {
    throw Fault(bad_request,
                "The request must hold only ResourceProperty elements, and at most {}.",
                most_properties_asked);
  }
  std::string content;
  for (const auto& name : asked) content += property_named_by(name, properties);
  return content;
}

std::string query(const xml::Element& request, const xml::QName& root,
                  const std::vector<Property>& properties) {
  const auto expression = request.child(properties_space, "QueryExpression");
  if (!expression) throw Fault(invalid_query, "The request has no QueryExpression.");
  if (const auto dialect = expression.attribute("Dialect").value_or("");
      trim(dialect) != xpath_dialect) {
    throw Fault(unknown_dialect, "The dialect {} is not known; use {}", quote(dialect),
                xpath_dialect);
  }
  std::string content;
  for (const auto& property : properties) content += property.read();
  const auto document = xml::Document::parse(
      fmt::format(R"(<p:{0} xmlns:p="{1}">{2}</p:{0}>)", root.name, root.space, content));
  return or_fault(query_failed, "The query failed",
                  [&] { return xml::evaluate_xpath(document, expression); });
}

}  // namespace

std::string answer_property_request(const xml::Element& request, const xml::QName& root,
                                    const std::vector<Property>& properties) {
  const auto name = request.name();
  const auto content = name == "GetResourceProperty" ? property_named_by(request, properties)
                       : name == "QueryResourceProperties"
                           ? query(request, root, properties)
                           : several_properties(request, properties);
  return fmt::format(R"(<wsrp:{0}Response xmlns:wsrp="{1}">{2}</wsrp:{0}Response>)", name,
                     properties_space, content);
}

}  // namespace gaards::container
