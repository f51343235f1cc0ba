// The keys and records of SSL_RSA_WITH_3DES_EDE_CBC_SHA, after RFC 6101.

#include <openssl/rsa.h>

#include <map>

#include "gsi/base/openssl.hpp"
#include "gsi/gss/protector.hpp"

namespace gaards::gss {
namespace {

enum RecordType : char { change_cipher_spec = 20, handshake = 22, application_data = 23 };
enum HandshakeType : char { client_hello = 1, server_hello = 2, client_key_exchange = 16 };

constexpr std::size_t mac_size = 20;
constexpr std::size_t cipher_key_size = 24;
constexpr std::size_t block_size = 8;
constexpr std::size_t largest_fragment = 1 << 14;
constexpr std::string_view damaged = "a record is damaged or out of turn";

std::string_view cut(std::string_view& bytes, std::size_t size) {
  ensure(size <= bytes.size(), damaged);
  const auto front = bytes.substr(0, size);
  bytes.remove_prefix(size);
  return front;
}

/// The next piece that has its length in front.
std::string_view cut_counted(std::string_view& bytes, std::size_t length_size) {
  std::size_t size = 0;
  for (const unsigned char byte : cut(bytes, length_size)) size = size << 8U | byte;
  return cut(bytes, size);
}

struct Record {
  char type;
  std::string_view fragment;
};

Record cut_record(std::string_view& bytes) {
  const char type = cut(bytes, 3).front();
  return {type, cut_counted(bytes, 2)};
}

std::string digest_of(const EVP_MD* kind, std::initializer_list<std::string_view> parts) {
  const auto context = own(EVP_MD_CTX_new());
  std::string value(EVP_MD_get_size(kind), '\0');
  bool succeeded = EVP_DigestInit(context.get(), kind) == 1;
  for (const auto part : parts)
    succeeded = succeeded && EVP_DigestUpdate(context.get(), part.data(), part.size()) == 1;
  ensure(succeeded && EVP_DigestFinal(context.get(), as_writable_bytes(value), nullptr) == 1,
         "cannot compute a digest");
  return value;
}

/// Sections 6.1 and 6.2.2: 16 bytes a round.
Secret expand(const Secret& secret, const std::string& randoms, int rounds) {
  std::string bytes;
  bytes.reserve(16UL * rounds);
  for (int i = 0; i < rounds; ++i) {
    const std::string label(i + 1, static_cast<char>('A' + i));
    bytes += digest_of(EVP_md5(),
                       {secret.reveal(), digest_of(EVP_sha1(), {label, secret.reveal(), randoms})});
  }
  return Secret(std::move(bytes));
}

/// What one side sent during the handshake.
class Flights {
 public:
  explicit Flights(std::string_view bytes) {
    std::string plain;
    for (auto record = cut_record(bytes); record.type != change_cipher_spec;
         record = cut_record(bytes)) {
      if (record.type == handshake) plain += record.fragment;
    }
    for (std::string_view rest = plain; !rest.empty();) {
      const char type = cut(rest, 1).front();
      messages_[type] = cut_counted(rest, 3);
    }
    const auto finished = cut_record(bytes).fragment;
    ensure(bytes.empty() && finished.size() >= block_size,
           "the handshake must end with one Finished record");
    last_block_ = finished.substr(finished.size() - block_size);
  }

  std::string_view message(HandshakeType type) const {
    const auto found = messages_.find(type);
    ensure(found != messages_.end(), damaged);
    return found->second;
  }

  std::string random(HandshakeType hello) const {
    auto rest = message(hello);
    return std::string(cut(rest, 34).substr(2));
  }

  /// With which the next record's encryption starts.
  const std::string& last_block() const { return last_block_; }

 private:
  std::map<char, std::string> messages_;
  std::string last_block_;
};

Secret premaster_secret(std::string_view encrypted, const x509::Key& key) {
  const auto context = own(EVP_PKEY_CTX_new(key.get(), nullptr));
  std::string secret(EVP_PKEY_get_size(key.get()), '\0');
  auto size = secret.size();
  ensure(EVP_PKEY_decrypt_init(context.get()) == 1 &&
             EVP_PKEY_CTX_set_rsa_padding(context.get(), RSA_PKCS1_PADDING) == 1 &&
             EVP_PKEY_decrypt(context.get(), as_writable_bytes(secret), &size, as_bytes(encrypted),
                              encrypted.size()) == 1,
         damaged);
  secret.resize(size);
  return Secret(std::move(secret));
}

/// The state of one direction, just after its Finished record.
class Ssl3Direction {
 public:
  Ssl3Direction(std::string_view mac_key, std::string_view key, std::string_view block,
                bool is_sending)
      : mac_key_(std::string(mac_key)), cipher_(own(EVP_CIPHER_CTX_new())) {
    ensure(EVP_CipherInit(cipher_.get(), EVP_des_ede3_cbc(), as_bytes(key), as_bytes(block),
                          is_sending ? 1 : 0) == 1 &&
               EVP_CIPHER_CTX_set_padding(cipher_.get(), 0) == 1,
           "cannot set up 3DES");
  }

  std::string transform(std::string_view blocks) {
    std::string result(blocks.size(), '\0');
    int size = 0;
    ensure(EVP_CipherUpdate(cipher_.get(), as_writable_bytes(result), &size, as_bytes(blocks),
                            int_size(blocks)) == 1,
           damaged);
    return result;
  }

  /// Section 5.2.3.1.
  std::string record_mac(std::string_view content) const {
    const auto head =
        big_endian(sequence_, 8) + char{application_data} + big_endian(content.size(), 2);
    return keyed('\x5c', keyed('\x36', head, content), "");
  }

  /// Globus's own: only the inner half of a record's MAC.
  std::string token_for(std::string_view message) const {
    const auto head = token_head(sequence_, message);
    return head + keyed('\x36', head, message);
  }

  void advance() { ++sequence_; }

 private:
  std::string keyed(char pad, std::string_view head, std::string_view content) const {
    return digest_of(EVP_sha1(), {mac_key_.reveal(), std::string(40, pad), head, content});
  }

  Secret mac_key_;
  Owned<EVP_CIPHER_CTX> cipher_;
  std::uint64_t sequence_ = 1;
};

class Ssl3Protector final : public Protector {
 public:
  Ssl3Protector(Ssl3Direction receiving, Ssl3Direction sending)
      : receiving_(std::move(receiving)), sending_(std::move(sending)) {}

  std::string wrap(std::string_view message) override {
    std::string token;
    while (!message.empty()) {
      const auto content = cut(message, std::min(message.size(), largest_fragment));
      auto plain = std::string(content) + sending_.record_mac(content);
      const auto padding = block_size - plain.size() % block_size;
      plain.append(padding, static_cast<char>(padding - 1));
      sending_.advance();
      token.append({application_data, 3, 0}).append(big_endian(plain.size(), 2));
      token += sending_.transform(plain);
    }
    return token;
  }

  // The MAC is computed also where the padding is wrong, and both fail alike.
  std::string unwrap(std::string_view token) override {
    std::string message;
    while (!token.empty()) {
      const auto [type, fragment] = cut_record(token);
      ensure(type == application_data && fragment.size() > mac_size &&
                 fragment.size() % block_size == 0,
             damaged);
      const Secret plain(receiving_.transform(fragment));
      std::string_view rest = plain.reveal();
      const std::size_t padding = static_cast<unsigned char>(rest.back()) + 1U;
      const bool fits = padding <= std::min(block_size, rest.size() - mac_size);
      const auto content = cut(rest, rest.size() - mac_size - (fits ? padding : 1));
      const bool matches =
          Secret(receiving_.record_mac(content)) == Secret(std::string(cut(rest, mac_size)));
      ensure(matches && fits, damaged);
      receiving_.advance();
      message += content;
    }
    return message;
  }

  std::string sign(std::string_view message) override {
    auto token = sending_.token_for(message);
    sending_.advance();
    return token;
  }

  bool verify(std::string_view message, std::string_view token) override {
    const bool valid = Secret(receiving_.token_for(message)) == Secret(std::string(token));
    if (valid) receiving_.advance();
    return valid;
  }

 private:
  Ssl3Direction receiving_;
  Ssl3Direction sending_;
};

}  // namespace

std::unique_ptr<Protector> protect_with_ssl3(std::string_view from_client,
                                             std::string_view from_server,
                                             const x509::Key& server_key) {
  const Flights client(from_client);
  const Flights server(from_server);
  const auto client_random = client.random(client_hello);
  const auto server_random = server.random(server_hello);
  const auto master = expand(premaster_secret(client.message(client_key_exchange), server_key),
                             client_random + server_random, 3);
  const auto block = expand(master, server_random + client_random, 6);
  std::string_view keys = block.reveal();
  const auto client_mac = cut(keys, mac_size);
  const auto server_mac = cut(keys, mac_size);
  const auto client_key = cut(keys, cipher_key_size);
  const auto server_write_key = cut(keys, cipher_key_size);
  return std::make_unique<Ssl3Protector>(
      Ssl3Direction(client_mac, client_key, client.last_block(), false),
      Ssl3Direction(server_mac, server_write_key, server.last_block(), true));
}

}  // namespace gaards::gss
