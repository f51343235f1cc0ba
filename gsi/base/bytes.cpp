#include "gsi/base/bytes.hpp"

#include <openssl/rand.h>
#include <pthread.h>

#include <algorithm>
#include <cstring>

#include "gsi/base/error.hpp"
#include "gsi/base/openssl.hpp"

namespace gaards {
namespace {

constexpr int nonce_size = 12;
constexpr int tag_size = 16;

std::string as_uuid(std::string bytes, int version) {
  bytes[6] = static_cast<char>((bytes[6] & 0x0F) | (version << 4));
  bytes[8] = static_cast<char>((bytes[8] & 0x3F) | 0x80);
  auto text = to_hex(bytes.substr(0, 16));
  for (const int at : {20, 16, 12, 8}) text.insert(at, 1, '-');
  return text;
}

std::string digest_with(const EVP_MD* method, std::string_view bytes) {
  std::string digest(EVP_MD_get_size(method), '\0');
  ensure(EVP_Digest(bytes.data(), bytes.size(), as_writable_bytes(digest), nullptr, method,
                    nullptr) == 1,
         "cannot compute a digest");
  return digest;
}

/// Runs GCM over `input` in either direction. `tag` is read to decrypt, and written to encrypt.
std::string run_gcm(bool encrypt, const Secret& key, std::string_view nonce,
                    std::string_view purpose, std::string_view input, std::string& tag) {
  if (key.reveal().size() != sealing_key_size) throw Error("the sealing key has the wrong size");
  const Owned<EVP_CIPHER_CTX> context(EVP_CIPHER_CTX_new());
  auto* cipher = context.get();
  std::string output(input.size(), '\0');
  int size = 0;
  const bool done =
      EVP_CipherInit_ex(cipher, EVP_aes_256_gcm(), nullptr, as_bytes(key.reveal()), as_bytes(nonce),
                        encrypt ? 1 : 0) == 1 &&
      EVP_CipherUpdate(cipher, nullptr, &size, as_bytes(purpose), int_size(purpose)) == 1 &&
      EVP_CipherUpdate(cipher, as_writable_bytes(output), &size, as_bytes(input),
                       int_size(input)) == 1 &&
      (encrypt || EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_SET_TAG, tag_size, tag.data()) == 1) &&
      EVP_CipherFinal_ex(cipher, as_writable_bytes(output) + size, &size) == 1 &&
      (!encrypt || EVP_CIPHER_CTX_ctrl(cipher, EVP_CTRL_GCM_GET_TAG, tag_size, tag.data()) == 1);
  ensure(done, "the sealed value is damaged, or was sealed with another key");
  return output;
}

}  // namespace

std::string to_hex(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string text(2 * bytes.size(), '\0');
  auto* next = text.data();
  for (const unsigned char byte : bytes) {
    *next++ = digits[byte >> 4];
    *next++ = digits[byte & 15];
  }
  return text;
}

std::string to_base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(as_writable_bytes(text), as_bytes(bytes), int_size(bytes)));
  return text;
}

std::string to_base64url(std::string_view bytes) {
  auto text = to_base64(bytes);
  std::ranges::replace(text, '+', '-');
  std::ranges::replace(text, '/', '_');
  return text.substr(0, text.find('='));
}

std::string from_base64url(std::string_view text) {
  if (text.find_first_of("+/= \t\r\n") != std::string_view::npos)
    throw Error("the text is not base64url");
  auto padded = std::string(text).append((4 - text.size() % 4) % 4, '=');
  std::ranges::replace(padded, '-', '+');
  std::ranges::replace(padded, '_', '/');
  return from_base64(padded);
}

std::string from_base64(std::string_view text) {
  std::string packed(text);
  std::erase_if(packed, [](char c) { return c == ' ' || c == '\t' || c == '\r' || c == '\n'; });
  const auto padding = packed.size() - std::min(packed.find('='), packed.size());
  std::string bytes(packed.size() / 4 * 3 + 3, '\0');
  const int size = EVP_DecodeBlock(as_writable_bytes(bytes), as_bytes(packed), int_size(packed));
  if (size < 0 || padding > 2 || (padding > 0 && packed.back() != '=')) {
    throw Error("the base64 text is damaged");
  }
  bytes.resize(size - padding);
  return bytes;
}

// Fetched once, since OpenSSL would look a digest up at every use.
std::string sha256(std::string_view bytes) {
  static const auto* const method = EVP_MD_fetch(nullptr, "SHA256", nullptr);
  return digest_with(method, bytes);
}

std::string sha512(std::string_view bytes) { return digest_with(EVP_sha512(), bytes); }

std::string hmac_sha256(const Secret& key, std::string_view bytes) {
  std::string mac(32, '\0');
  ensure(EVP_Q_mac(nullptr, "HMAC", nullptr, "SHA256", nullptr, key.reveal().data(),
                   key.reveal().size(), as_bytes(bytes), bytes.size(), as_writable_bytes(mac),
                   mac.size(), nullptr) != nullptr,
         "cannot compute a MAC");
  return mac;
}

std::string random_bytes(std::size_t count) {
  std::string bytes(count, '\0');
  ensure(RAND_bytes(as_writable_bytes(bytes), int_size(bytes)) == 1, "no random bytes");
  return bytes;
}

std::string public_random_bytes(std::size_t count) {
  thread_local std::string stock;
  // A forked child must not repeat its parent.
  [[maybe_unused]] static const int noted = pthread_atfork(nullptr, nullptr, [] { stock.clear(); });
  if (stock.size() < count) stock = random_bytes(1024);
  auto taken = stock.substr(stock.size() - count);
  stock.resize(stock.size() - count);
  return taken;
}

std::string random_uuid() { return as_uuid(public_random_bytes(16), 4); }

std::string derived_uuid(std::string_view name) { return as_uuid(sha256(name), 8); }

std::int64_t random_serial() {
  std::uint64_t value = 0;
  while (value >> 1 == 0) std::memcpy(&value, random_bytes(sizeof value).data(), sizeof value);
  return static_cast<std::int64_t>(value >> 1);
}

std::string seal(const Secret& key, std::string_view purpose, const Secret& plain) {
  const auto nonce = random_bytes(nonce_size);
  std::string tag(tag_size, '\0');
  const auto body = run_gcm(true, key, nonce, purpose, plain.reveal(), tag);
  return nonce + tag + body;
}

Secret unseal(const Secret& key, std::string_view purpose, std::string_view sealed) {
  if (sealed.size() < nonce_size + tag_size) throw Error("the sealed value is cut short");
  std::string tag(sealed.substr(nonce_size, tag_size));
  return Secret(run_gcm(false, key, sealed.substr(0, nonce_size), purpose,
                        sealed.substr(nonce_size + tag_size), tag));
}

}  // namespace gaards
