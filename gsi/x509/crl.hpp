#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "gsi/x509/certificate.hpp"

struct X509_crl_st;

namespace gaards::x509 {

/// A certificate revocation list. Copies share one immutable object.
class Crl {
 public:
  explicit Crl(std::shared_ptr<X509_crl_st> crl);

  /// Reads exactly one CRL, in any form that read_blocks knows.
  static Crl parse(std::string_view bytes);

  Name issuer() const;
  Time this_update() const;
  std::optional<Time> next_update() const;
  Digest signature_digest() const;
  int size() const;
  bool lists(const Certificate& certificate) const;

  /// Whether it bears the CA's name and signature. A yes is remembered, as a long list is slow to
  /// hash.
  bool is_issued_by(const Certificate& authority) const;

  /// Whether it covers other issuers' certificates too (RFC 5280 section 5.2.5).
  bool is_indirect() const;

  /// Whether it covers all that its issuer signed, and nothing else.
  bool is_plain() const;

  /// Whether it lists only the changes since another (RFC 5280 section 5.2.4).
  bool is_delta() const;

  /// By CRL number where both have one and they differ, or else by date of issue.
  bool is_older_than(const Crl& other) const;

  std::string der() const;
  std::string pem() const;

  bool operator==(const Crl& other) const;
  X509_crl_st* get() const { return crl_.get(); }

 private:
  struct Signer;

  std::shared_ptr<X509_crl_st> crl_;
  std::shared_ptr<Signer> signer_;
};

}  // namespace gaards::x509
