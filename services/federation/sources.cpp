#include "services/federation/sources.hpp"

#include "gsi/jose/json.hpp"
#include "model/common/url.hpp"
#include "services/platform/fetcher.hpp"
#include "services/platform/web/page.hpp"

namespace gaards::federation {
namespace {

struct NoSuchMetadata {};

std::string endpoint(const jose::Json& configuration, const char* name, const std::string& issuer) {
  auto url = jose::text_in(configuration, name);
  in_context(name, [&] {
    container::check_redirect_target(url);
    if (is_loopback(Url::parse(url).host) && !is_loopback(Url::parse(issuer).host))
      throw Error("it is on this server's own machine");
  });
  return url;
}

}  // namespace

void check_source(const std::string& url, bool is_signed) {
  with_reason(at_field("address"), [&] {
    is_signed ? static_cast<void>(Url::parse(url)) : container::check_redirect_target(url);
    if (url.size() > 1024 || !is_printable_ascii(url))
      throw Error("an address may have at most 1024 characters, all ASCII");
  });
}

std::vector<x509::Certificate> parse_signers(const std::vector<std::string>& texts) {
  if (texts.empty()) return {};
  return with_reason(at_field("certificate"), [&] {
    auto signers = identity::signers_in(join(texts, "\n"));
    for (const auto& each : signers) Profile().require_strong(each.public_key(), "its certificate");
    return signers;
  });
}

std::vector<std::string> pem_texts(const std::vector<x509::Certificate>& certificates) {
  std::vector<std::string> texts(certificates.size());
  std::ranges::transform(certificates, texts.begin(), &x509::Certificate::pem);
  return texts;
}

std::optional<saml::Metadata> try_metadata(const Core& core, const std::string& url,
                                           const std::vector<std::string>& signers,
                                           Duration timeout) {
  auto request = core.fetcher.request(url);
  request.headers = {"Accept: application/samlmetadata+xml, application/xml;q=0.9, */*;q=0.1"};
  request.follows_redirects = true;
  request.most_bytes = saml::largest_metadata;
  request.timeout = timeout;
  const auto download = [&](FunctionRef<void(std::string_view)> take) {
    request.take = take;
    const auto status = core.fetcher.send(request).status;
    if (status == 404) throw NoSuchMetadata();
    const bool declines = status == 400 || status == 403 || status == 405 || status == 501;
    if (status != 200)
      throw Error(declines ? not_offered : Reason(), "{} answered with HTTP status {}", url,
                  status);
  };
  try {
    return saml::stream_metadata(download, parse_signers(signers), core.people.clock.now());
  } catch (const NoSuchMetadata&) {
    return std::nullopt;
  }
}

saml::Metadata fetch_metadata(const Core& core, const std::string& url,
                              const std::vector<std::string>& signers) {
  auto metadata = try_metadata(core, url, signers, core.settings.download_time);
  if (!metadata) throw Error("{} answered with HTTP status 404", url);
  return std::move(*metadata);
}

saml::Entity ending_by(saml::Entity entity, std::optional<Time> end) {
  if (end) entity.valid_until = std::min(*end, entity.valid_until.value_or(*end));
  return entity;
}

void discover(const Core& core, identity::Connection& connection) {
  const auto& issuer = connection.entity.id;
  check_source(issuer, false);
  const auto url =
      issuer.substr(0, issuer.find_last_not_of('/') + 1) + "/.well-known/openid-configuration";
  const auto text = core.fetcher.fetch(core.fetcher.request(url));
  in_context(url, [&] {
    const auto configuration = jose::parse_object(text);
    if (const auto named = jose::text_in(configuration, "issuer"); named != issuer)
      throw Error("it is of the issuer {}, which must be given exactly", quote(named));
    const auto lacks = [&](const char* list, std::string_view entry) {
      return configuration.contains(list) &&
             std::ranges::count(jose::texts_in(configuration, list), entry) == 0;
    };
    if (lacks("id_token_signing_alg_values_supported", "RS256") &&
        lacks("id_token_signing_alg_values_supported", "ES256"))
      throw Error("it signs with neither RS256 nor ES256");
    auto& client = connection.openid.value();
    connection.entity.sign_on_url = endpoint(configuration, "authorization_endpoint", issuer);
    client.token_url = endpoint(configuration, "token_endpoint", issuer);
    client.keys_url = endpoint(configuration, "jwks_uri", issuer);
    client.userinfo_url = configuration.contains("userinfo_endpoint")
                              ? endpoint(configuration, "userinfo_endpoint", issuer)
                              : "";
    client.posts_secret = lacks("token_endpoint_auth_methods_supported", "client_secret_basic");
    if (!client.scope.empty()) return;
    client.scope = "openid";
    for (const std::string scope : {"profile", "email"}) {
      if (!lacks("scopes_supported", scope)) client.scope += " " + scope;
    }
  });
}

}  // namespace gaards::federation
