#pragma once

#include "gsi/saml/response.hpp"
#include "services/federation/core.hpp"
#include "services/platform/web/form.hpp"
#include "services/sso/records.hpp"
#include "services/sso/service_provider.hpp"

namespace gaards::sso {

/// Signing in with a browser at Dorian's identity providers, and at its federations'.
class Institutions {
 public:
  Institutions(const federation::Core& federation, const audit::Trail& trail,
               const MetadataSettings& settings)
      : saml(federation.people, settings, federation.origin),
        federation_(federation),
        trail_(trail) {}

  /// For the federation's administrators. The address outranks one from metadata.
  void set(const Caller& caller, const Institution& institution) const;
  std::optional<std::string> sign_on_url(std::int64_t idp_id) const;

  /// Those of Dorian's providers that are active and have an address.
  std::vector<Institution> list() const;

  struct Choice {
    std::string key;  ///< A provider's name, or an entity id.
    std::string label;
  };

  struct Found {
    std::vector<Choice> choices;
    bool has_more = false;
  };

  /// Without words: her last choice, and then those that an administrator has added.
  Found search(const std::string& words, const std::string& last_choice) const;

  /// Where to send a browser.
  std::string request_url(const std::string& key, const Attempt& attempt) const;

  /// Checks a SAML response in base64, and spends its assertion. Returns a code that `take` accepts
  /// once. It takes two steps since a browser sends no SameSite cookie with a POST from another
  /// site.
  Secret receive(const std::string& response) const;

  /// Throws unless the response answered this attempt.
  Arrival take(const Secret& code, const Attempt& attempt) const;

  /// The one step for an OpenID provider's answer.
  Arrival redeem(const std::string& name, const container::Form& answer,
                 const Attempt& attempt) const;

  void tidy() const;

  const ServiceProvider saml;

 private:
  const federation::Core& federation_;
  const identity::Core& core_ = federation_.people;
  const audit::Trail& trail_;
};

}  // namespace gaards::sso
