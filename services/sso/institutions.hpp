#pragma once

#include "services/sso/records.hpp"
#include "services/sso/stack.hpp"

namespace gaards::identity {
class Core;
}

namespace gaards::sso {

inline constexpr std::string_view login_path = "/login";

/// This server as a SAML 2.0 service provider, for Dorian's identity providers: requests go by
/// HTTP-Redirect, and responses come by HTTP-POST.
class Institutions {
 public:
  Institutions(const identity::Core& core, const audit::Trail& trail, const std::string& origin);

  /// For the federation's administrators.
  void set(const Caller& caller, const Institution& institution) const;

  /// Those that are active and have an address.
  std::vector<Institution> list() const;

  std::optional<std::string> sign_on_url(std::int64_t idp_id) const;

  std::string metadata() const;

  /// Where to send a browser.
  std::string request_url(const std::string& name, const std::string& request_id) const;

  /// Checks a response in base64, and spends its assertion. Returns a code that `take` accepts
  /// once. It takes two steps since a browser sends no SameSite cookie with a POST from another
  /// site.
  Secret receive(const std::string& response) const;

  /// Throws unless the response answered this request.
  Arrival take(const Secret& code, const std::string& request_id) const;

  void tidy() const;

 private:
  const identity::Core& core_;
  const audit::Trail& trail_;
  std::string entity_id_;
  std::string consumer_url_;
};

}  // namespace gaards::sso
