#pragma once

#include "services/core/identity/core.hpp"

namespace gaards::identity {

/// The grid accounts of people from any identity provider, and the federation's administrators.
class GridUsers {
 public:
  explicit GridUsers(const Core& core) : core_(core) {}

  /// An expired user shows as suspended, which is the nearest that caGrid's clients know.
  std::vector<GridAccount> find(const Caller& caller, const GridUser& filter) const;
  std::vector<GridAccount> search(const Caller& caller, const UserSummary& criteria) const;
  std::vector<GridIdentity> expired(const Caller& caller) const;

  /// Setting an expired user to active renews her.
  void update(const Caller& caller, const GridUser& given) const;
  void renew(const Caller& caller, const GridIdentity& identity) const;
  void remove(const Caller& caller, const GridUser& given) const;

  std::vector<GridIdentity> admins(const Caller& caller) const;
  void add_admin(const Caller& caller, const GridIdentity& identity) const;
  void remove_admin(const Caller& caller, const GridIdentity& identity) const;

 private:
  std::vector<GridAccount> matching(const Reader& reader, const GridUser& filter) const;

  const Core& core_;
};

void save_grid_account(Transaction& txn, const GridAccount& account);

/// Makes a pending account, under an identity that nobody has ever had.
GridAccount create_grid_account(const Core& core, Transaction& txn, const IdpRecord& idp,
                                const saml::Person& person, bool is_address_unproven = false);

/// Makes a pending account active, if her provider's policy says so.
void apply_approval_policy(const Core& core, Transaction& txn, GridAccount& account);

/// Deletes an account, and revokes all that was issued to it.
void remove_grid_account(const Core& core, Transaction& txn, const GridAccount& account,
                         const std::string& reporter);

}  // namespace gaards::identity
