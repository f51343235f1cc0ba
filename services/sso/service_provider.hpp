#pragma once

#include <mutex>

#include "services/core/identity/core.hpp"
#include "services/sso/attempt.hpp"
#include "services/sso/settings.hpp"

namespace gaards::sso {

/// This server as a SAML 2.0 service provider: requests go by HTTP-Redirect, and responses come by
/// HTTP-POST.
class ServiceProvider {
 public:
  ServiceProvider(const identity::Core& core, const MetadataSettings& settings,
                  const std::string& origin);

  std::string metadata() const;
  std::string request_url(const saml::Entity& entity, identity::Mfa mfa,
                          const Attempt& attempt) const;

  /// It decrypts assertions, and signs the requests of providers that want that. It is made at the
  /// first need, and kept in the store for all nodes.
  const x509::Credential& credential() const;

  const std::string entity_id;
  const std::string consumer_url;

 private:
  const identity::Core& core_;
  const MetadataSettings& settings_;
  std::string origin_;
  mutable std::mutex mutex_;
  mutable std::optional<x509::Credential> credential_;
};

}  // namespace gaards::sso
