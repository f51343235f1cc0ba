#include "gsi/x509/key.hpp"

#include <openssl/core_names.h>

#include "gsi/base/openssl.hpp"
#include "gsi/x509/pem.hpp"

namespace gaards::x509 {
namespace {

Owned<BIGNUM> key_number(const EVP_PKEY* key, const char* name) {
  BIGNUM* number = nullptr;
  EVP_PKEY_get_bn_param(key, name, &number);
  return own(number, "the key is incomplete");
}

Owned<EVP_PKEY> read_pkcs1(std::string_view der) {
  return try_der<EVP_PKEY>([](EVP_PKEY** key, const unsigned char** next,
                              long size) { return d2i_PublicKey(EVP_PKEY_RSA, key, next, size); },
                           der);
}

/// Null for any other key. This way avoids OpenSSL 3.0's decoders, both here and when the key is
/// put in a certificate, and they take longer than a signature.
Owned<EVP_PKEY> read_rsa_directly(std::string_view der) {
  constexpr std::string_view rsa("\x30\x0d\x06\x09\x2a\x86\x48\x86\xf7\x0d\x01\x01\x01\x05\0", 15);
  const auto parts = try_der(d2i_ASN1_SEQUENCE_ANY, der);
  if (sk_ASN1_TYPE_num(parts.get()) != 2) return nullptr;
  const auto* algorithm = sk_ASN1_TYPE_value(parts.get(), 0);
  const auto* bits = sk_ASN1_TYPE_value(parts.get(), 1);
  if (algorithm->type != V_ASN1_SEQUENCE || text_of(algorithm->value.sequence) != rsa ||
      bits->type != V_ASN1_BIT_STRING)
    return nullptr;
  return read_pkcs1(text_of(bits->value.bit_string));
}

}  // namespace

Key Key::generate_rsa(int bits) {
  return Key(own(EVP_PKEY_Q_keygen(nullptr, nullptr, "RSA", static_cast<std::size_t>(bits)),
                 "cannot make a key"));
}

Key Key::generate_ec() {
  return Key(own(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), "cannot make a key"));
}

Key Key::parse_public(std::string_view bytes) {
  for (const auto& block : read_blocks(bytes)) {
    if (auto key = read_rsa_directly(block.der)) return Key(std::move(key));
    if (auto key = try_der(d2i_PUBKEY, block.der)) return Key(std::move(key));
    if (auto key = block.label == "RSA PUBLIC KEY" ? read_pkcs1(block.der) : nullptr)
      return Key(std::move(key));
  }
  throw Error("no public key was found; expected PEM that begins with BEGIN PUBLIC KEY");
}

Key::Kind Key::kind() const {
  switch (EVP_PKEY_get_base_id(get())) {
    case EVP_PKEY_RSA:
    case EVP_PKEY_RSA_PSS:
      return Kind::rsa;
    case EVP_PKEY_EC:
    case EVP_PKEY_ED25519:
    case EVP_PKEY_ED448:
      return Kind::elliptic;
    case EVP_PKEY_DSA:
      return Kind::dsa;
    default:
      return Kind::other;
  }
}

int Key::bits() const { return EVP_PKEY_get_bits(get()); }

std::string Key::description() const {
  const char* type = EVP_PKEY_get0_type_name(get());
  return fmt::format("{}-{}", type == nullptr ? "unknown" : type, bits());
}

bool Key::is_sound() const {
  if (kind() != Kind::rsa) return true;
  const auto exponent = key_number(get(), OSSL_PKEY_PARAM_RSA_E);
  return BN_is_odd(exponent.get()) == 1 && BN_is_one(exponent.get()) == 0 &&
         BN_num_bits(exponent.get()) <= 64 &&
         BN_is_odd(key_number(get(), OSSL_PKEY_PARAM_RSA_N).get()) == 1;
}

std::string Key::public_pem() const { return to_pem("PUBLIC KEY", to_der(i2d_PUBKEY, get())); }

std::string Key::fingerprint() const {
  // The modulus, or a curve point's x, is the secret's true name: an exponent can be swapped and
  // a point compressed by anyone who holds the key.
  const bool is_curve = EVP_PKEY_get_base_id(get()) == EVP_PKEY_EC;
  if (kind() != Kind::rsa && !is_curve) return to_hex(sha256(to_der(i2d_PUBKEY, get())));
  const auto number =
      key_number(get(), is_curve ? OSSL_PKEY_PARAM_EC_PUB_X : OSSL_PKEY_PARAM_RSA_N);
  return to_hex(sha256(own(BN_bn2hex(number.get())).get()));
}

Secret Key::private_pem() const {
  const auto memory = own(BIO_new(BIO_s_secmem()));
  ensure(
      PEM_write_bio_PrivateKey_traditional(memory.get(), get(), nullptr, nullptr, 0, nullptr,
                                           nullptr) == 1 ||
          PEM_write_bio_PrivateKey(memory.get(), get(), nullptr, nullptr, 0, nullptr, nullptr) == 1,
      "cannot write the private key");
  char* text = nullptr;
  const auto size = BIO_get_mem_data(memory.get(), &text);
  return Secret(std::string(text, size));
}

Secret Key::private_pkcs8() const {
  return Secret(to_der(i2d_PKCS8_PRIV_KEY_INFO,
                       own(EVP_PKEY2PKCS8(get()), "cannot write the private key").get()));
}

const EVP_MD* Key::digest_for(Digest wanted) const {
  const int type = EVP_PKEY_get_base_id(get());
  if (type == EVP_PKEY_ED25519 || type == EVP_PKEY_ED448) return nullptr;
  const auto* digest = EVP_get_digestbyname(std::string(name_of(wanted)).c_str());
  ensure(digest != nullptr, "the digest is not available");
  return digest;
}

std::string Key::sign(std::string_view message) const {
  std::string signature(EVP_PKEY_get_size(get()), '\0');
  auto size = signature.size();
  const auto step = [&](EVP_PKEY* key) {
    const auto context = own(EVP_MD_CTX_new());
    size = signature.size();
    return EVP_DigestSignInit(context.get(), nullptr, digest_for(Digest::sha256), nullptr, key) ==
               1 &&
           EVP_DigestSign(context.get(), as_writable_bytes(signature), &size, as_bytes(message),
                          message.size()) == 1;
  };
  ensure(signs(step), "cannot sign");
  signature.resize(size);
  return signature;
}

bool Key::verifies(std::string_view message, std::string_view signature) const {
  const auto context = own(EVP_MD_CTX_new());
  const bool valid = EVP_DigestVerifyInit(context.get(), nullptr, digest_for(Digest::sha256),
                                          nullptr, get()) == 1 &&
                     EVP_DigestVerify(context.get(), as_bytes(signature), signature.size(),
                                      as_bytes(message), message.size()) == 1;
  ERR_clear_error();
  return valid;
}

bool Key::operator==(const Key& other) const {
  const bool same = EVP_PKEY_eq(get(), other.get()) == 1;
  ERR_clear_error();
  return same;
}

}  // namespace gaards::x509
