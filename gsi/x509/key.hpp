#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "gsi/base/function_ref.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/profile.hpp"

struct evp_pkey_st;
struct evp_md_st;

namespace gaards::x509 {

/// Where a private key is kept whose handle can be lost, and got again.
class KeyHolder {
 public:
  virtual ~KeyHolder() = default;
  /// Gives `step` a live handle, perhaps twice, and returns whether it succeeded.
  virtual bool use(FunctionRef<bool(evp_pkey_st*)> step) = 0;
};

/// A public key, or a private one with its public half. Copies share one immutable key.
class Key {
 public:
  enum class Kind { rsa, elliptic, dsa, other };

  Key() = default;
  explicit Key(std::shared_ptr<evp_pkey_st> key, std::shared_ptr<KeyHolder> holder = nullptr)
      : key_(std::move(key)), holder_(std::move(holder)) {}

  static Key generate_rsa(int bits = 2048);
  static Key generate_ec();

  /// Reads a public key in PEM or DER.
  static Key parse_public(std::string_view bytes);

  Kind kind() const;
  int bits() const;

  /// "RSA-2048", for messages.
  std::string description() const;

  /// False for an RSA key whose exponent or modulus is even, or whose exponent is 1 or huge.
  bool is_sound() const;

  std::string public_pem() const;

  /// SHA-256 of the public key, in hex: the same however the key was written down.
  std::string fingerprint() const;

  /// In the traditional form (PKCS#1 for RSA), since caGrid's clients cannot read PKCS#8.
  Secret private_pem() const;

  /// As DER, for another library.
  Secret private_pkcs8() const;

  /// A signature over the SHA-256 of `message`, and its check.
  std::string sign(std::string_view message) const;
  bool verifies(std::string_view message, std::string_view signature) const;

  /// Runs a step that signs with OpenSSL's handle of the private key, and returns its result.
  bool signs(FunctionRef<bool(evp_pkey_st*)> step) const {
    return holder_ ? holder_->use(step) : step(get());
  }
  bool is_in_token() const { return holder_ != nullptr; }

  /// The digest to sign with: `wanted`, or none for a key that brings its own.
  const evp_md_st* digest_for(Digest wanted) const;

  /// Whether the public halves are the same.
  bool operator==(const Key& other) const;

  evp_pkey_st* get() const { return key_.get(); }

 private:
  std::shared_ptr<evp_pkey_st> key_;
  std::shared_ptr<KeyHolder> holder_;
};

}  // namespace gaards::x509
