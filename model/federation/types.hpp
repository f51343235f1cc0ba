#pragma once

#include <optional>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/base/named.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/saml/entity.hpp"

// What the Federation service and its clients exchange. In an update, what is absent or an empty
// list keeps what is stored. Certificates are PEM.
namespace gaards::federation {

/// What a provider's entry says of logins with several factors. Each step includes the last.
enum class Mfa { ignore, allow, request, require };
constexpr auto enum_names(Mfa) { return names("ignore", "allow", "request", "require"); }

/// How to reach and verify a provider: by its certificates, its metadata, a federation, or as an
/// OpenID issuer.
struct Connection {
  std::optional<std::string> entity_id;
  /// They sign its assertions, or if it has metadata, that.
  std::vector<std::string> certificates;
  std::optional<std::string> metadata;
  std::optional<std::string> metadata_url;
  std::optional<std::string> federation;
  std::optional<std::string> issuer;
  std::optional<std::string> client_id;
  std::optional<Secret> client_secret;
  std::optional<std::string> scope;
  std::optional<Mfa> mfa;
};

struct ProviderStatus {
  std::string name;
  std::string protocol;   ///< "SAML" or "OpenID Connect".
  std::string entity_id;  ///< Or its issuer.
  std::string federation;
  std::string metadata_url;
  std::vector<std::string> certificates;
  std::vector<std::string> scopes;
  std::string sign_on_url;
  std::optional<Time> valid_until;
  std::string client_id;
  std::string redirect_url;  ///< To register at an OpenID provider.
  std::optional<Mfa> mfa;
  std::string problem;  ///< Why its users cannot log in, or its last refresh failed.
};

struct Federation {
  std::string name;
  std::optional<std::string> url;  ///< Empty if its metadata comes from a file.
  std::optional<bool> is_mdq;
  std::vector<std::string> certificates;  ///< One of them signs its metadata.
  /// A provider must have them all. One empty text clears them.
  std::vector<std::string> categories;
  std::optional<std::string> policy_class;
};

struct FederationStatus {
  Federation federation;
  std::int64_t providers = 0;  ///< Those that can be used now.
  std::optional<Time> loaded;
  std::optional<Time> valid_until;
  std::string problem;  ///< Why its last refresh failed.
};

inline constexpr std::size_t most_entities_sent = 200;

/// Whoever logs in at this provider with this value is a member of the group.
struct GroupRule {
  std::string group;
  std::string provider;  ///< Its name or entity id.
  std::string attribute;
  std::string value;
  std::optional<std::int64_t> lifetime_seconds;  ///< From her last login.
  std::vector<GridIdentity> members;             ///< Those whom it has put there.

  /// How its memberships are marked.
  std::string source() const { return provider + ": " + attribute + "=" + value; }
};

/// In the place of an attribute's name: whichever of the usual ones a provider sends.
inline constexpr std::string_view usual_space = "urn:gaards:attributes";
inline constexpr std::string_view usual_attribute = "usual";

}  // namespace gaards::federation
