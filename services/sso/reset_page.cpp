#include "services/platform/web/form.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::sso {
namespace {

using container::html;
using container::html_page;

container::HttpResponse form_page(std::string_view title, std::string_view problem,
                                  const container::Html& fields, std::string_view button) {
  return html_page(problem.empty() ? 200 : 400, title,
                   html(R"({}<form method="post" action="{}">{}<button>{}</button></form>)",
                        {container::alert(problem), reset_path, fields, button}));
}

container::HttpResponse asking_form(std::string_view problem) {
  return form_page(
      "Forgotten password", problem,
      html(
          R"(<label>User id or e-mail address<input name="user" autocomplete="username" required></label>)"),
      "Send me a link");
}

/// Opening the link uses nothing up, since mail scanners open links too.
container::HttpResponse password_form(const Secret& token, std::string_view problem) {
  const auto field = [](std::string_view label, std::string_view name) {
    return html(
        R"(<label>{}<input name="{}" type="password" autocomplete="new-password" required></label>)",
        {label, name});
  };
  return form_page("New password", problem,
                   container::hidden("token", token.reveal()) + field("New password", "password") +
                       field("Once more", "again"),
                   "Set the password");
}

container::HttpResponse serve_reset(Resets& resets, const container::HttpRequest& request,
                                    const Caller& caller) {
  const auto form =
      or_fault(bad_request, "The request is refused", [&] { return container::Form::of(request); });
  const auto& token = form.secret("token");
  if (request.method != "POST") return token.empty() ? asking_form("") : password_form(token, "");
  try {
    if (token.empty()) {
      resets.request(caller, form.text("user"));
      return html_page(
          200, "Look in your mail",
          html("<p>If there is such an account, a link is on its way to its address.</p>"));
    }
    if (form.secret("password") != form.secret("again"))
      return password_form(token, "The two passwords differ.");
    resets.reset(caller, token, form.secret("password"));
    return html_page(
        200, "Your password is set",
        html(R"(<p>Log in with it at your portal, or <a href="{}">sign in here</a>.</p>)",
             {login_path}));
  } catch (const Fault& fault) {
    return token.empty() || fault.is(faults::permission_denied)
               ? asking_form(fault.what())
               : password_form(token, fault.what());
  }
}

}  // namespace

container::Page reset_page(SignOn& sign_on) {
  return {[&sign_on](const container::HttpRequest& request, const Caller& caller) {
            return serve_reset(sign_on.resets, request, caller);
          },
          container::refusal_page};
}

}  // namespace gaards::sso
