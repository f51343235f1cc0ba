// GridAuth's service handler. Its clients take any key element for success, and one of them takes
// an HTTP error for success too. So every refusal here is status 200 without a key.

#include <algorithm>

#include "gsi/base/text.hpp"
#include "gsi/xml/escape.hpp"
#include "services/platform/web/form.hpp"
#include "services/sso/sign_on.hpp"

namespace gaards::sso {
namespace {

using container::Form;
using container::HttpRequest;
using container::HttpResponse;

HttpResponse reply_with(const Details& keys) {
  std::string text = "<GridAuth version=\"1.0\">\n";
  for (const auto& [name, value] : keys)
    text += fmt::format("<key name=\"{}\">{}</key>\n", name,
                        replace_all(xml::escape(value), "&#10;", "\n"));
  return {200, text + "</GridAuth>\n"};
}

HttpResponse refusal_for(int /*status*/, const std::string& reason) {
  auto response = reply_with({});
  response.headers = {{"X-GridAuth-Reason", reason}};
  return response;
}

/// Clients split the list on white space.
std::string as_one_word(std::string name) {
  constexpr std::string_view special[] = {
      "%",      " ",      "\t",     "\n",     "\r",     "\u0085", "\u00a0", "\u1680",
      "\u2000", "\u2001", "\u2002", "\u2003", "\u2004", "\u2005", "\u2006", "\u2007",
      "\u2008", "\u2009", "\u200a", "\u2028", "\u2029", "\u202f", "\u205f", "\u3000"};
  for (const auto character : special) {
    std::string encoded;
    for (const unsigned char byte : character) encoded += fmt::format("%{:02X}", byte);
    name = replace_all(std::move(name), character, encoded);
  }
  return name;
}

/// The nine that clients know, in their order, and then any others.
Details keys_of(const Session& session, const Secret& token) {
  Details keys{{"username", session.user_id}};
  for (const auto name : usual_details) keys.push_back({std::string(name), ""});
  std::vector<std::string> groups;
  std::ranges::transform(session.groups, std::back_inserter(groups), as_one_word);
  keys.insert(keys.end(), {{"groups", join(groups, " ")},
                           {"session", std::string(trim(token.reveal()))},
                           {"identity", session.identity.str()}});
  for (const auto& detail : session.details) set_detail(keys, detail);
  return keys;
}

enum class Command { login, resume, logout, logger };
constexpr auto enum_names(Command) { return names("login", "resume", "logout", "logger"); }

Command command_of(const Form& form) {
  if (form.has("logout")) return Command::logout;
  const bool has_login = form.has("username") || form.has("password");
  if (!form.has("command")) return has_login ? Command::login : Command::resume;
  try {
    const auto named = parse_enum<Command>(form.text("command"));
    return named == Command::login && !has_login ? Command::resume : named;
  } catch (const Error&) {
    throw Fault(faults::invalid_request, "The command must be login, logout or logger.");
  }
}

/// With its key, in the layout of a Globus proxy file.
Details keys_with_proxy(const Sessions& sessions, const PortalCall& portal, const Secret& token) {
  sessions.require_proxy_holder(portal.caller);
  const auto key = x509::Key::generate_rsa();
  const auto [session, chain] = sessions.resume_with_proxy(portal, token, key.public_pem());
  auto keys = keys_of(session, token);
  keys.push_back({"proxy", chain.front().pem() + key.private_pem().reveal() +
                               x509::chain_pem({chain.begin() + 1, chain.end()})});
  return keys;
}

Details carry_out(const Sessions& sessions, const Form& form, const Caller& caller) {
  const PortalCall portal{caller, form.text("service")};
  const auto& token = form.secret(form.has("logout") ? "logout" : "session");
  const bool wants_proxy = form.text("proxy") == "yes";
  switch (command_of(form)) {
    case Command::login: {
      if (wants_proxy) sessions.require_proxy_holder(caller);
      const auto opened = sessions.log_in(
          portal, form.text("username"), form.secret("password"),
          form.text("code").empty() ? std::nullopt : std::optional(form.secret("code")));
      return wants_proxy ? keys_with_proxy(sessions, portal, opened.token)
                         : keys_of(opened.session, opened.token);
    }
    case Command::resume:
      return wants_proxy ? keys_with_proxy(sessions, portal, token)
                         : keys_of(sessions.resume(portal, token), token);
    case Command::logout:
      sessions.log_out(portal, token);
      return {{"logout", "done"}};
    case Command::logger:
      sessions.log(portal, token, form.text("message"));
      return {{"logger", "done"}};
  }
  return {};
}

HttpResponse handle(SignOn* sign_on, const HttpRequest& request, const Caller& caller) {
  if (sign_on == nullptr) throw Fault(no_service, "This server does not host single sign-on.");
  const auto form = or_fault(faults::invalid_request, "The request is refused",
                             [&] { return Form::of(request); });
  const bool is_allowed_get = request.method == "GET" && sign_on->settings.allow_get;
  if (request.method != "POST" && !is_allowed_get)
    throw Fault(faults::invalid_request, "Use POST. A GET is taken only if sso.allow_get is set.");
  return reply_with(carry_out(sign_on->sessions, form, caller));
}

}  // namespace

container::Page handler_page(SignOn* sign_on) {
  const bool is_quick = sign_on != nullptr && !sign_on->stack.slows_resuming();
  return {[sign_on](const HttpRequest& request, const Caller& caller) {
            return handle(sign_on, request, caller);
          },
          refusal_for,
          [is_quick](const HttpRequest& request) {
            const auto form = Form::of(request);
            return is_quick && command_of(form) == Command::resume && !form.has("proxy")
                       ? Cost::instant
                       : Cost::costly;
          },
          [](const HttpRequest&) { return true; }};
}

}  // namespace gaards::sso
