#include "model/dorian/wire.hpp"

// From soapH.h, which is too large to include for four lines.
// NOLINTBEGIN(bugprone-reserved-identifier)
const char* soap_idp__stateCode2s(soap*, idp__stateCode);
int soap_s2idp__stateCode(soap*, const char*, idp__stateCode*);
const char* soap_idp__countryCode2s(soap*, idp__countryCode);
int soap_s2idp__countryCode(soap*, const char*, idp__countryCode*);
// NOLINTEND(bugprone-reserved-identifier)

namespace gaards::wire {
namespace {

template <class Code>
void write_code(const Writer& map, const std::string& text, Code& code,
                int (*parse)(soap*, const char*, Code*), std::string_view expected) {
  // gSOAP would take a number for a place in the list.
  if (text.empty() || parse_integer(text) ||
      parse(map.context().get(), text.c_str(), &code) != SOAP_OK) {
    throw Error("{} is not {}", quote(text), expected);
  }
}

}  // namespace

void Mapping<idp__stateCode>::fields(const Writer& map, const std::string& plain,
                                     idp__stateCode& wire) {
  write_code(map, plain, wire, soap_s2idp__stateCode,
             "a US state's two capital letters, or Outside_US");
}

// gSOAP reads only values on the list, whose names it finds without a context.
void Mapping<idp__stateCode>::fields(const Reader& /*map*/, std::string& plain,
                                     idp__stateCode wire) {
  plain = soap_idp__stateCode2s(nullptr, wire);
}

void Mapping<idp__countryCode>::fields(const Writer& map, const std::string& plain,
                                       idp__countryCode& wire) {
  write_code(map, plain, wire, soap_s2idp__countryCode,
             "a two-letter country code of ISO 3166, such as US");
}

void Mapping<idp__countryCode>::fields(const Reader& /*map*/, std::string& plain,
                                       idp__countryCode wire) {
  plain = soap_idp__countryCode2s(nullptr, wire);
}

template <class Code>
void check_listed(const std::string& code) {
  const Namespaces none({});
  Context context(none);
  const Writer writer(context);
  Code listed{};
  writer(code, listed);
}

}  // namespace gaards::wire

void gaards::dorian::check_country(const std::string& code) {
  wire::check_listed<idp__countryCode>(code);
}

void gaards::dorian::check_state(const std::string& code) {
  wire::check_listed<idp__stateCode>(code);
}
