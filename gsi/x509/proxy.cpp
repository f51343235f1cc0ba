#include "gsi/x509/proxy.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/x509/reasons.hpp"

// OpenSSL knows RFC 3820 proxies only. The three formats differ in how they are marked and not in
// their rules, so the rules stand here once for all of them.
namespace gaards::x509 {
namespace {

constexpr std::string_view draft_extension = "1.3.6.1.4.1.3536.1.222";
constexpr std::string_view limited_language = "1.3.6.1.4.1.3536.1.1.1.9";

ProxyRights rights_of(const PROXY_POLICY& policy) {
  const int language = OBJ_obj2nid(policy.policyLanguage);
  if (language == NID_id_ppl_inheritAll) return ProxyRights::full;
  if (language == NID_Independent) return ProxyRights::independent;
  return oid_text(policy.policyLanguage) == limited_language ? ProxyRights::limited
                                                             : ProxyRights::restricted;
}

std::int64_t path_length_of(const ASN1_INTEGER* number) {
  std::int64_t length = 0;
  ensure(number != nullptr && ASN1_INTEGER_get_int64(&length, number) == 1 && length >= 0,
         "its path length is malformed");
  return length;
}

// RFC 3820 has {length, policy}. The draft has {policy, [1] length}, and its last versions the
// RFC's order, so the fields are told apart by their tags.
ProxyInfo decode_proxy_info(ProxyFormat format, X509_EXTENSION* extension) {
  constexpr std::string_view damaged = "its proxy extension is damaged";
  const auto fields = try_der(d2i_ASN1_SEQUENCE_ANY, text_of(X509_EXTENSION_get_data(extension)));
  ProxyInfo info{format, ProxyRights::restricted, std::nullopt};
  const int count = sk_ASN1_TYPE_num(fields.get());
  int policies = 0;
  for (int i = 0; i < count; ++i) {
    const auto* field = sk_ASN1_TYPE_value(fields.get(), i);
    if (field->type == V_ASN1_INTEGER) {
      info.path_length = path_length_of(field->value.integer);
      continue;
    }
    ensure(field->type == V_ASN1_SEQUENCE || field->type == V_ASN1_OTHER, damaged);
    const auto der = text_of(field->value.asn1_string);
    if (field->type == V_ASN1_OTHER) {
      ensure(format == ProxyFormat::draft && der.size() > 2 && der[0] == '\xA1', damaged);
      info.path_length = path_length_of(try_der(d2i_ASN1_INTEGER, der.substr(2)).get());
    } else {
      info.rights = rights_of(*own(try_der(d2i_PROXY_POLICY, der).release(), damaged));
      ++policies;
    }
  }
  ensure(policies == 1 && count <= 2, damaged);
  return info;
}

std::optional<ProxyFormat> format_marked_by(X509_EXTENSION* extension) {
  const auto* type = X509_EXTENSION_get_object(extension);
  const int nid = OBJ_obj2nid(type);
  if (nid == NID_proxyCertInfo) return ProxyFormat::rfc3820;
  if (nid == NID_undef && oid_text(type) == draft_extension) return ProxyFormat::draft;
  return std::nullopt;
}

void check_proxy_extensions(const Certificate& proxy) {
  for (int i = 0; i < X509_get_ext_count(proxy.get()); ++i) {
    auto* extension = X509_get_ext(proxy.get(), i);
    const auto* type = X509_EXTENSION_get_object(extension);
    const int nid = OBJ_obj2nid(type);
    const bool critical = X509_EXTENSION_get_critical(extension) == 1;
    ensure(nid != NID_subject_alt_name && nid != NID_issuer_alt_name,
           "a proxy may not have alternative names (RFC 3820 sections 3.2 and 3.5)");
    ensure(nid != NID_proxyCertInfo || critical,
           "its proxy extension must be critical (RFC 3820 section 3.8)");
    if (critical && !format_marked_by(extension) && nid != NID_key_usage &&
        nid != NID_ext_key_usage && nid != NID_basic_constraints) {
      throw Error("its critical extension {} is not understood", oid_text(type));
    }
  }
  const auto flags = X509_get_extension_flags(proxy.get());
  ensure((flags & EXFLAG_INVALID) == 0, "its extensions are malformed");
  const bool signs_certificates =
      (flags & EXFLAG_KUSAGE) != 0 && (X509_get_key_usage(proxy.get()) & KU_KEY_CERT_SIGN) != 0;
  ensure((flags & EXFLAG_CA) == 0 && !signs_certificates,
         "a proxy may not be a CA (RFC 3820 section 3.7)");
}

void check_proxy_link(const Certificate& proxy, const Certificate& issuer, Time now) {
  ensure(!issuer.is_ca(), "a CA may not issue a proxy (RFC 3820 section 3.1)");
  ensure(proxy.is_signed_by(issuer), "it is not signed by the next certificate in the chain");
  ensure((X509_get_key_usage(issuer.get()) & KU_DIGITAL_SIGNATURE) != 0,
         "its issuer's key usage does not allow signatures (RFC 3820 section 3.1)");
  ensure(proxy.subject().extends_by_common_name(issuer.subject()),
         "its subject must be its issuer's and one more CN (RFC 3820 section 3.4)");
  if (now < proxy.not_before()) {
    throw Error(reasons::not_yet_valid, "it is not valid before {}",
                format_time(proxy.not_before()));
  }
  if (now >= proxy.not_after())
    throw Error(reasons::expired, "it expired at {}", format_time(proxy.not_after()));
}

void check_proxy_rights(const ProxyInfo& info, const std::optional<ProxyInfo>& above,
                        std::int64_t followers) {
  if (info.rights > ProxyRights::limited) {
    throw Error("its policy is {}, so it does not carry its issuer's identity",
                name_of(info.rights));
  }
  if (info.path_length && followers > *info.path_length) {
    throw Error("its path length allows {} further proxies, and {} follow", *info.path_length,
                followers);
  }
  if (!above) return;
  if (above->format != info.format) {
    throw Error("it has the {} format and its issuer the {} format; they cannot be mixed",
                name_of(info.format), name_of(above->format));
  }
  ensure(above->rights != ProxyRights::limited || info.rights == ProxyRights::limited,
         "a limited proxy may issue only limited proxies");
}

}  // namespace

std::optional<ProxyInfo> read_proxy_info(const Certificate& certificate) {
  std::optional<ProxyInfo> info;
  for (int i = 0; i < X509_get_ext_count(certificate.get()); ++i) {
    auto* extension = X509_get_ext(certificate.get(), i);
    if (const auto format = format_marked_by(extension)) {
      in_context("proxy " + certificate.label(), [&] {
        ensure(!info, "it has two proxy extensions");
        info = decode_proxy_info(*format, extension);
      });
    }
  }
  if (info || X509_NAME_entry_count(X509_get_subject_name(certificate.get())) !=
                  X509_NAME_entry_count(X509_get_issuer_name(certificate.get())) + 1) {
    return info;
  }
  const auto subject = certificate.subject();
  if (!subject.extends_by_common_name(certificate.issuer())) return std::nullopt;
  const auto last = subject.common_names().back();
  if (last != "proxy" && last != "limited proxy") return std::nullopt;
  return ProxyInfo{ProxyFormat::legacy, last == "proxy" ? ProxyRights::full : ProxyRights::limited,
                   std::nullopt};
}

void check_proxies(std::span<const Certificate> proxies, const Certificate& holder, Time now) {
  const auto* issuer = &holder;
  std::optional<ProxyInfo> above;
  for (auto followers = std::ssize(proxies) - 1; followers >= 0; --followers) {
    const auto& proxy = proxies[followers];
    const auto info = read_proxy_info(proxy);
    in_context("proxy " + proxy.label(), [&] {
      if (!info) throw Error("it is not marked as a proxy");
      check_proxy_link(proxy, *issuer, now);
      check_proxy_extensions(proxy);
      check_proxy_rights(*info, above, followers);
    });
    above = info;
    issuer = &proxy;
  }
}

}  // namespace gaards::x509
