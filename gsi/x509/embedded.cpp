#include "gsi/x509/embedded.hpp"

#include "gsi/base/openssl.hpp"

namespace gaards::x509 {
namespace {

Owned<ASN1_OBJECT> assertion_extension() {
  return own(OBJ_txt2obj("1.3.6.1.4.1.3536.1.1.1.12", 1));
}

Owned<ASN1_STRING> asn1_string(int type, std::string_view bytes) {
  auto made = own(ASN1_STRING_type_new(type));
  ensure(ASN1_STRING_set(made.get(), bytes.data(), int_size(bytes)) == 1, "out of memory");
  return made;
}

}  // namespace

void embed_assertion(X509* certificate, std::string_view assertion) {
  const auto value =
      asn1_string(V_ASN1_OCTET_STRING,
                  to_der(i2d_ASN1_UTF8STRING, asn1_string(V_ASN1_UTF8STRING, assertion).get()));
  const auto extension =
      own(X509_EXTENSION_create_by_OBJ(nullptr, assertion_extension().get(), 0, value.get()));
  ensure(X509_add_ext(certificate, extension.get(), -1) == 1, "cannot embed the assertion");
}

std::optional<std::string> embedded_assertion(const Certificate& certificate) {
  const auto type = assertion_extension();
  const int at = X509_get_ext_by_OBJ(certificate.get(), type.get(), -1);
  if (at < 0) return std::nullopt;
  const auto text = try_der(d2i_ASN1_UTF8STRING,
                            text_of(X509_EXTENSION_get_data(X509_get_ext(certificate.get(), at))));
  ensure(text && X509_get_ext_by_OBJ(certificate.get(), type.get(), at) < 0,
         "its SAML extension is malformed");
  return std::string(text_of(text.get()));
}

}  // namespace gaards::x509
