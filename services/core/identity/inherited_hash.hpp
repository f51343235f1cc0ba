#pragma once

#include <string>

#include "gsi/base/secret.hpp"

// caGrid's password hashes. They are quick to guess at, and crypt's shows two characters of the
// password, so they are stored sealed until a login replaces them.
namespace gaards::identity {

struct InheritedHash {
  /// `none` fits no password.
  enum class Kind : char { none = 'n', sha512 = 's', crypt = 'c' };

  Kind kind = Kind::none;
  std::string salt;    ///< Bytes, for SHA-512.
  std::string digest;  ///< Bytes for SHA-512, and crypt's 13 characters.

  bool fits(const Secret& password) const;

  /// What stands in an account in the place of an Argon2 hash.
  std::string sealed(const Secret& key) const;
};

bool is_inherited(const std::string& hash);
bool verify_inherited(const Secret& password, const std::string& hash, const Secret& key);

}  // namespace gaards::identity
