#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "gsi/base/error.hpp"
#include "gsi/base/time.hpp"
#include "gsi/xml/document.hpp"

// The parts of a SOAP 1.1 message around its body: WS-Addressing headers and faults.
namespace gaards::wire {

inline constexpr std::string_view envelope_space = "http://schemas.xmlsoap.org/soap/envelope/";
inline constexpr std::string_view addressing_space =
    "http://schemas.xmlsoap.org/ws/2004/03/addressing";
inline constexpr std::string_view anonymous_address =
    "http://schemas.xmlsoap.org/ws/2004/03/addressing/role/anonymous";
inline constexpr std::string_view fault_action =
    "http://schemas.xmlsoap.org/ws/2004/03/addressing/fault";

/// A message that was found to be an envelope with one element in its body.
class Envelope {
 public:
  /// Throws a Fault that names the cause.
  Envelope(std::string_view bytes, const xml::Limits& limits);

  const std::string& text() const { return document_.text(); }
  /// For the stubs. A nil payload, which is SOAP::Lite's call without arguments, is an empty one.
  std::string text_without_header() const;
  xml::Element root() const { return document_.root(); }
  xml::Element header() const { return header_; }
  xml::Element body() const { return root().child(envelope_space, "Body"); }
  xml::Element payload() const { return payload_; }

  /// The value of a WS-Addressing header, or nothing.
  std::string addressing(std::string_view name) const;

  /// Throws the MustUnderstand fault if a header meant for us demands what we do not know.
  void require_understood(const xml::QName& also_known = {}) const;

  /// Throws the fault that the body holds, if it holds one.
  void raise_fault() const;

 private:
  bool has_nil_payload() const;
  xml::Document document_;
  xml::Element header_;
  xml::Element payload_;
};

/// Whether a header is addressed to whoever receives the message.
bool is_for_us(const xml::Element& header);

/// The WS-Addressing headers to send. Empty ones are left out; the message id is made here.
struct Addressing {
  std::string_view to;
  std::string_view action;
  std::string_view from;
  std::string_view relates_to;
  std::string_view reference_properties;  ///< As XML.
};

/// An envelope around XML that is ready.
std::string make_envelope(std::string_view body, std::string_view headers = "");

/// Puts the headers into an envelope from make_envelope or from the generated stubs, and returns
/// the message id.
std::string add_addressing(std::string& envelope, const Addressing& addressing);

/// A fault as caGrid's clients read it. They know one that its operation declares by its element,
/// and any other by the Java class named beside an element called faultData.
std::string make_fault_envelope(const Fault& fault, bool is_declared, std::string_view originator,
                                Time now);

}  // namespace gaards::wire
