#pragma once

#include <memory>

#include "clients/security.hpp"
#include "model/common/faults.hpp"
#include "model/vo/types.hpp"

namespace gaards {
class Port;
}

namespace gaards::vo {

/// Virtual organisations, as wsdl/vo describes them. A refusal is thrown as a Fault. For one
/// thread at a time.
class Client {
 public:
  Client(const std::string& url, ClientSecurity security);

  Organisation create(const std::string& name, const std::string& description,
                      const GridIdentity& administrator);
  void close(const std::string& vo);
  std::vector<Organisation> organisations();

  void assign_role(const std::string& vo, const Assignment& assignment);
  void remove_role(const std::string& vo, const Assignment& assignment);
  std::vector<Assignment> roles(const std::string& vo);
  void set_gateway(const std::string& vo, const Gateway& gateway);
  void remove_gateway(const std::string& vo, const std::string& name);
  std::vector<Gateway> gateways(const std::string& vo);

  /// A signed SAML assertion. With an empty warrant it is about the caller.
  std::string attributes(const std::string& vo, const Warrant& warrant = {});

  /// A credential in the user's name, for a key that is made here.
  x509::Credential credential(const std::string& vo, const Warrant& warrant,
                              std::optional<Duration> lifetime = std::nullopt);

  /// Without a policy it removes the one that there is.
  void set_use_policy(const std::string& vo, const std::optional<UsePolicy>& policy);
  void set_requires_mfa(const std::string& vo, bool is_required);
  PolicyStanding use_policy(const std::string& vo);
  Signature sign_use_policy(const std::string& vo, const std::string& version);
  std::vector<Signature> signatures(const std::string& vo);

  std::vector<Grant> grants();
  void withdraw(const std::string& id);

 private:
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::vo
