#pragma once

#include <memory>

#include "clients/security.hpp"
#include "model/common/faults.hpp"
#include "model/sso/types.hpp"

namespace gaards {
class Port;
}

namespace gaards::sso {

/// Single sign-on, as wsdl/sso describes it. A refusal is thrown as a Fault. For one thread at a
/// time.
class Client {
 public:
  /// `service` names the caller in the audit trail.
  Client(const std::string& url, ClientSecurity security, std::string service = "");

  OpenedSession log_in(const std::string& user_id, const Secret& password,
                       const std::optional<Secret>& code = std::nullopt);
  Session resume(const Secret& token);

  /// A proxy of the session's user, for a key that is made here.
  x509::Credential proxy(const Secret& token);
  void log_out(const Secret& token);
  void log(const std::optional<Secret>& token, const std::string& message);

  void request_reset(const std::string& user_or_email);
  void reset_password(const Secret& token, const Secret& password);

  // GridAuth's commands. Those that remove something return what must be tried again.
  void user_add(const Account& account, const std::optional<Secret>& password);
  void user_mod(const Account& account, const std::optional<Secret>& password);
  std::vector<Retry> user_del(const std::string& user_id);
  void group_add(const std::string& group);
  std::vector<Retry> group_mod(const std::string& group, GroupAction action,
                               const std::string& user_id);
  std::vector<Retry> group_del(const std::string& group);
  Status status();
  std::vector<Account> list();

  void set_institution(const Institution& institution);
  std::vector<Institution> institutions();

 private:
  std::shared_ptr<Port> port_;
  std::string service_;
};

}  // namespace gaards::sso
