#include "gsi/x509/globus4.hpp"

#include "gsi/base/openssl.hpp"

namespace gaards::x509 {
namespace {

bool has_critical(const Certificate& certificate, int nid) {
  const int at = X509_get_ext_by_NID(certificate.get(), nid, -1);
  return at >= 0 && X509_EXTENSION_get_critical(X509_get_ext(certificate.get(), at)) == 1;
}

std::string flaw_for_globus4(const Certificate& certificate) {
  using namespace std::chrono;
  if (certificate.not_after() >= sys_days(year(2050) / 1 / 1))
    return "it lasts until 2050 or later; in a trust directory, that makes every CA unknown";
  if (certificate.public_key().kind() != Key::Kind::rsa) return "its key is not RSA";
  if (const auto digest = certificate.signature_digest();
      digest > Digest::sha1 && !certificate.is_self_signed()) {
    return fmt::format("it is signed with {}", name_of(digest));
  }
  if (has_critical(certificate, NID_ext_key_usage) ||
      has_critical(certificate, NID_subject_alt_name)) {
    return "its extended key usage or alternative name is critical";
  }
  return "";
}

}  // namespace

std::optional<std::string> globus4_objection_to(const Certificate& certificate) {
  const auto flaw = flaw_for_globus4(certificate);
  if (flaw.empty()) return std::nullopt;
  return fmt::format("Globus 4 clients will refuse {}: {}", certificate.label(), flaw);
}

}  // namespace gaards::x509
