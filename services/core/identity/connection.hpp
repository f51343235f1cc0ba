#pragma once

#include "model/federation/types.hpp"
#include "services/platform/store/record.hpp"

namespace gaards::store {

template <>
struct Layout<saml::Entity> {
  static void fields(auto& archive, auto& r) {
    archive(r.id, r.display_name, r.certificates, r.sign_on_url, r.wants_signed_requests, r.scopes,
            r.scope_patterns, r.categories, r.valid_until);
  }
};

}  // namespace gaards::store

namespace gaards::identity {

using federation::Mfa;

/// This server's registration at an OpenID provider, and what discovery has found there.
struct OpenIdClient {
  std::string id;
  std::string sealed_secret;  ///< Empty for a public client.
  std::string scope;
  std::string token_url;
  std::string keys_url;
  std::string userinfo_url;
  bool posts_secret = false;

  bool operator==(const OpenIdClient&) const = default;
  static void fields(auto& archive, auto& r) {
    archive(r.id, r.sealed_secret, r.scope, r.token_url, r.keys_url, r.userinfo_url,
            r.posts_secret);
  }
};

inline constexpr std::string_view client_secret_purpose = "an OpenID client's secret";

/// How a provider is reached and verified, beyond what caGrid's record of it can say.
struct Connection {
  /// Without an id, whatever its keys sign is the provider's. An OpenID provider has its issuer and
  /// authorisation endpoint here. Of a federation's provider only the id counts.
  saml::Entity entity;
  bool is_from_metadata = false;
  std::string metadata_url;
  std::vector<std::string> metadata_signers;  ///< PEM.
  std::string federation;
  std::optional<OpenIdClient> openid;
  Mfa mfa = Mfa::ignore;
  std::string problem;  ///< Why its last refresh failed.

  /// Whether an administrator gave its certificates, whose dates then count.
  bool has_own_certificates() const { return !is_from_metadata && !openid; }

  bool operator==(const Connection&) const = default;
  static void fields(auto& archive, auto& r) {
    archive(r.entity, r.is_from_metadata, r.metadata_url, r.metadata_signers, r.federation,
            r.openid, r.mfa, r.problem);
  }
};

}  // namespace gaards::identity
