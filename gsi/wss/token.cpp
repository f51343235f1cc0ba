#include "gsi/wss/token.hpp"

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wss/names.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/validator.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::wss {
namespace {

constexpr std::string_view certificate_type =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509v3";
constexpr std::string_view path_type =
    "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-x509-token-profile-1.0#X509PKIPathv1";

std::string rfc2253_issuer(const x509::Certificate& certificate) {
  const auto memory = own(BIO_new(BIO_s_mem()));
  X509_NAME_print_ex(memory.get(), X509_get_issuer_name(certificate.get()), 0, XN_FLAG_RFC2253);
  char* text = nullptr;
  const auto size = BIO_get_mem_data(memory.get(), &text);
  return {text, static_cast<std::size_t>(size)};
}

std::string thumbprint(const x509::Certificate& certificate) {
  std::string value(20, '\0');
  ensure(X509_digest(certificate.get(), EVP_sha1(), as_writable_bytes(value), nullptr) == 1,
         "cannot compute a digest");
  return value;
}

}  // namespace

Token make_token(x509::Chain chain) {
  if (chain.size() > 1 && chain.back().is_self_signed()) chain.pop_back();
  if (chain.size() == 1) return {certificate_type, chain.front().der()};
  std::string content;
  for (const auto& certificate : chain) content.insert(0, certificate.der());
  std::string head(ASN1_object_size(1, int_size(content), V_ASN1_SEQUENCE) - content.size(), '\0');
  auto* at = as_writable_bytes(head);
  ASN1_put_object(&at, 1, int_size(content), V_ASN1_SEQUENCE, V_ASN1_UNIVERSAL);
  return {path_type, head + content};
}

x509::Chain read_token(const xml::Element& token) {
  constexpr std::size_t largest = 64 << 10;
  const auto type = token.attribute("ValueType").value_or("");
  if (type != certificate_type && type != path_type) {
    throw Error("its signer's certificate must come with it, as an X509v3 or X509PKIPathv1 token");
  }
  const auto bytes = from_base64(token.text());
  if (bytes.size() > largest)
    throw Error("its token is larger than the limit of {} bytes", largest);
  if (type == certificate_type) return {x509::Certificate::from_der(bytes)};

  const auto path = try_der(d2i_ASN1_SEQUENCE_ANY, bytes);
  const int count = path ? sk_ASN1_TYPE_num(path.get()) : 0;
  if (count < 1 || static_cast<std::size_t>(count) > x509::longest_chain)
    throw Error("its token is not a path of 1 to {} certificates", x509::longest_chain);
  x509::Chain chain;
  for (int i = count - 1; i >= 0; --i) {
    chain.push_back(
        x509::Certificate::from_der(to_der(i2d_ASN1_TYPE, sk_ASN1_TYPE_value(path.get(), i))));
  }
  return x509::leaf_first(std::move(chain));
}

std::string refer_to(const x509::Certificate& certificate) {
  return fmt::format(
      "<ds:X509Data><ds:X509IssuerSerial><ds:X509IssuerName>{}</ds:X509IssuerName>"
      "<ds:X509SerialNumber>{}</ds:X509SerialNumber></ds:X509IssuerSerial></ds:X509Data>",
      xml::escape(rfc2253_issuer(certificate)), certificate.serial());
}

bool refers_to(const xml::Element& key_info, const x509::Certificate& certificate) {
  return std::ranges::any_of(key_info.descendants(), [&](const xml::Element& part) {
    if (part.is(xml::signature_space, "X509SerialNumber"))
      return trim(part.text()) == certificate.serial();
    if (!part.is(security_space, "KeyIdentifier")) return false;
    const auto value = from_base64(part.text());
    const auto* key_id = X509_get0_subject_key_id(certificate.get());
    return value == thumbprint(certificate) || value == certificate.der() ||
           (key_id != nullptr && value == text_of(key_id));
  });
}

}  // namespace gaards::wss
