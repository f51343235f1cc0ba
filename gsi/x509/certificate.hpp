#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/time.hpp"
#include "gsi/x509/key.hpp"
#include "gsi/x509/name.hpp"

struct x509_st;

namespace gaards::x509 {

/// An X.509 certificate. Copies share one immutable object.
class Certificate {
 public:
  Certificate() = default;
  explicit Certificate(std::shared_ptr<x509_st> certificate)
      : certificate_(std::move(certificate)) {}

  /// Takes a reference of its own to a certificate that OpenSSL holds.
  static Certificate share(x509_st* certificate);

  /// Reads exactly one certificate, in any form that read_blocks knows.
  static Certificate parse(std::string_view bytes);

  /// As parse, for bytes that come again and again. OpenSSL 3.0 takes as long to read a certificate
  /// as to sign one.
  static Certificate parse_familiar(const std::string& bytes);

  /// Reads DER, and no other form.
  static Certificate from_der(std::string_view der);

  Name subject() const;
  Name issuer() const;
  Key public_key() const;
  Time not_before() const;
  Time not_after() const;
  bool is_valid_at(Time time) const;
  Digest signature_digest() const;

  /// In decimal.
  std::string serial() const;

  bool is_ca() const;
  bool is_self_signed() const;
  bool is_signed_by(const Certificate& issuer) const;

  /// Whether it belongs to `host`: by its alternative names if it has any, or else by a last CN
  /// of "name" or "host/name", as Globus has it.
  bool names_host(const std::string& host) const;

  std::string der() const;
  std::string pem() const;

  /// Its subject in quotes, for messages.
  std::string label() const;

  bool operator==(const Certificate& other) const;
  x509_st* get() const { return certificate_.get(); }

 private:
  std::shared_ptr<x509_st> certificate_;
};

/// Leaf first, then its issuers.
using Chain = std::vector<Certificate>;

std::string chain_pem(const Chain& chain);

/// The digest that OpenSSL knows by this number.
Digest digest_of_nid(int nid);

}  // namespace gaards::x509
