#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "gsi/base/named.hpp"

struct X509_name_st;

namespace gaards::x509 {

/// A distinguished name. It is kept as DER; the text forms are made from that, and are escaped so
/// that two different names never print alike.
class Name {
 public:
  Name();
  explicit Name(const X509_name_st* name);

  /// Shares a name that has been encoded, and that nothing will change.
  explicit Name(std::shared_ptr<X509_name_st> name) : name_(std::move(name)) {}

  /// Reads the slash form "/O=Grid/CN=x", or caGrid's comma form "O=Grid,CN=x".
  static Name parse(std::string_view text);

  /// This name with one more part, such as ("CN", "x"). The value is taken as it is.
  Name with(const std::string& type, std::string_view value) const;

  /// This name without its last part.
  Name parent() const;

  /// The number of parts (relative distinguished names).
  int size() const;

  /// The values of the CN parts, in order.
  std::vector<std::string> common_names() const;

  /// Whether this name is `other` and one more part, which is a single CN.
  bool extends_by_common_name(const Name& other) const;

  std::string slash_form() const;
  GridIdentity identity() const { return GridIdentity(slash_form()); }

  /// Parts in certificate order, joined by commas: the reverse of RFC 2253.
  std::string comma_form() const;

  /// The names of a CA's files in a trust directory, since OpenSSL 1.0 and before it.
  std::string hash() const;
  std::string old_hash() const;

  std::string der() const;
  const X509_name_st* get() const { return name_.get(); }

  /// RFC 5280 section 7.1: case, string type and runs of spaces do not count.
  bool operator==(const Name& other) const;

 private:
  std::shared_ptr<X509_name_st> name_;
};

/// A name in slash form as `Name::slash_form` would spell it. Other software writes an attribute as
/// E, Email, USERID or OID.2.5.4.17, a byte outside ASCII as \xNN, and a slash in a value as \/.
/// It also takes part of a name, or a pattern.
std::string usual_spelling(std::string_view text);
/// As OpenSSL 3 prints it, and so as Globus on it compares: with each / and + in a value escaped.
std::string openssl_spelling(std::string_view text);
/// As usual_spelling, for a CA's name in comma or slash form, which it returns in comma form. Text
/// that is no name comes back as it is.
std::string usual_comma_form(const std::string& text);

}  // namespace gaards::x509
