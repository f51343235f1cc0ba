#pragma once

#include "services/platform/soap/service.hpp"
#include "services/platform/web/page.hpp"
#include "services/sso/commands.hpp"
#include "services/sso/institutions.hpp"
#include "services/sso/plugins.hpp"
#include "services/sso/resets.hpp"

namespace gaards::sso {

/// Single sign-on's parts, put together.
class SignOn {
 public:
  /// Runs each plugin's `install`.
  SignOn(const Neighbours& neighbours, const federation::Core& federation, Settings its_settings);

  /// Ends what has lapsed, and retries the pending hooks. To be called now and then.
  void tidy();

  const Settings settings;
  const Secret cookie_key;

  /// The console's pages, if there is one: where to go after signing in, and to ask for an account.
  std::string home_page{login_path};
  std::string application_page;

  const audit::Trail trail;
  const mail::Outbox outbox;
  Stack stack;
  const Sessions sessions;
  const Commands commands;
  const Institutions institutions;
  Resets resets;
};

container::Service service_of(SignOn& sign_on);

inline constexpr std::string_view handler_path = "/gridauth";

/// GridAuth's handler. Without the service it refuses everything, but in the way that its clients
/// take for a refusal.
container::Page handler_page(SignOn* sign_on);

/// The forms that ask for a link, and for the new password.
container::Page reset_page(SignOn& sign_on);

}  // namespace gaards::sso
