#include "gsi/wire/envelope.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/escape.hpp"

namespace gaards::wire {
namespace {

constexpr std::string_view axis_space = "http://xml.apache.org/axis/";
constexpr std::string_view own_faults_space = "urn:gaards:faults";
constexpr std::string_view base_faults_space =
    "http://docs.oasis-open.org/wsrf/2004/06/wsrf-WS-BaseFaults-1.2-draft-01.xsd";

xml::Document parse_message(std::string_view bytes, const xml::Limits& limits) {
  return or_fault(bad_request, "The message cannot be read",
                  [&] { return xml::Document::parse(bytes, limits); });
}

std::string java_class(const FaultType& type) {
  // Axis names a class after the fault's type, and only WSRF's types differ from their elements.
  return fmt::format("{}.{}{}", type.java_package, type.name,
                     type.java_package.starts_with("org.oasis.") ? "Type" : "");
}

/// caGrid's clients replace a message that holds one of these with a guess of their own.
std::string fault_text(const Fault& fault) {
  return xml::escape(
      replace_all(replace_all(fault.what(), "Connection refused", "connection refused"),
                  "Unknown CA", "unknown CA"));
}

/// It follows the fault's own element, as Axis's additions do, and so changes no contract.
std::string reason_element(const Reason& reason) {
  if (reason.code.empty() && reason.field.empty()) return "";
  return fmt::format(R"(<r:reason xmlns:r="{}" code="{}" field="{}"/>)", own_faults_space,
                     xml::escape(reason.code), xml::escape(reason.field));
}

std::string fault_detail(const Fault& fault, bool is_declared, std::string_view originator,
                         Time now) {
  const auto type = fault.type();
  if (type.space.empty()) return "";
  const auto element = is_declared ? "f:" + std::string(type.name) : "faultData";
  return fmt::format(
      R"(<detail><{0} xmlns:f="{1}" xmlns:wsbf="{2}" xmlns:wsa="{3}"><wsbf:Timestamp>{4}</wsbf:Timestamp>)"
      R"(<wsbf:Originator><wsa:Address>{5}</wsa:Address></wsbf:Originator>)"
      R"(<wsbf:Description>{6}</wsbf:Description></{0}>)"
      R"(<axis:exceptionName xmlns:axis="{7}">{8}</axis:exceptionName>{9}</detail>)",
      element, type.space, base_faults_space, addressing_space, format_date_time(now),
      xml::escape(originator), fault_text(fault), axis_space, java_class(type),
      reason_element(fault.reason()));
}

}  // namespace

Envelope::Envelope(std::string_view bytes, const xml::Limits& limits)
    : document_(parse_message(bytes, limits)) {
  const auto root = document_.root();
  if (!root.is(envelope_space, "Envelope")) {
    throw Fault(bad_request, "The message is {}, and not a SOAP 1.1 envelope.",
                quote(root.qname().text()));
  }
  const auto parts = root.children();
  if (parts.size() == 2 && parts.front().is(envelope_space, "Header")) header_ = parts.front();
  if (parts.size() != (header_ ? 2U : 1U) || !parts.back().is(envelope_space, "Body")) {
    throw Fault(bad_request, "The envelope must hold one Body, and before it at most a Header.");
  }
  const auto content = parts.back().children();
  if (content.size() != 1) throw Fault(bad_request, "The Body must hold exactly one element.");
  payload_ = content.front();
  if (has_nil_payload() && !payload_.children().empty())
    throw Fault(bad_request, "The Body's element is nil, and yet has content.");
}

bool Envelope::has_nil_payload() const { return payload_.flag("nil", xml::instance_space); }

std::string Envelope::text_without_header() const {
  if (!has_nil_payload()) return document_.text_without_first_part();
  return make_envelope(
      fmt::format(R"(<e:{} xmlns:e="{}"/>)", payload_.name(), xml::escape(payload_.space())));
}

std::string Envelope::addressing(std::string_view name) const {
  return std::string(trim(header_.child(addressing_space, name).text()));
}

void Envelope::require_understood(const xml::QName& also_known) const {
  for (const auto& entry : header_.children()) {
    if (entry.space() != addressing_space && entry.flag("mustUnderstand", envelope_space) &&
        is_for_us(entry) && entry.qname() != also_known) {
      throw Fault(must_understand, "The header {} is not understood.", quote(entry.qname().text()));
    }
  }
}

void Envelope::raise_fault() const {
  if (!payload_.is(envelope_space, "Fault")) return;
  const auto detail = payload_.child("", "detail");
  const auto code = payload_.child("", "faultcode").text();
  const auto exception = detail.child(axis_space, "exceptionName").text();
  const auto dot = exception.rfind('.');
  FaultType type{"", std::string_view(code).substr(code.find(':') + 1), ""};
  auto message = payload_.child("", "faultstring").text();
  for (const auto& element : detail.children()) {
    if (element.space() == axis_space) continue;
    if (element.name() != "faultData") {
      type = {element.space(), element.name(), ""};
    } else if (dot != std::string::npos) {
      const std::string_view whole = exception;
      type = {"", whole.substr(dot + 1), whole.substr(0, dot)};
    }
    if (is_blank(message)) message = element.child(base_faults_space, "Description").text();
    break;
  }
  const auto reason = detail.child(own_faults_space, "reason");
  throw Fault(type,
              Reason{reason.attribute("code").value_or(""), reason.attribute("field").value_or("")},
              "{}", is_blank(message) ? std::string(type.name) : message);
}

bool is_for_us(const xml::Element& header) {
  const auto actor = header.attribute("actor", envelope_space).value_or("");
  return actor.empty() || actor == "http://schemas.xmlsoap.org/soap/actor/next";
}

std::string make_envelope(std::string_view body, std::string_view headers) {
  return fmt::format(
      R"(<SOAP-ENV:Envelope xmlns:SOAP-ENV="{}">{}<SOAP-ENV:Body>{}</SOAP-ENV:Body></SOAP-ENV:Envelope>)",
      envelope_space,
      headers.empty() ? "" : fmt::format("<SOAP-ENV:Header>{}</SOAP-ENV:Header>", headers), body);
}

std::string add_addressing(std::string& envelope, const Addressing& addressing) {
  auto id = "uuid:" + random_uuid();
  std::string header;
  header.reserve(1000);
  header.append(R"(<SOAP-ENV:Header xmlns:wsa=")").append(addressing_space).append(R"(">)");
  const auto add = [&](std::string_view open, std::string_view value, std::string_view close) {
    if (!value.empty()) header.append(open).append(xml::escape(value)).append(close);
  };
  add("<wsa:MessageID>", id, "</wsa:MessageID>");
  add("<wsa:To>", addressing.to, "</wsa:To>");
  add("<wsa:Action>", addressing.action, "</wsa:Action>");
  add("<wsa:From><wsa:Address>", addressing.from, "</wsa:Address></wsa:From>");
  add(R"(<wsa:RelatesTo RelationshipType="wsa:Reply">)", addressing.relates_to, "</wsa:RelatesTo>");
  header += addressing.reference_properties;
  envelope.insert(envelope.find("<SOAP-ENV:Body"), header.append("</SOAP-ENV:Header>"));
  return id;
}

std::string make_fault_envelope(const Fault& fault, bool is_declared, std::string_view originator,
                                Time now) {
  const auto type = fault.type();
  return make_envelope(
      fmt::format("<SOAP-ENV:Fault><faultcode>SOAP-ENV:{}</faultcode><faultstring>{}</"
                  "faultstring>{}</SOAP-ENV:Fault>",
                  type.space.empty() ? type.name : server_failure.name, fault_text(fault),
                  fault_detail(fault, is_declared, originator, now)));
}

}  // namespace gaards::wire
