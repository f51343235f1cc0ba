#include "gsi/jose/jws.hpp"

#include <cjose/cjose.h>
#include <openssl/err.h>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/jose/json.hpp"

namespace gaards::jose {
namespace {

struct CjoseDeleter {
  void operator()(cjose_jwk_t* p) const { cjose_jwk_release(p); }
  void operator()(cjose_jws_t* p) const { cjose_jws_release(p); }
};

template <class T>
using Held = std::unique_ptr<T, CjoseDeleter>;

/// Some libraries, such as Authlib, drop its leading zeros, which cjose insists on.
std::string coordinate(const Json& jwk, const char* name) {
  constexpr std::size_t size = 32;
  auto bytes = from_base64url(text_in(jwk, name));
  return to_base64url(bytes.insert(0, size - std::min(size, bytes.size()), '\0'));
}

Json public_parts(const Json& jwk) {
  const auto type = text_in(jwk, "kty");
  if (type == "EC" && text_in(jwk, "crv") == "P-256")
    return {
        {"kty", type}, {"crv", "P-256"}, {"x", coordinate(jwk, "x")}, {"y", coordinate(jwk, "y")}};
  if (type != "RSA") throw Error("a key must be of RSA, or on P-256");
  const auto modulus = from_base64url(text_in(jwk, "n"));
  const auto size = modulus.size() - std::min(modulus.size(), modulus.find_first_not_of('\0'));
  if (size < 256 || size > 1024) throw Error("an RSA key must have 2048 to 8192 bits");
  return {{"kty", type}, {"n", text_in(jwk, "n")}, {"e", text_in(jwk, "e")}};
}

}  // namespace

Key Key::parse(const Json& jwk) {
  const auto parts = public_parts(jwk);
  const auto text = text_of(parts);
  Key key;
  key.key_ = Held<cjose_jwk_t>(cjose_jwk_import(text.data(), text.size(), nullptr));
  ERR_clear_error();
  if (!key.key_) throw Error("a key is malformed");
  key.id_ = text_in(jwk, "kid");
  key.algorithm_ = parts.contains("n") ? "RS256" : "ES256";
  return key;
}

std::vector<Key> parse_key_set(std::string_view text) {
  const auto listed = parse_object(text).value("keys", Json());
  if (!listed.is_array() || listed.size() > most_keys)
    throw Error("a key set must have a list of at most {} keys", most_keys);
  std::vector<Key> keys;
  for (const auto& jwk : listed) {
    try {
      auto key = Key::parse(jwk);
      const auto algorithm = text_in(jwk, "alg");
      if (text_in(jwk, "use") != "enc" && (algorithm.empty() || algorithm == key.algorithm()))
        keys.push_back(std::move(key));
    } catch (const Error&) {
      continue;
    }
  }
  return keys;
}

SignedToken::SignedToken(std::string text) : text_(std::move(text)) {
  if (text_.reveal().size() > largest_token)
    throw Error("it is larger than the limit of {} bytes", largest_token);
  const auto parts = split(text_.reveal(), '.');
  if (parts.size() != 3) throw Error("it is not a signed JWT");
  const auto header = parse_object(from_base64url(parts.front()));
  algorithm_ = text_in(header, "alg");
  key_id_ = text_in(header, "kid");
  if (algorithm_ != "ES256" && algorithm_ != "RS256")
    throw Error("it must be signed with ES256 or RS256");
  if (header.contains("crit")) throw Error("it has a critical header, and none is understood");
}

std::optional<Json> SignedToken::verify(const std::vector<Key>& keys) const {
  const auto& text = text_.reveal();
  for (const auto& key : keys) {
    if (key.algorithm() != algorithm_ ||
        (!key_id_.empty() && !key.id().empty() && key.id() != key_id_))
      continue;
    const Held<cjose_jws_t> token(cjose_jws_import(text.data(), text.size(), nullptr));
    const bool is_valid = token && cjose_jws_verify(token.get(), key.get(), nullptr);
    ERR_clear_error();
    if (is_valid) return parse_object(from_base64url(split(text, '.')[1]));
  }
  return std::nullopt;
}

}  // namespace gaards::jose
