#pragma once

#include <memory>

#include "clients/security.hpp"
#include "gsi/saml/metadata.hpp"
#include "model/dorian/types.hpp"
#include "model/federation/types.hpp"

namespace gaards {
class Port;
}

namespace gaards::federation {

/// Identity providers by metadata, federation or OpenID Connect, and the groups that they fill. For
/// one thread at a time.
class Client {
 public:
  Client(const std::string& url, ClientSecurity security);

  /// What `idp` leaves empty is manual approval, any way of logging in, and the usual attributes.
  dorian::TrustedIdp add_provider(const dorian::TrustedIdp& idp, const Connection& connection);
  void update_provider(const dorian::TrustedIdp& idp, const Connection& connection);
  ProviderStatus provider(const std::string& name);

  FederationStatus add_federation(const Federation& federation);
  FederationStatus update_federation(const Federation& federation);
  void remove_federation(const std::string& name);
  std::vector<FederationStatus> federations();
  FederationStatus refresh(const std::string& name);
  /// Replaces its providers with those of metadata that the caller has verified.
  FederationStatus load(const std::string& name, const saml::Metadata& metadata);
  std::vector<saml::Entity> find_entities(const std::string& name, const std::string& words);

  void set_group_rule(const GroupRule& rule);
  void remove_group_rule(const GroupRule& rule);
  std::vector<GroupRule> group_rules(const std::string& group);

 private:
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::federation
