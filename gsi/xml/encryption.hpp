#pragma once

#include <string>
#include <string_view>

#include "gsi/base/secret.hpp"
#include "gsi/x509/key.hpp"
#include "gsi/xml/document.hpp"

// XML encryption: content under a session key, and that key under its recipient's.
namespace gaards::xml {

inline constexpr std::string_view encryption_space = "http://www.w3.org/2001/04/xmlenc#";

enum class Cipher {
  aes128_gcm,
  aes256_gcm,
  aes128_cbc,
  aes192_cbc,
  aes256_cbc,
  triple_des,
  aes192_gcm
};
enum class KeyTransport { oaep, rsa15 };

/// By the EncryptionMethod of an EncryptedData or an EncryptedKey. These throw on one that is
/// unknown, or that the profile refuses.
Cipher cipher_of(const Element& encrypted_data, const Profile& profile);
KeyTransport transport_of(const Element& encrypted_key, const Profile& profile);

std::string encryption_method(const Element& encrypted);
std::string_view method_of(KeyTransport transport);

/// The bytes in CipherData. Throws if they are elsewhere.
std::string cipher_value(const Element& encrypted);

Secret new_session_key(Cipher cipher);
std::string wrap_key(const Secret& session_key, const x509::Key& recipient, KeyTransport transport);

/// What cannot be decrypted gives a random key, in the same time (RFC 3218), and so fails later as
/// any wrong key would.
Secret unwrap_key(std::string_view wrapped, const x509::Key& key, KeyTransport transport,
                  Cipher cipher);

/// An EncryptedKey by RSA-OAEP, in either version of XML Encryption and with any of its digests.
class WrappedKey {
 public:
  /// Throws on another method.
  explicit WrappedKey(const Element& encrypted_key);

  /// As unwrap_key.
  Secret unwrap(const x509::Key& key, Cipher cipher) const;

 private:
  std::string bytes_;
  Digest digest_ = Digest::sha1;
  Digest mask_digest_ = Digest::sha1;
};

/// An xenc:EncryptedData element around bytes that are encrypted already.
std::string encrypted_data(std::string_view id, std::string_view method, std::string_view key_info,
                           std::string_view bytes);

/// An xenc:EncryptedData element for some content, and the content again. decrypt's Error tells
/// no cause.
std::string encrypt(std::string_view content, std::string_view id, const Secret& session_key,
                    Cipher cipher);
Secret decrypt(const Element& encrypted_data, const Secret& session_key, Cipher cipher);

}  // namespace gaards::xml
