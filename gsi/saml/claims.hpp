#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/time.hpp"
#include "gsi/saml/names.hpp"
#include "gsi/x509/key.hpp"
#include "gsi/xml/document.hpp"

namespace gaards::saml {

/// What an assertion of either version says.
struct Claims {
  struct Attribute {
    AttributeName name;
    std::vector<std::string> values;
  };

  std::string id;
  Time issued;
  std::optional<Time> not_before;
  Time not_on_or_after;

  /// One list for each audience restriction. Every one of them must name the reader.
  std::vector<std::vector<std::string>> audiences;
  bool single_use = false;

  /// How the user logged in, as a SAML 1.1 method.
  std::string method;
  std::optional<x509::Key> holder_key;
  std::vector<Attribute> attributes;

  std::string subject;  ///< The NameID, or SAML 1.1's NameIdentifier.

  /// From SAML 2.0's confirmation: the request that it answers, and where it was to be delivered.
  std::string in_response_to;
  std::string recipient;

  std::string issuer;
  std::string subject_format;
  bool has_mfa = false;
  std::optional<Time> session_end;

  /// The values that are not blank, as they were written. A name in a namespace that caGrid uses
  /// by default names no format, and is also found under the uri, basic or unspecified one.
  std::vector<std::string> values_of(const AttributeName& name) const;
  /// The first of those.
  std::optional<std::string> value_of(const AttributeName& name) const;

  /// Throws unless the assertion is meant for one of `readers`, at this time give or take `skew`,
  /// and was issued no more than `longest_age` ago.
  void check_conditions(Time now, Duration skew, Duration longest_age,
                        const std::vector<std::string>& readers) const;
};

/// Reads a schema-valid assertion. Throws on a condition or confirmation that it cannot honour.
Claims read_claims(const xml::Element& assertion);

/// Who it says has made it.
std::string issuer_of(const xml::Element& assertion);

/// The same as read_claims for a SAML 1.1 assertion that tells of no login, and has one statement
/// of attributes.
Claims read_attribute_claims(const xml::Element& assertion);

}  // namespace gaards::saml
