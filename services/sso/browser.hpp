#pragma once

#include "services/platform/web/form.hpp"
#include "services/sso/sign_on.hpp"

// A single sign-on session in a browser's cookie, for this server's own pages.
namespace gaards::sso {

/// Of the address to come back to after signing in.
inline constexpr std::size_t longest_next = 2000;

struct BrowserUser {
  Secret cookie;
  Secret token;
  Session session;
  Caller caller;  ///< As whom the domain code is called.

  /// A hidden field for each form that changes something. No other site can know its value.
  container::Html form_guard() const;

  /// Throws unless the request is a POST of such a form.
  void require_own(const container::HttpRequest& request, const container::Form& form) const;

  /// Says who she is, with a button to sign out.
  container::Html footer() const;
};

/// Someone who is not signed in. A cookie ties her forms to her browser.
class Stranger {
 public:
  explicit Stranger(const container::HttpRequest& request);
  explicit Stranger(Secret its_mark) : mark(std::move(its_mark)) {}

  container::Html form_guard() const;
  void require_own(const container::HttpRequest& request, const container::Form& form) const;

  /// For a page that has such a form.
  container::HttpResponse remember(container::HttpResponse response) const;

  /// Random, and perhaps a dot and where to go after signing in.
  const Secret mark;
};

/// Nothing without a live session. `service` names the pages in the audit trail.
std::optional<BrowserUser> user_of(const SignOn& sign_on, const container::HttpRequest& request,
                                   const Caller& peer, const std::string& service);

/// Sends her to sign in, and then back to what she asked for.
container::HttpResponse sign_in_first(const container::HttpRequest& request);

/// For someone whose session has only one factor.
container::Html step_up_link(const std::string& next);

/// Puts a session in her cookie, or with an empty token takes it out.
container::HttpResponse with_session(const SignOn& sign_on, container::HttpResponse response,
                                     const Secret& token);

/// Signing in, with an account here or at an institution, and out.
container::Page login_page(SignOn& sign_on);

}  // namespace gaards::sso
