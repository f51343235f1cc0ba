#include "gsi/x509/certificate.hpp"

#include <map>
#include <mutex>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/pem.hpp"

namespace gaards::x509 {

Certificate Certificate::share(X509* certificate) {
  X509_up_ref(certificate);
  return Certificate(own(certificate));
}

Certificate Certificate::parse(std::string_view bytes) {
  auto found = Bundle::parse(bytes).certificates;
  if (found.size() != 1) throw Error("expected one certificate, and found {}", found.size());
  return found.front();
}

Certificate Certificate::parse_familiar(const std::string& bytes) {
  constexpr std::size_t most_familiar = 2560;
  constexpr std::size_t largest_familiar = 3072;
  static std::mutex mutex;
  // Never destroyed, as OpenSSL may have cleaned up by then.
  static auto& familiar = *new std::map<std::string, Certificate>();
  if (bytes.size() > largest_familiar) return parse(bytes);
  std::unique_lock lock(mutex);
  if (const auto found = familiar.find(bytes); found != familiar.end()) return found->second;
  lock.unlock();
  auto certificate = parse(bytes);
  lock.lock();
  if (familiar.size() == most_familiar) familiar.clear();
  familiar.emplace(bytes, certificate);
  return certificate;
}

Certificate Certificate::from_der(std::string_view der) {
  return Certificate(own(try_der(d2i_X509, der).release(), "a certificate cannot be read"));
}

Name Certificate::subject() const {
  return Name(std::shared_ptr<X509_NAME>(certificate_, X509_get_subject_name(get())));
}

Name Certificate::issuer() const {
  return Name(std::shared_ptr<X509_NAME>(certificate_, X509_get_issuer_name(get())));
}

Key Certificate::public_key() const {
  return Key(own(X509_get_pubkey(get()), "a certificate's key cannot be read"));
}

Time Certificate::not_before() const { return time_of(X509_get0_notBefore(get())); }

Time Certificate::not_after() const { return time_of(X509_get0_notAfter(get())); }

bool Certificate::is_valid_at(Time time) const {
  return not_before() <= time && time < not_after();
}

Digest Certificate::signature_digest() const {
  int digest = NID_undef;
  int key = NID_undef;
  X509_get_signature_info(get(), &digest, &key, nullptr, nullptr);
  return digest_of_nid(digest == NID_undef ? key : digest);
}

std::string Certificate::serial() const {
  if (std::int64_t small = 0; ASN1_STRING_length(X509_get0_serialNumber(get())) <= 8 &&
                              ASN1_INTEGER_get_int64(&small, X509_get0_serialNumber(get())) == 1)
    return std::to_string(small);
  ERR_clear_error();
  return own(BN_bn2dec(own(ASN1_INTEGER_to_BN(X509_get0_serialNumber(get()), nullptr)).get()))
      .get();
}

bool Certificate::is_ca() const { return X509_check_ca(get()) != 0; }

bool Certificate::is_self_signed() const { return X509_self_signed(get(), 0) == 1; }

bool Certificate::is_signed_by(const Certificate& issuer) const {
  const bool valid =
      X509_NAME_cmp(X509_get_issuer_name(get()), X509_get_subject_name(issuer.get())) == 0 &&
      X509_verify(get(), X509_get0_pubkey(issuer.get())) == 1;
  ERR_clear_error();
  return valid;
}

bool Certificate::names_host(const std::string& host) const {
  if (X509_check_ip_asc(get(), host.c_str(), 0) == 1 ||
      X509_check_host(get(), host.data(), host.size(), X509_CHECK_FLAG_NEVER_CHECK_SUBJECT,
                      nullptr) == 1) {
    return true;
  }
  // A user whose id reads like a host name must not pass for that host.
  const bool may_serve = (X509_get_extended_key_usage(get()) & XKU_SSL_SERVER) != 0;
  const auto common = subject().common_names();
  if (X509_get_ext_by_NID(get(), NID_subject_alt_name, -1) >= 0 || common.empty() || !may_serve) {
    return false;
  }
  const auto name = lower_ascii(common.back());
  return name == lower_ascii(host) || name == "host/" + lower_ascii(host);
}

std::string Certificate::der() const { return to_der(i2d_X509, get()); }

std::string Certificate::pem() const { return to_pem("CERTIFICATE", der()); }

std::string Certificate::label() const { return quote(subject().slash_form()); }

bool Certificate::operator==(const Certificate& other) const {
  return X509_cmp(get(), other.get()) == 0;
}

std::string chain_pem(const Chain& chain) {
  std::string text;
  for (const auto& certificate : chain) text += certificate.pem();
  return text;
}

Digest digest_of_nid(int nid) {
  switch (nid) {
    case NID_md5:
      return Digest::md5;
    case NID_sha1:
      return Digest::sha1;
    case NID_sha224:
      return Digest::sha224;
    case NID_sha256:
    case NID_sha3_256:
      return Digest::sha256;
    case NID_sha384:
    case NID_sha3_384:
      return Digest::sha384;
    case NID_sha512:
    case NID_sha3_512:
    case NID_ED25519:
    case NID_ED448:
      return Digest::sha512;
    default:
      return Digest::unknown;
  }
}

}  // namespace gaards::x509
