#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "gsi/x509/credential.hpp"
#include "gsi/x509/crl.hpp"

namespace gaards::x509 {

enum class Purpose { authority, user, host, proxy };

/// What a new certificate is to say.
struct CertificateRequest {
  Purpose purpose = Purpose::user;
  Name subject;
  Key key;
  std::int64_t serial = 0;
  Time not_before;
  Time not_after;
  std::string host;                ///< A host's DNS name or IP address, for its alternative name.
  std::optional<int> path_length;  ///< For an authority or a proxy.
  std::string policy_oid;
  std::string crl_url;
  std::string assertion;  ///< SAML to embed, as GridShib does.
};

Certificate issue(const CertificateRequest& request, const Credential& issuer, Digest digest);

/// Signs with the request's own key, which must be a private one.
Certificate self_sign(const CertificateRequest& request, Digest digest);

/// An RFC 3820 proxy with all its issuer's rights. It ends no later than its issuer.
Certificate issue_proxy(const Credential& issuer, const Key& key, Time now, Duration lifetime,
                        std::optional<int> path_length, Digest digest);

struct Revocation {
  std::int64_t serial = 0;
  Time since;
  std::string long_serial;  ///< In decimal, instead of `serial`, for one that does not fit it.
};

struct CrlRequest {
  std::int64_t number = 0;
  Time this_update;
  Time next_update;
  std::vector<Revocation> entries;
};

Crl issue_crl(const CrlRequest& request, const Credential& issuer, Digest digest);

/// A certificate starts this much before it is made, for peers whose clocks run behind.
inline constexpr Duration backdating = std::chrono::minutes(1);

/// A serial number in decimal, from that or from hex as tools print it: after "0x" or "serial=",
/// with colons, or with a letter in it. Throws on anything else, and past RFC 5280's 20 bytes.
std::string decimal_serial(std::string_view text);

/// In dotted numbers.
bool is_oid(const std::string& text);

bool is_ip_address(const std::string& host);

/// Letters, digits and hyphens in labels of DNS size, or an IP address.
bool is_host_name(const std::string& host);

}  // namespace gaards::x509
