#pragma once

#include <memory>
#include <nlohmann/json_fwd.hpp>
#include <optional>
#include <string>
#include <vector>

#include "gsi/x509/key.hpp"

struct _cjose_jwk_int;  // NOLINT(bugprone-reserved-identifier): cjose's own name.

// JSON Web Signatures in compact form, by cjose. ES256 and RS256 are the only algorithms.
namespace gaards::jose {

inline constexpr std::size_t largest_token = 64 << 10;
inline constexpr std::size_t most_keys = 100;

/// A key on P-256, or of RSA with 2048 to 8192 bits. Copies share one.
class Key {
 public:
  /// Takes only the public parts of a JWK. Throws on another kind of key.
  static Key parse(const nlohmann::json& jwk);

  const std::string& id() const { return id_; }
  const std::string& algorithm() const { return algorithm_; }
  _cjose_jwk_int* get() const { return key_.get(); }

 private:
  std::shared_ptr<_cjose_jwk_int> key_;
  std::string id_;
  std::string algorithm_;
};

/// The keys of a JWK Set that can verify. Others are left out.
std::vector<Key> parse_key_set(std::string_view text);

/// What it says can be had only by naming the keys that may have signed it.
class SignedToken {
 public:
  /// Throws on another form or algorithm, with an Error that quotes none of it.
  explicit SignedToken(std::string text);

  /// The claims, if one of these signed it. A key in the token's own header is never used.
  std::optional<nlohmann::json> verify(const std::vector<Key>& keys) const;

 private:
  Secret text_;
  std::string algorithm_;
  std::string key_id_;
};

}  // namespace gaards::jose
