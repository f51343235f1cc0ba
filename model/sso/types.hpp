#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"

// What the single sign-on service and its clients exchange.
namespace gaards::sso {

/// Such as "email" and its value.
struct Detail {
  std::string name;
  std::string value;
};

using Details = std::vector<Detail>;

struct Session {
  std::string user_id;
  GridIdentity identity;
  Details details;
  std::vector<std::string> groups;
  Time idle_until;
  Time expires;
  bool has_mfa = false;  ///< Known only inside the server.
};

/// Whoever has the token is the user, until the session ends.
struct OpenedSession {
  Secret token;
  Session session;
};

/// A hook that a plugin has yet to carry out.
struct Retry {
  std::string plugin;
  std::string hook;
  std::string subject;
  std::int64_t attempts = 0;
  std::string cause;
};

struct Status {
  std::vector<std::string> plugins;
  std::int64_t sessions = 0;
  std::vector<Retry> retries;
};

struct Account {
  std::string user_id;
  Details details;
};

/// One of Dorian's identity providers, and where a browser signs in there.
struct Institution {
  std::string name;
  std::optional<std::string> sign_on_url;
};

enum class GroupAction { add, remove };
constexpr auto enum_names(GroupAction) { return names("add", "delete"); }

}  // namespace gaards::sso
