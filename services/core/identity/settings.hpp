#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/time.hpp"
#include "services/core/identity/lockout_policy.hpp"
#include "services/core/identity/password_hash.hpp"

namespace gaards::identity {

enum class Approval { manual, automatic };
constexpr auto enum_names(Approval) { return names("manual", "automatic"); }

/// Who may do a thing that concerns one person's record.
enum class Entrusted { admin, owner };
constexpr auto enum_names(Entrusted) { return names("admin", "owner"); }

enum class Audience { admin, authenticated, anyone };
constexpr auto enum_names(Audience) { return names("Admin", "Authenticated", "Public"); }

/// Whether a user's identity holds her provider's name or its number.
enum class IdentityForm { name, id };
constexpr auto enum_names(IdentityForm) { return names("name", "id"); }

struct PasswordRules {
  int shortest = 10;
  int longest = 256;
  bool mixed_characters = false;
  std::vector<std::string> dictionary;  ///< Sorted, in lower case.
};

/// The longest that the settings can make these two.
inline constexpr Duration largest_clock_skew = std::chrono::minutes(5);
inline constexpr Duration largest_assertion_age = std::chrono::hours(1);

/// docs/settings.md explains each.
struct Settings {
  Approval registration = Approval::manual;
  Entrusted profile_changes = Entrusted::admin;
  int shortest_user_id = 2;
  int longest_user_id = 64;
  PasswordRules passwords;
  HashCost hash_cost;
  LockoutPolicy lockout;

  IdentityForm identity_form = IdentityForm::name;
  Duration clock_skew = std::chrono::minutes(1);
  Duration assertion_age = std::chrono::minutes(5);
  std::optional<bool> single_use_assertions;  ///< Unset, the profile decides.
  std::vector<std::string> audiences;
  std::vector<std::string> key_bound_idps;

  Duration user_lifetime = std::chrono::hours(12);
  Duration long_term_lifetime = std::chrono::days(365);
  Duration host_lifetime = std::chrono::days(365);
  Approval host_approval = Approval::manual;
  Entrusted host_renewal = Entrusted::admin;
  Audience user_search = Audience::admin;
  Audience host_search = Audience::admin;
  std::string policy_oid;

  Duration crl_lifetime = std::chrono::days(7);
  std::vector<std::string> publish_to;
  Duration publish_retry = std::chrono::seconds(30);
};

}  // namespace gaards::identity
