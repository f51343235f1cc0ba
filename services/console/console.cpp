#include "services/console/console.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/x509/name.hpp"
#include "services/console/screens.hpp"
#include "services/sso/browser.hpp"

namespace gaards::console {
namespace {

using container::HttpRequest;
using container::HttpResponse;

/// What the last action did, for the page that follows it.
constexpr std::string_view outcome_cookie = "__Host-gaards-outcome";

/// A page, and the frame around it.
class Exchange {
 public:
  Exchange(const Services& services, const Screens& screens, const Screen& screen,
           const HttpRequest& request)
      : screens_(screens),
        screen_(screen),
        request_(request),
        page_(services, request, screen.path) {
    page_.title = screen.title;
    for (const auto& action : screen.actions) {
      if (action.warning != nullptr) page_.grave_actions.push_back(action.name);
    }
  }

  HttpResponse serve(const Caller& peer) {
    page_.caller = {{}, peer.address};
    if (screen_.need == Need::nobody) {
      const sso::Stranger stranger(request_);
      page_.guard = stranger.form_guard();
      if (request_.method == "POST") stranger.require_own(request_, page_.posted);
      return stranger.remember(answer());
    }
    const auto user = sso::user_of(page_.with.sign_on, request_, peer, "console");
    if (!user) return sso::sign_in_first(request_);
    page_.caller = user->caller;
    page_.session_id = sso::id_of(user->token);
    page_.guard = user->form_guard();
    page_.standing = standing_of(page_.with, page_.caller);
    if (!page_.is(screen_.need))
      return framed(403, container::alert(
                             "This page is for its administrators, and you are not one of them."));
    if (request_.method == "POST") user->require_own(request_, page_.posted);
    return answer();
  }

 private:
  HttpResponse answer() {
    try {
      if (request_.method == "POST") return act();
    } catch (const Fault& fault) {
      page_.refuse(fault);
    }
    const int status = page_.problem.empty() ? 200 : 400;
    try {
      const auto body = screen_.show(page_);
      return page_.file ? *page_.file : framed(status, container::alert(page_.problem) + body);
    } catch (const Fault& fault) {
      return framed(400, container::alert(fault.what()));
    }
  }

  HttpResponse act() {
    const auto action = std::ranges::find(screen_.actions, page_.posted.text("do"), &Action::name);
    if (action == screen_.actions.end()) throw Fault(bad_request, "This page has no such action.");
    if (action->warning != nullptr && !page_.posted.has("confirmed"))
      return confirmation(action->warning(page_));
    auto outcome = action->run(page_);
    outcome += page_.warnings + spelling_warning();
    if (page_.file) return *page_.file;
    auto response = container::redirect_to(page_.next);
    if (const auto& cookie = page_.new_cookie)
      response = container::with_cookie(std::move(response), cookie->first, cookie->second);
    return container::with_cookie(std::move(response), outcome_cookie,
                                  Secret(to_base64(outcome.substr(0, 2000))));
  }

  std::string spelling_warning() const {
    for (const auto* name : {"identity", "subject", "owner"}) {
      const auto given = std::string(trim(page_.posted.text(name)));
      if (const auto usual = x509::usual_spelling(given); usual != given)
        return fmt::format(
            " A caller with that name is known here as {}. Some rules match only that spelling.",
            usual);
    }
    return "";
  }

  HttpResponse confirmation(const std::string& warning) {
    Html fields;
    for (const auto& [name, value] : page_.posted.fields())
      fields += container::hidden(name, value.reveal());
    page_.title = "Are you sure?";
    return framed(
        200,
        section(
            "",
            html(
                R"(<p class="prose">{}</p><form method="post" action="{}" enctype="multipart/form-data">{}<button name="confirmed" class="grave">Yes, do it</button>)"
                R"(<a class="button plain" href="{}">Cancel</a></form>)",
                {warning, page_.here, fields, page_.here})));
  }

  Html menu() const {
    Html entries;
    std::string_view heading;
    for (const auto& each : screens_) {
      const bool is_listed =
          !each.menu.empty() && std::isupper(static_cast<unsigned char>(each.menu.front())) != 0;
      if (!is_listed || !page_.is(each.need)) continue;
      if (std::exchange(heading, each.menu) != each.menu) entries += html("<h2>{}</h2>", {heading});
      const bool is_current = &each == &screen_ || each.path == screen_.menu;
      entries += html(R"(<a href="{}"{}>{}</a>)",
                      {address_of(each.path), is_current ? html(R"( aria-current="page")") : Html(),
                       each.title});
    }
    return entries;
  }

  Html last_outcome() const {
    try {
      const auto text = from_base64(container::cookie_of(request_, outcome_cookie).reveal());
      return text.empty() ? Html() : html(R"(<p role="status">{}</p>)", {text});
    } catch (const Error&) {
      return {};
    }
  }

  HttpResponse framed(int status, const Html& body) const {
    const auto outcome = last_outcome();
    auto page =
        screen_.need == Need::nobody
            ? container::html_page(status, page_.title, outcome + body)
            : container::html_document(
                  status, page_.title,
                  html(
                      R"(<a class="skip" href="#content">Skip to the content</a><header><a class="brand" href="{}">GAARDS</a>)"
                      R"(<span class="quiet"><bdi>{}</bdi></span><form method="post" action="{}/out">{}<button id="sign-out">Sign out</button></form>)"
                      R"(</header><div class="frame"><nav class="menu" aria-label="Console">{}</nav>)"
                      R"(<main id="content" tabindex="-1"><h1>{}</h1>{}{}</main></div><script src="{}keys.js"></script>)",
                      {address_of(""), page_.caller.identity.str(), sso::login_path, page_.guard,
                       menu(), page_.title, outcome, body, container::assets_path}));
    return outcome.empty() ? page : container::with_cookie(std::move(page), outcome_cookie, {});
  }

  const Screens& screens_;
  const Screen& screen_;
  const HttpRequest& request_;
  PageRequest page_;
};

}  // namespace

container::Page console_page(const Services& services) {
  Screens screens;
  for (const auto add :
       {add_home_screen, add_profile_screens, add_credential_screens, add_activity_screens,
        add_login_screens, add_stem_screens, add_group_screen, add_enrolment_screens,
        add_person_screen, add_account_screens, add_provider_screens,
        add_identity_federation_screens, add_certificate_screens, add_trust_screens,
        add_federation_screen, add_rights_screen, add_organisation_screens, add_audit_screen}) {
    add(services, screens);
  }
  const auto serve = [services, screens](const HttpRequest& request, const Caller& peer) {
    const auto path = container::path_of(request.target).substr(console_path.size());
    if (path.empty()) return container::redirect_to(address_of(""));
    const auto screen = std::ranges::find(screens, path.substr(1), &Screen::path);
    if (!path.starts_with('/') || screen == screens.end())
      return container::refusal_page(404, "There is no such page.");
    return Exchange(services, screens, *screen, request).serve(peer);
  };
  return {serve, container::refusal_page};
}

}  // namespace gaards::console
