#pragma once

#include <memory>
#include <string>
#include <vector>

#include "clients/security.hpp"
#include "model/authn/types.hpp"
#include "model/common/records.hpp"

namespace gaards {
struct Ports;
}

namespace gaards::authn {

/// Anything that turns a login into a signed SAML assertion.
class IdentityProvider {
 public:
  virtual ~IdentityProvider() = default;

  /// An assertion that serves whoever bears it.
  virtual std::string authenticate(const Login& login) = 0;

  /// An assertion that serves only the holder of `key`, and only at `audience` if that is given.
  virtual std::string authenticate_with_key(const Login& login, const x509::Key& key,
                                            const std::string& audience) = 0;
};

/// An institution's Authentication Service. A refusal is thrown as a Fault.
/// Like every client, it is for one thread at a time.
class Client final : public IdentityProvider {
 public:
  /// `url` is the server's address, or the service's.
  Client(const std::string& url, ClientSecurity security);

  std::string authenticate(const Login& login) override;
  std::string authenticate_with_key(const Login& login, const x509::Key& key,
                                    const std::string& audience) override;

  /// Returns the otpauth URI to give to an authenticator app.
  Secret enrol_one_time_password(const Login& login);
  void remove_one_time_password(const std::string& user_id);

  /// Empty unless the caller is one of the service's administrators.
  std::vector<LockedUser> locked_users();
  void unlock(const std::string& user_id);
  std::vector<AuditRecord> search_audit(const AuditFilter& filter);

 private:
  std::shared_ptr<Ports> ports_;
};

}  // namespace gaards::authn
