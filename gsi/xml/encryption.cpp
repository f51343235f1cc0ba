#include "gsi/xml/encryption.hpp"

#include "gsi/xml/xmlsec.hpp"

#include <openssl/rsa.h>
#include <xmlsec/openssl/crypto.h>

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::xml {
namespace {

struct CipherFacts {
  std::string_view method;
  std::size_t key_size;
};

/// In the order of Cipher.
constexpr CipherFacts known_ciphers[] = {{"http://www.w3.org/2009/xmlenc11#aes128-gcm", 16},
                                         {"http://www.w3.org/2009/xmlenc11#aes256-gcm", 32},
                                         {"http://www.w3.org/2001/04/xmlenc#aes128-cbc", 16},
                                         {"http://www.w3.org/2001/04/xmlenc#aes192-cbc", 24},
                                         {"http://www.w3.org/2001/04/xmlenc#aes256-cbc", 32},
                                         {"http://www.w3.org/2001/04/xmlenc#tripledes-cbc", 24},
                                         {"http://www.w3.org/2009/xmlenc11#aes192-gcm", 24}};

constexpr std::string_view encryption11_space = "http://www.w3.org/2009/xmlenc11#";

/// Its name ends in the digest's, for a DigestMethod and for an MGF. OAEP is sound with each.
Digest oaep_digest(const Element& method) {
  constexpr std::pair<std::string_view, Digest> endings[] = {{"sha1", Digest::sha1},
                                                             {"sha224", Digest::sha224},
                                                             {"sha256", Digest::sha256},
                                                             {"sha384", Digest::sha384},
                                                             {"sha512", Digest::sha512}};
  const auto uri = method ? algorithm_of(method) : "sha1";
  for (const auto& [ending, digest] : endings) {
    if (uri.ends_with(ending)) return digest;
  }
  throw Error("the algorithm {} is not accepted", quote(uri));
}

const CipherFacts& facts_of(Cipher cipher) { return known_ciphers[static_cast<int>(cipher)]; }

std::unique_ptr<xmlSecEncCtx, XmlsecDeleter> encryption_context(const Secret& key, Cipher cipher) {
  start_xmlsec();
  std::unique_ptr<xmlSecEncCtx, XmlsecDeleter> context(xmlSecEncCtxCreate(nullptr));
  ensure(context != nullptr, "out of memory");
  context->transformCtx.enabledUris = xmlSecTransformUriTypeNone;
  context->encKey = xmlSecKeyReadMemory(
      cipher == Cipher::triple_des ? xmlSecOpenSSLKeyDataDesId : xmlSecOpenSSLKeyDataAesId,
      as_bytes(key.reveal()), static_cast<xmlSecSize>(key.reveal().size()));
  ensure(context->encKey != nullptr, "out of memory");
  return context;
}

/// Empty if it fails.
std::string run_rsa(bool encrypting, const x509::Key& key, int padding, std::string_view input,
                    const EVP_MD* digest = nullptr, const EVP_MD* mask_digest = nullptr) {
  const auto context = own(EVP_PKEY_CTX_new(key.get(), nullptr));
  std::string output(EVP_PKEY_get_size(key.get()), '\0');
  auto size = output.size();
  const bool succeeded =
      (encrypting ? EVP_PKEY_encrypt_init : EVP_PKEY_decrypt_init)(context.get()) == 1 &&
      EVP_PKEY_CTX_set_rsa_padding(context.get(), padding) == 1 &&
      (digest == nullptr || (EVP_PKEY_CTX_set_rsa_oaep_md(context.get(), digest) == 1 &&
                             EVP_PKEY_CTX_set_rsa_mgf1_md(context.get(), mask_digest) == 1)) &&
      (encrypting ? EVP_PKEY_encrypt : EVP_PKEY_decrypt)(context.get(), as_writable_bytes(output),
                                                         &size, as_bytes(input), input.size()) == 1;
  ERR_clear_error();
  output.resize(succeeded ? size : 0);
  return output;
}

/// Copies the key out of a PKCS#1 1.5 block if the block is well formed, with no branch on it.
/// OpenSSL 3.0 would report a bad block as an error.
void take_key_from_block(std::string_view block, std::string& key) {
  constexpr std::size_t least_padding = 11;
  if (block.size() < key.size() + least_padding) return;
  const auto* at = as_bytes(block);
  const auto start = block.size() - key.size();
  const auto is_zero = [](unsigned byte) { return ((byte - 1U) >> 8U) & 0xffU; };
  unsigned good = is_zero(at[0]) & is_zero(at[1] ^ 2U) & is_zero(at[start - 1]);
  for (std::size_t i = 2; i < start - 1; ++i) good &= ~is_zero(at[i]);
  const volatile unsigned mask = good;
  auto* chosen = as_writable_bytes(key);
  for (std::size_t i = 0; i < key.size(); ++i)
    chosen[i] ^= static_cast<unsigned char>(mask & (chosen[i] ^ at[start + i]));
}

}  // namespace

std::string encryption_method(const Element& encrypted) {
  return algorithm_of(encrypted.child(encryption_space, "EncryptionMethod"));
}

std::string_view method_of(KeyTransport transport) {
  return transport == KeyTransport::oaep ? "http://www.w3.org/2001/04/xmlenc#rsa-oaep-mgf1p"
                                         : "http://www.w3.org/2001/04/xmlenc#rsa-1_5";
}

Cipher cipher_of(const Element& encrypted_data, const Profile& profile) {
  const auto method = encryption_method(encrypted_data);
  const auto* found = std::ranges::find(known_ciphers, method, &CipherFacts::method);
  if (found == std::end(known_ciphers)) throw Error("the cipher {} is not accepted", quote(method));
  const auto cipher = static_cast<Cipher>(found - known_ciphers);
  if (cipher == Cipher::triple_des) profile.require_legacy("it is encrypted with 3DES");
  return cipher;
}

KeyTransport transport_of(const Element& encrypted_key, const Profile& profile) {
  const auto method = encryption_method(encrypted_key);
  if (method == method_of(KeyTransport::rsa15)) {
    profile.require_legacy("its key is sent with RSA 1.5");
    return KeyTransport::rsa15;
  }
  const auto digest = encrypted_key.child(encryption_space, "EncryptionMethod")
                          .child(signature_space, "DigestMethod");
  if (method != method_of(KeyTransport::oaep) ||
      (digest && algorithm_of(digest) != digest_method(Digest::sha1))) {
    throw Error("its key must be sent with {} and that method's default digest",
                method_of(KeyTransport::oaep));
  }
  return KeyTransport::oaep;
}

std::string cipher_value(const Element& encrypted) {
  const auto parts = encrypted.child(encryption_space, "CipherData").children();
  if (parts.size() != 1 || !parts.front().is(encryption_space, "CipherValue"))
    throw Error("its {} must hold a CipherValue", encrypted.name());
  return from_base64(parts.front().text());
}

Secret new_session_key(Cipher cipher) { return Secret(random_bytes(facts_of(cipher).key_size)); }

std::string wrap_key(const Secret& session_key, const x509::Key& recipient,
                     KeyTransport transport) {
  auto wrapped = run_rsa(
      true, recipient, transport == KeyTransport::oaep ? RSA_PKCS1_OAEP_PADDING : RSA_PKCS1_PADDING,
      session_key.reveal());
  ensure(!wrapped.empty(), "a message can be encrypted only for an RSA key");
  return wrapped;
}

Secret unwrap_key(std::string_view wrapped, const x509::Key& key, KeyTransport transport,
                  Cipher cipher) {
  auto session_key = random_bytes(facts_of(cipher).key_size);
  const bool is_oaep = transport == KeyTransport::oaep;
  const Secret opened(
      run_rsa(false, key, is_oaep ? RSA_PKCS1_OAEP_PADDING : RSA_NO_PADDING, wrapped));
  if (!is_oaep) {
    take_key_from_block(opened.reveal(), session_key);
  } else if (opened.reveal().size() == session_key.size()) {
    session_key = opened.reveal();
  }
  return Secret(std::move(session_key));
}

WrappedKey::WrappedKey(const Element& encrypted_key) : bytes_(cipher_value(encrypted_key)) {
  const auto method = encrypted_key.child(encryption_space, "EncryptionMethod");
  const auto uri = algorithm_of(method);
  if (uri == fmt::format("{}rsa-oaep", encryption11_space)) {
    mask_digest_ = oaep_digest(method.child(encryption11_space, "MGF"));
  } else if (uri != method_of(KeyTransport::oaep)) {
    throw Error("its key must be sent with RSA-OAEP, and is sent with {}", quote(uri));
  }
  digest_ = oaep_digest(method.child(signature_space, "DigestMethod"));
}

Secret WrappedKey::unwrap(const x509::Key& key, Cipher cipher) const {
  auto otherwise = new_session_key(cipher);
  Secret opened(run_rsa(false, key, RSA_PKCS1_OAEP_PADDING, bytes_, key.digest_for(digest_),
                        key.digest_for(mask_digest_)));
  return std::move(opened.reveal().size() == otherwise.reveal().size() ? opened : otherwise);
}

std::string encrypted_data(std::string_view id, std::string_view method, std::string_view key_info,
                           std::string_view bytes) {
  return fmt::format(
      R"(<xenc:EncryptedData xmlns:xenc="{0}" Id="{1}" Type="{0}Content">)"
      R"(<xenc:EncryptionMethod Algorithm="{2}"/>{3}<xenc:CipherData><xenc:CipherValue>{4})"
      R"(</xenc:CipherValue></xenc:CipherData></xenc:EncryptedData>)",
      encryption_space, id, method, key_info, to_base64(bytes));
}

std::string encrypt(std::string_view content, std::string_view id, const Secret& session_key,
                    Cipher cipher) {
  const auto document = Document::parse(encrypted_data(id, facts_of(cipher).method, "", ""));
  ensure(xmlSecEncCtxBinaryEncrypt(encryption_context(session_key, cipher).get(),
                                   document.root().get(), as_bytes(content),
                                   static_cast<xmlSecSize>(content.size())) == 0,
         "cannot encrypt the XML");
  return document.root().standalone();
}

Secret decrypt(const Element& encrypted_data, const Secret& session_key, Cipher cipher) {
  // xmlsec gets only the ciphertext, and so none of the sender's ids, keys or references.
  const auto bare = Document::parse(
      xml::encrypted_data("data", facts_of(cipher).method, "", cipher_value(encrypted_data)));
  const auto context = encryption_context(session_key, cipher);
  auto* content = xmlSecEncCtxDecryptToBuffer(context.get(), bare.root().get());
  ERR_clear_error();
  if (content == nullptr) throw Error("the content cannot be decrypted");
  return Secret(std::string(as_text(xmlSecBufferGetData(content), xmlSecBufferGetSize(content))));
}

}  // namespace gaards::xml
