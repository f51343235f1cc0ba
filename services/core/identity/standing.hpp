#pragma once

#include "model/common/reasons.hpp"
#include "model/common/records.hpp"
#include "services/core/identity/records.hpp"

// The one answer to "may she act now". Whoever Dorian does not know may: her own CA answers for
// her.
namespace gaards::identity {

inline constexpr std::string_view suspended_account_text =
    "The account is suspended. Ask an administrator to reinstate it.";

/// What stands against a grid account or a host.
enum class Bar {
  none,
  provider_suspended,
  suspended,
  pending,
  rejected,
  removed,
  other_case,  ///< The identity differs from an account's only in case or form.
  expired,     ///< She waits for a renewal. Only Core::standing, which has a clock, finds this.
};

struct Standing {
  GridIdentity identity;
  Bar bar = Bar::none;
  /// Her account at Dorian's own provider is not active. As in caGrid, that alone revokes no
  /// certificate, and ends no role in the federation.
  bool has_closed_login = false;
  std::optional<GridAccount> account;

  bool is_barred() const { return bar != Bar::none; }
  bool may_act() const { return !is_barred() && !has_closed_login; }

  Reason reason() const {
    return bar == Bar::pending && !has_closed_login ? reasons::pending_account
                                                    : reasons::inactive_account;
  }
  /// Why she may not act, or nothing.
  std::optional<std::string> objection() const;
  /// Why she cannot have a role here, or nothing. That takes a grid account without a bar, under
  /// exactly this spelling, since roles and owners are stored as they are given.
  std::optional<std::string> objection_to_role() const;
  /// How lists mark her, if they do.
  std::optional<InactiveState> state() const;
};

/// The identity may be in any spelling, a host's, or one that nobody has logged in with yet.
Standing standing(const store::Reader& reader, const GridIdentity& identity);
Standing standing(const store::Reader& reader, GridAccount account);

/// A number that changes whenever her sessions and grants must end. Each notes it when it is made,
/// so that reinstating her revives none.
std::int64_t generation_of(const store::Reader& reader, const GridIdentity& identity);

/// Who has or had an identity, or who would get it at her first login.
std::optional<IdentityHolder> holder_of(const store::Reader& reader, const GridIdentity& identity);

std::vector<InactiveIdentity> inactive_among(const store::Reader& reader,
                                             const std::vector<GridIdentity>& identities);

/// The user id of an administrator of the local accounts who may act, if there is one.
std::optional<std::string> active_local_administrator(const store::Reader& reader);
bool can_any_act(const store::Reader& reader, const std::vector<GridIdentity>& identities);

}  // namespace gaards::identity
