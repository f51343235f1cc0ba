#include "gsi/x509/usage.hpp"

#include "gsi/base/openssl.hpp"

namespace gaards::x509 {

void require_usage(const Certificate& certificate, Usage usage) {
  const std::uint32_t wanted = XKU_ANYEKU | (usage == Usage::server ? 0 : XKU_SSL_CLIENT) |
                               (usage == Usage::client ? 0 : XKU_SSL_SERVER);
  if ((X509_get_extended_key_usage(certificate.get()) & wanted) == 0) {
    throw Error("certificate {}: its extended key usage lacks {}", certificate.label(),
                usage == Usage::either   ? "both clientAuth and serverAuth"
                : usage == Usage::client ? "clientAuth"
                                         : "serverAuth");
  }
  // Over SSL 3.0 a server proves itself by decrypting.
  const std::uint32_t proving =
      KU_DIGITAL_SIGNATURE | KU_KEY_AGREEMENT | (usage == Usage::server ? KU_KEY_ENCIPHERMENT : 0);
  if (!certificate.is_ca() && (X509_get_key_usage(certificate.get()) & proving) == 0)
    throw Error("certificate {}: its key usage lacks digitalSignature", certificate.label());
}

void require_known_qualifiers(const Certificate& certificate) {
  int is_critical = 0;
  const Owned<CERTIFICATEPOLICIES> policies(static_cast<CERTIFICATEPOLICIES*>(
      X509_get_ext_d2i(certificate.get(), NID_certificate_policies, &is_critical, nullptr)));
  if (is_critical != 1) return;
  for (int i = 0; i < sk_POLICYINFO_num(policies.get()); ++i) {
    const auto* qualifiers = sk_POLICYINFO_value(policies.get(), i)->qualifiers;
    for (int j = 0; j < sk_POLICYQUALINFO_num(qualifiers); ++j) {
      const auto* kind = sk_POLICYQUALINFO_value(qualifiers, j)->pqualid;
      if (OBJ_obj2nid(kind) == NID_id_qt_cps || OBJ_obj2nid(kind) == NID_id_qt_unotice) continue;
      throw Error("certificate {}: a critical policy has the unknown qualifier {}",
                  certificate.label(), oid_text(kind));
    }
  }
}

}  // namespace gaards::x509
