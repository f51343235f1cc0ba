#pragma once

#include <functional>
#include <memory>

#include "clients/security.hpp"
#include "model/common/faults.hpp"
#include "model/people/types.hpp"

namespace gaards {
class Port;
}

namespace gaards::people {

/// The People service, as wsdl/people describes it. A refusal is thrown as a Fault. For one thread
/// at a time.
class Client {
 public:
  Client(const std::string& url, ClientSecurity security);

  /// A match for each name, however many there are.
  std::vector<Match> find(const std::vector<std::string>& names, bool wants_warnings = false);
  Overview overview(const std::string& name);
  std::vector<Total> totals();

  /// Returns whether she is mailed a link to set her password.
  bool add_account(const Account& account, const std::optional<Secret>& password);
  /// All or none. `progress` is told how many rows have been sent.
  Imported import_accounts(const std::vector<Account>& accounts, const ImportOptions& options,
                           const std::function<void(std::size_t)>& progress = {});
  void send_password_link(const std::string& user_id);
  /// Returns what to tell her.
  std::string register_account(const Account& account, const Secret& password,
                               const std::optional<Secret>& invitation = std::nullopt);
  void request_address_link();
  void confirm_address(const Secret& token);

  Person link_logins(const Secret& kept_assertion, const Secret& added_assertion);
  void unlink_login(const GridIdentity& identity);

  Invitation invite(const std::string& group, const std::string& address,
                    std::optional<Time> until = std::nullopt);
  std::vector<Invitation> invitations(const std::string& group);
  void withdraw_invitation(const std::string& group, const std::string& id);
  /// Returns the group.
  std::string accept_invitation(const Secret& token);
  void apply_to_join(const std::string& group, const std::string& reason);
  std::vector<JoinRequest> applications(const std::string& group);

  std::vector<Access> access_report(const std::string& group, Time day);
  std::vector<Notice> group_uses(const std::string& group);

 private:
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::people
