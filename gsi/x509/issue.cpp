#include "gsi/x509/issue.hpp"

#include <arpa/inet.h>

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/embedded.hpp"

namespace gaards::x509 {
namespace {

constexpr std::string_view cannot_build = "cannot build the certificate";

Owned<ASN1_TIME> asn1_time(Time time) { return own(ASN1_TIME_set(nullptr, to_seconds(time))); }

Owned<ASN1_INTEGER> asn1_integer(std::int64_t value) {
  auto number = own(ASN1_INTEGER_new());
  ensure(ASN1_INTEGER_set_int64(number.get(), value) == 1, cannot_build);
  return number;
}

Owned<ASN1_INTEGER> serial_of(const Revocation& revocation) {
  if (revocation.long_serial.empty()) return asn1_integer(revocation.serial);
  return own(s2i_ASN1_INTEGER(nullptr, revocation.long_serial.c_str()),
             "a serial number is malformed");
}

void add_extension(X509* certificate, X509* issuer, int nid, const std::string& value) {
  X509V3_CTX context;
  X509V3_set_ctx(&context, issuer, certificate, nullptr, nullptr, 0);
  const auto extension =
      own(X509V3_EXT_nconf_nid(nullptr, &context, nid, value.c_str()), cannot_build);
  ensure(X509_add_ext(certificate, extension.get(), -1) == 1, cannot_build);
}

void add_proxy_info(X509* certificate, std::optional<int> path_length) {
  const auto info = own(PROXY_CERT_INFO_EXTENSION_new());
  info->proxyPolicy->policyLanguage = OBJ_nid2obj(NID_id_ppl_inheritAll);
  if (path_length) info->pcPathLengthConstraint = asn1_integer(*path_length).release();
  ensure(X509_add1_ext_i2d(certificate, NID_proxyCertInfo, info.get(), 1, 0) == 1, cannot_build);
}

void add_policy(X509* certificate, const std::string& oid) {
  const auto policies = own(CERTIFICATEPOLICIES_new());
  auto* policy = POLICYINFO_new();
  ensure(policy != nullptr && sk_POLICYINFO_push(policies.get(), policy) > 0, cannot_build);
  policy->policyid = own(OBJ_txt2obj(oid.c_str(), 1), "the policy is not an OID").release();
  ensure(X509_add1_ext_i2d(certificate, NID_certificate_policies, policies.get(), 0, 0) == 1,
         cannot_build);
}

/// JGlobus refuses a proxy that has a usage which its issuer lacks.
std::string end_entity_usage(X509* issuer, const CertificateRequest& request) {
  std::string usage = "critical,digitalSignature";
  if (request.key.kind() != Key::Kind::rsa) return usage;
  const auto allowed = request.purpose == Purpose::proxy ? X509_get_key_usage(issuer) : UINT32_MAX;
  if ((allowed & KU_KEY_ENCIPHERMENT) != 0) usage += ",keyEncipherment";
  if ((allowed & KU_DATA_ENCIPHERMENT) != 0) usage += ",dataEncipherment";
  return usage;
}

void add_extensions(X509* certificate, X509* issuer, const CertificateRequest& request) {
  const auto add = [&](int nid, const std::string& value) {
    add_extension(certificate, issuer, nid, value);
  };
  if (request.purpose == Purpose::authority) {
    const auto limit = request.path_length ? fmt::format(",pathlen:{}", *request.path_length) : "";
    add(NID_basic_constraints, "critical,CA:TRUE" + limit);
    add(NID_key_usage, "critical,digitalSignature,keyCertSign,cRLSign");
  } else {
    add(NID_basic_constraints, "critical,CA:FALSE");
    add(NID_key_usage, end_entity_usage(issuer, request));
  }
  if (!request.assertion.empty()) embed_assertion(certificate, request.assertion);
  if (request.purpose == Purpose::proxy) return add_proxy_info(certificate, request.path_length);
  add(NID_subject_key_identifier, "hash");
  add(NID_authority_key_identifier, "keyid,issuer");
  // Not critical: Globus 4 refuses a certificate in which these two are.
  if (request.purpose == Purpose::user) add(NID_ext_key_usage, "clientAuth");
  if (request.purpose == Purpose::host) {
    if (!is_host_name(request.host)) throw Error("{} is not a host name", quote(request.host));
    add(NID_ext_key_usage, "serverAuth,clientAuth");
    add(NID_subject_alt_name, (is_ip_address(request.host) ? "IP:" : "DNS:") + request.host);
  }
  if (!request.policy_oid.empty()) add_policy(certificate, request.policy_oid);
  if (!request.crl_url.empty()) {
    add(NID_crl_distribution_points, "URI:" + replace_all(request.crl_url, ",", "%2C"));
  }
}

Certificate build_certificate(const CertificateRequest& request, X509* issuer, const Key& signer,
                              Digest digest) {
  auto owner = own(X509_new());
  auto* made = owner.get();
  if (issuer == nullptr) issuer = made;
  ensure(X509_set_version(made, X509_VERSION_3) == 1 &&
             X509_set_serialNumber(made, asn1_integer(request.serial).get()) == 1 &&
             X509_set_subject_name(made, request.subject.get()) == 1 &&
             X509_set_issuer_name(made, X509_get_subject_name(issuer)) == 1 &&
             X509_set1_notBefore(made, asn1_time(request.not_before).get()) == 1 &&
             X509_set1_notAfter(made, asn1_time(request.not_after).get()) == 1 &&
             X509_set_pubkey(made, request.key.get()) == 1,
         cannot_build);
  add_extensions(made, issuer, request);
  ensure(signer.signs(
             [&](EVP_PKEY* key) { return X509_sign(made, key, signer.digest_for(digest)) > 0; }),
         "cannot sign the certificate");
  return Certificate(std::move(owner));
}

}  // namespace

Certificate issue(const CertificateRequest& request, const Credential& issuer, Digest digest) {
  return build_certificate(request, issuer.certificate().get(), issuer.key, digest);
}

Certificate self_sign(const CertificateRequest& request, Digest digest) {
  return build_certificate(request, nullptr, request.key, digest);
}

Certificate issue_proxy(const Credential& issuer, const Key& key, Time now, Duration lifetime,
                        std::optional<int> path_length, Digest digest) {
  const auto serial = random_serial();
  return issue({.purpose = Purpose::proxy,
                .subject = issuer.certificate().subject().with("CN", std::to_string(serial)),
                .key = key,
                .serial = serial,
                .not_before = now - backdating,
                .not_after = std::min<Time>(now + lifetime, issuer.not_after()),
                .path_length = path_length},
               issuer, digest);
}

Crl issue_crl(const CrlRequest& request, const Credential& issuer, Digest digest) {
  constexpr std::string_view failure = "cannot build the CRL";
  auto owner = own(X509_CRL_new());
  auto* made = owner.get();
  auto* authority = issuer.certificate().get();
  const auto reason = own(ASN1_ENUMERATED_new());
  ensure(X509_CRL_set_version(made, X509_CRL_VERSION_2) == 1 &&
             X509_CRL_set_issuer_name(made, X509_get_subject_name(authority)) == 1 &&
             X509_CRL_set1_lastUpdate(made, asn1_time(request.this_update).get()) == 1 &&
             X509_CRL_set1_nextUpdate(made, asn1_time(request.next_update).get()) == 1 &&
             ASN1_ENUMERATED_set(reason.get(), CRL_REASON_PRIVILEGE_WITHDRAWN) == 1,
         failure);
  for (const auto& revocation : request.entries) {
    auto entry = own(X509_REVOKED_new());
    ensure(
        X509_REVOKED_set_serialNumber(entry.get(), serial_of(revocation).get()) == 1 &&
            X509_REVOKED_set_revocationDate(entry.get(), asn1_time(revocation.since).get()) == 1 &&
            X509_REVOKED_add1_ext_i2d(entry.get(), NID_crl_reason, reason.get(), 0, 0) == 1 &&
            X509_CRL_add0_revoked(made, entry.release()) == 1,
        failure);
  }
  X509V3_CTX context;
  X509V3_set_ctx(&context, authority, nullptr, nullptr, made, 0);
  const auto key_id =
      own(X509V3_EXT_nconf_nid(nullptr, &context, NID_authority_key_identifier, "keyid,issuer"),
          failure);
  ensure(X509_CRL_add_ext(made, key_id.get(), -1) == 1 &&
             X509_CRL_add1_ext_i2d(made, NID_crl_number, asn1_integer(request.number).get(), 0,
                                   0) == 1 &&
             X509_CRL_sort(made) == 1 && issuer.key.signs([&](EVP_PKEY* key) {
               return X509_CRL_sign(made, key, issuer.key.digest_for(digest)) > 0;
             }),
         failure);
  // OpenSSL works out what a CRL covers only while reading one.
  return Crl::parse(to_der(i2d_X509_CRL, made));
}

std::string decimal_serial(std::string_view text) {
  auto digits = lower_ascii(trim(text));
  const bool is_hex = digits.find_first_not_of("0123456789") != std::string::npos;
  for (const std::string_view mark : {"serial=", "0x"}) {
    if (digits.starts_with(mark)) digits.erase(0, mark.size());
  }
  std::erase(digits, ':');
  constexpr int most_bytes = 20;
  BIGNUM* parsed = nullptr;
  if (digits.size() <= 64 && digits.find_first_not_of("0123456789abcdef") == std::string::npos)
    (is_hex ? BN_hex2bn : BN_dec2bn)(&parsed, digits.c_str());
  const Owned<BIGNUM> number(parsed);
  if (!number || BN_num_bytes(parsed) > most_bytes)
    throw Error("{} is not a serial number of at most {} bytes, in decimal or in hex after 0x",
                quote(text), most_bytes);
  return own(BN_bn2dec(parsed)).get();
}

bool is_oid(const std::string& text) {
  const Owned<ASN1_OBJECT> object(OBJ_txt2obj(text.c_str(), 1));
  ERR_clear_error();
  return object && oid_text(object.get()) == text;
}

bool is_ip_address(const std::string& host) {
  in6_addr address{};
  return host.find('\0') == std::string::npos && (inet_pton(AF_INET, host.c_str(), &address) == 1 ||
                                                  inet_pton(AF_INET6, host.c_str(), &address) == 1);
}

bool is_host_name(const std::string& host) {
  const auto is_label = [](std::string_view label) {
    return !label.empty() && label.size() <= 63 && label.front() != '-' && label.back() != '-' &&
           std::ranges::all_of(label,
                               [](unsigned char c) { return std::isalnum(c) != 0 || c == '-'; });
  };
  return is_ip_address(host) ||
         (host.size() <= 253 && std::ranges::all_of(split(host, '.'), is_label));
}

}  // namespace gaards::x509
