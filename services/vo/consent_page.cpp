#include <set>

#include "services/sso/browser.hpp"
#include "services/vo/consent.hpp"
#include "services/vo/grants.hpp"
#include "services/vo/scope_text.hpp"
#include "services/vo/service.hpp"

namespace gaards::vo {
namespace {

using container::Form;
using container::html;
using container::Html;
using container::HttpRequest;
using container::HttpResponse;

constexpr const char* request_fields[] = {
    "response_type", "client_id",      "redirect_uri",         "scope",
    "state",         "code_challenge", "code_challenge_method"};

/// A box for each attribute.
constexpr std::size_t most_consent_fields = 1024;

/// OAuth's name for what is wrong with a request, and a description; or nothing.
std::optional<std::pair<std::string, std::string>> flaw_of(const Form& form,
                                                           const ConsentRequest& request) {
  if (form.text("response_type") != "code")
    return {{"unsupported_response_type", "Only code is supported."}};
  if (form.text("code_challenge_method") != "S256" || request.challenge.size() != 43)
    return {{"invalid_request", "A code_challenge by S256 is required."}};
  if (form.text("state").size() > 1024)
    return {{"invalid_request", "The state may have at most 1024 bytes."}};
  try {
    narrowed({}, request.scope);
  } catch (const Fault&) {
    return {{"invalid_scope", "Use groups, roles, group:NAME, role:NAME, credential or home."}};
  }
  return std::nullopt;
}

Html lifetime_choices(Duration longest) {
  using namespace std::chrono_literals;
  Html choices;
  for (const auto each : std::set<Duration, std::greater<>>{longest, 4h, 1h, 10min}) {
    if (each <= longest)
      choices += html(R"(<option value="{}">{}</option>)",
                      {std::to_string(each.count()), format_duration(each)});
  }
  return choices;
}

HttpResponse consent_form(const Core& core, const sso::BrowserUser& user, const Form& form,
                          const ConsentRequest& request, const ConsentOffer& offered,
                          const std::string& here) {
  auto fields = user.form_guard();
  for (const auto* name : request_fields) fields += container::hidden(name, form.text(name));
  if (offered.objection) {
    fields += container::alert(*offered.objection);
    if (offered.needs_mfa) fields += sso::step_up_link(here);
  } else {
    fields +=
        html("<p>If you allow it, it learns your grid identity and that you are a member.{}</p>",
             {offered.scope.empty()
                  ? ""
                  : " It also asks for the following. Clear what you do not want it to have."});
    for (const auto& entry : offered.scope)
      fields += html(R"(<label><input type="checkbox" name="give {}" checked> {}</label>)",
                     {scope_word(entry), in_words(entry)});
    fields += html(R"(<label>For how long<select name="lifetime">{}</select></label>)"
                   R"(<button name="decision" value="allow">Allow</button>)",
                   {lifetime_choices(core.settings.lifetime)});
  }
  return container::html_page(
      200, fmt::format("{} asks to act for you", offered.gateway.name),
      html(
          "<p>It is the gateway at <b>{}</b>, for the organisation <b>{}</b> ({}).</p>"
          R"(<form method="post" action="{}{}/authorize">{}<button name="decision" value="deny">Deny</button></form>)"
          R"(<p>You can <a href="{}">withdraw</a> at any time.</p>{})",
          {Url::parse(request.redirect).host, request.vo, offered.description, pages_path,
           request.vo, fields, grants_path, user.footer()}));
}

HttpResponse serve_grants(const Core& core, sso::SignOn& sign_on, const HttpRequest& request,
                          const Caller& peer) {
  const auto user = sso::user_of(sign_on, request, peer, "grants");
  if (!user) return sso::sign_in_first(request);
  if (request.method == "POST") {
    const auto form =
        or_fault(bad_request, "The request is refused", [&] { return Form::of(request); });
    user->require_own(request, form);
    withdraw(core, user->caller, form.text("id"));
    return container::redirect_to(std::string(grants_path));
  }
  Html body;
  for (const auto& grant : grants(core, user->caller)) {
    Html entries;
    for (const auto& entry : grant.scope) entries += html("<li>{}</li>", {in_words(entry)});
    body += html(
        "<h2>{}, for {}</h2><p>{}, until {}:</p><ul><li>That you are a member</li>{}</ul>"
        R"(<form method="post">{}<button name="id" value="{}">Withdraw, and revoke its credential</button></form>)",
        {grant.gateway, grant.vo,
         grant.trust == Trust::full ? "Since you logged in there" : "By your consent",
         format_time(grant.expires), entries, user->form_guard(), grant.id});
  }
  return container::html_page(
      200, "What gateways may do for you",
      (body.empty() ? html("<p>Nothing, now.</p>") : body) + user->footer());
}

}  // namespace

HttpResponse ask_consent(const Core& core, sso::SignOn& sign_on, const std::string& vo,
                         const HttpRequest& request, const Caller& peer) {
  const auto form = or_fault(bad_request, "The request is refused",
                             [&] { return Form::of(request, most_consent_fields); });
  const ConsentRequest asked{
      vo, form.text("client_id"), form.text("redirect_uri"), form.text("code_challenge"),
      parse_scope(form.text("scope").empty() ? "groups roles" : form.text("scope"))};
  core.dorian.store.read([&](const store::Reader& reader) { require_redirect(reader, asked); });
  const auto send_back = [&](std::vector<std::pair<std::string, std::string>> fields) {
    fields.insert(fields.end(),
                  {{"state", form.text("state").substr(0, 1024)}, {"iss", core.issuer_of(vo)}});
    return container::redirect_to(with_query(asked.redirect, fields));
  };
  if (const auto flaw = flaw_of(form, asked))
    return send_back({{"error", flaw->first}, {"error_description", flaw->second}});
  const auto user = sso::user_of(sign_on, request, peer, "consent");
  if (!user) return sso::sign_in_first(request);
  const auto home = has(asked.scope, "home")
                        ? sign_on.sessions.home_assertion(user->token, core.issuer_of(vo))
                        : std::nullopt;
  const auto offered = offer(core, user->caller, asked, home.has_value());
  if (!form.has("decision")) return consent_form(core, *user, form, asked, offered, request.target);

  user->require_own(request, form);
  if (form.text("decision") != "allow") {
    core.trail.record({"ConsentDenied", user->caller.label(), user->caller.label(),
                       fmt::format("To {} of {}", asked.gateway, vo)});
    return send_back({{"error", "access_denied"}});
  }
  auto approved = offered.scope;
  std::erase_if(approved,
                [&](const std::string& entry) { return !form.has("give " + scope_word(entry)); });
  const auto lifetime = parse_integer(form.text("lifetime"));
  if (!lifetime) throw Fault(bad_request, "Choose for how long.");
  return send_back(
      {{"code", approve(core, user->caller, asked, approved, Duration(*lifetime), home).reveal()}});
}

container::Page grants_page(const Core& core, sso::SignOn& sign_on) {
  return {[&](const HttpRequest& request, const Caller& peer) {
            return serve_grants(core, sign_on, request, peer);
          },
          container::refusal_page};
}

}  // namespace gaards::vo
