#include "services/sso/relying_party.hpp"

#include "gsi/jose/json.hpp"
#include "gsi/jose/jws.hpp"
#include "gsi/saml/vocabulary.hpp"
#include "model/common/url.hpp"
#include "services/platform/fetcher.hpp"

namespace gaards::sso {
namespace {

using identity::IdpRecord;
using jose::Json;
using jose::text_in;

std::string value_at(const IdpRecord& idp, const Attempt& attempt, std::string_view purpose) {
  return attempt.value_for(fmt::format("{} {}", purpose, idp.id));
}

std::string provider_reason(const std::string& code, const std::string& description) {
  return quote(code) + (description.empty() ? "" : ", " + quote(description));
}

Json request_tokens(const federation::Core& core, const IdpRecord& idp, const Secret& code,
                    const Attempt& attempt) {
  const auto& client = idp.connection.openid.value();
  const auto secret = client.sealed_secret.empty()
                          ? Secret()
                          : unseal(core.people.installation.sealing_key,
                                   identity::client_secret_purpose, client.sealed_secret);
  const bool is_basic = !secret.empty() && !client.posts_secret;
  auto request = core.fetcher.request(client.token_url);
  request.headers = {"Accept: application/json"};
  if (is_basic)
    request.authorization = Secret(
        "Basic " + to_base64(percent_encoded(client.id) + ":" + percent_encoded(secret.reveal())));
  request.form = Secret(with_query("", {{"grant_type", "authorization_code"},
                                        {"code", code.reveal()},
                                        {"redirect_uri", core.redirect_url(idp.name)},
                                        {"code_verifier", value_at(idp, attempt, "verifier")},
                                        {"client_id", is_basic ? "" : client.id},
                                        {"client_secret", is_basic ? "" : secret.reveal()}})
                            .substr(1));
  auto reply = core.fetcher.send(request);
  const Secret body(std::move(reply.body));
  auto tokens =
      in_context(fmt::format("its token endpoint answered with HTTP status {}", reply.status),
                 [&] { return jose::parse_object(body.reveal()); });
  // Its description may repeat what was sent.
  if (reply.status != 200) throw Error("it gave no token: {}", quote(text_in(tokens, "error")));
  return tokens;
}

void check_id_token(const federation::Core& core, const IdpRecord& idp, const Json& claims,
                    const Attempt& attempt) {
  const auto& client = idp.connection.openid.value();
  const auto& issuer = idp.connection.entity.id;
  if (text_in(claims, "iss") != issuer)
    throw Error("its issuer is {}, and not {}", quote(text_in(claims, "iss")), quote(issuer));
  const auto audiences = jose::texts_in(claims, "aud");
  if (std::ranges::count(audiences, client.id) == 0 ||
      ((audiences.size() > 1 || claims.contains("azp")) && text_in(claims, "azp") != client.id))
    throw Error("it is for another client");
  if (text_in(claims, "nonce") != value_at(idp, attempt, "nonce"))
    throw Error("its nonce is of another sign-in");
  const auto issued = jose::time_in(claims, "iat");
  const auto end = jose::time_in(claims, "exp");
  if (!issued || !end) throw Error("it lacks iat or exp");
  const auto& settings = core.people.settings;
  saml::Claims{
      .issued = *issued, .not_before = jose::time_in(claims, "nbf"), .not_on_or_after = *end}
      .check_conditions(core.people.clock.now(), settings.clock_skew, settings.assertion_age, {});
}

/// Many providers tell who she is only there. The ID token outranks it.
void add_user_info(const federation::Core& core, const IdpRecord& idp, const Json& tokens,
                   Json& claims) {
  const auto& url = idp.connection.openid.value().userinfo_url;
  if (url.empty()) return;
  auto request = core.fetcher.request(url);
  request.headers = {"Accept: application/json"};
  request.authorization = Secret("Bearer " + text_in(tokens, "access_token"));
  auto info =
      in_context("its userinfo", [&] { return jose::parse_object(core.fetcher.fetch(request)); });
  if (text_in(info, "sub") != text_in(claims, "sub"))
    throw Error("its userinfo is about someone else");
  if (claims.contains("email") && text_in(claims, "email") != text_in(info, "email"))
    info.erase("email_verified");
  info.update(claims);
  claims = std::move(info);
}

/// A claim inside another is named with a dot, as realm_access.roles is.
void add_attributes(std::vector<identity::Asserted::Attribute>& attributes, const Json& claims,
                    const std::string& prefix) {
  for (const auto& [name, value] : claims.items()) {
    if (value.is_object()) {
      add_attributes(attributes, value, prefix + name + ".");
      continue;
    }
    auto& attribute = attributes.emplace_back(
        identity::Asserted::Attribute{std::string(saml::usual_name(prefix + name))});
    for (const auto& each : value)
      attribute.values.push_back(each.is_string() ? each.get<std::string>() : jose::text_of(each));
  }
}

identity::Proof proof_from(const IdpRecord& idp, const Json& token, const Json& claims) {
  identity::Proof proof{identity::Method::assertion,
                        jose::time_in(token, "iat").value(),
                        idp.id,
                        {text_in(token, "sub"), text_in(claims, "given_name"),
                         text_in(claims, "family_name"), text_in(claims, "email")}};
  auto& person = proof.person;
  if (person.first_name.empty() && person.last_name.empty())
    person.last_name = text_in(claims, "name");
  identity::drop_unfit_details(person);
  auto& asserted = proof.asserted;
  add_attributes(asserted.attributes, claims, "");
  asserted.has_mfa = text_in(token, "acr") == saml::mfa_context ||
                     std::ranges::count(jose::texts_in(token, "amr"), "mfa") > 0;
  asserted.is_address_unproven =
      claims.value("email_verified", Json()) != true && text_in(claims, "email_verified") != "true";
  return proof;
}

}  // namespace

std::string authorisation_url(const federation::Core& core, const IdpRecord& idp,
                              const Attempt& attempt) {
  const auto& client = idp.connection.openid.value();
  const bool wants_mfa = attempt.wants_mfa || idp.connection.mfa >= identity::Mfa::request;
  return with_query(idp.connection.entity.sign_on_url,
                    {{"response_type", "code"},
                     {"client_id", client.id},
                     {"redirect_uri", core.redirect_url(idp.name)},
                     {"scope", client.scope},
                     {"state", value_at(idp, attempt, "state")},
                     {"nonce", value_at(idp, attempt, "nonce")},
                     {"code_challenge", to_base64url(sha256(value_at(idp, attempt, "verifier")))},
                     {"code_challenge_method", "S256"},
                     {"acr_values", std::string(wants_mfa ? saml::mfa_context : "")},
                     {"prompt", attempt.wants_mfa ? "login" : ""}});
}

identity::Proof redeem_code(const federation::Core& core, const IdpRecord& idp,
                            const container::Form& answer, const Attempt& attempt) {
  if (answer.secret("state") != Secret(value_at(idp, attempt, "state")))
    throw Error("this sign-in has expired, or was begun in another browser; start again");
  if (answer.has("iss") && answer.text("iss") != idp.connection.entity.id)
    throw Error("it comes from {}", quote(answer.text("iss")));
  if (answer.has("error"))
    throw Error("it says that you were not signed in: {}",
                provider_reason(answer.text("error"), answer.text("error_description")));
  const auto tokens = request_tokens(core, idp, answer.secret("code"), attempt);
  const auto keys = in_context("its keys", [&] {
    return jose::parse_key_set(
        core.fetcher.fetch(core.fetcher.request(idp.connection.openid.value().keys_url)));
  });
  const auto token = in_context("its ID token", [&] {
    auto verified = jose::SignedToken(text_in(tokens, "id_token")).verify(keys);
    if (!verified) throw Error("none of the provider's keys signed it");
    check_id_token(core, idp, *verified, attempt);
    return std::move(*verified);
  });
  auto claims = token;
  add_user_info(core, idp, tokens, claims);
  return proof_from(idp, token, claims);
}

}  // namespace gaards::sso
