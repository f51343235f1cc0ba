#include "clients/messenger.hpp"

#include "gsi/gss/context.hpp"
#include "gsi/wss/handshake.hpp"
#include "gsi/wss/incoming.hpp"
#include "gsi/wss/protect.hpp"
#include "model/common/secrets.hpp"
#include "model/common/url.hpp"

namespace gaards {
namespace {

constexpr xml::Limits reply_limits{.depth = 128, .elements = 5'000'000};
constexpr Duration reply_window = std::chrono::minutes(5);
constexpr std::string_view metadata_space =
    "http://security.introduce.cagrid.nci.nih.gov/ServiceSecurity";

std::string_view operation_of(std::string_view action) {
  action.remove_prefix(action.rfind('/') + 1);
  return action.substr(0, action.rfind("Request"));
}

/// Anyone on the way could have written it, so it is not thrown as a typed Fault.
[[noreturn]] void refuse_unprotected(const wire::Envelope& reply) {
  try {
    reply.raise_fault();
  } catch (const Fault& fault) {
    throw Error("it is a fault without a signature: {}", fault.what());
  }
  throw Error("it is not signed");
}

wss::Incoming read_reply(const wire::Envelope& reply, const ClientSecurity& security,
                         Protection protection) {
  if (!wss::is_protected(reply)) refuse_unprotected(reply);
  wss::Incoming incoming(reply, security.profile, reply_limits);
  if (incoming.mechanism() != security.mechanism || incoming.protection() < protection)
    throw Error("it is not protected as the request was");
  return incoming;
}

}  // namespace

Messenger::Messenger(std::shared_ptr<HttpsConnection> connection, std::string url,
                     std::string reference_properties)
    : connection_(std::move(connection)),
      security_(connection_->security()),
      url_(std::move(url)),
      reference_properties_(std::move(reference_properties)) {}

Messenger::~Messenger() = default;

wire::Envelope Messenger::exchange(std::string envelope, std::string_view action) {
  const auto mechanism = security_.mechanism;
  if (security_.delegation && mechanism != Mechanism::conversation && !url_.starts_with("httpg:"))
    throw Error("delegation needs an httpg address or a conversation");
  if (!security_.credential && (security_.delegation || mechanism == Mechanism::message))
    throw Error(
        "signing messages and delegating need a credential; a conversation can be anonymous");
  if (mechanism == Mechanism::transport) {
    address(envelope, action);
    return post(url_, Secret(std::move(envelope)), action);
  }
  const auto protection =
      carries_secret(operation_of(action)) ? Protection::privacy : security_.protection;
  return mechanism == Mechanism::message ? by_message(std::move(envelope), action, protection)
                                         : by_conversation(std::move(envelope), action, protection);
}

std::string Messenger::address(std::string& envelope, std::string_view action) const {
  return wire::add_addressing(envelope, {.to = url_,
                                         .action = action,
                                         .from = wire::anonymous_address,
                                         .reference_properties = reference_properties_});
}

wire::Envelope Messenger::post(const std::string& url, const Secret& request,
                               std::string_view action) const {
  auto reply = connection_->post_soap(url, action, request.reveal());
  return in_context(
      fmt::format("{} answered with HTTP status {} and no SOAP", url, reply.status), [&] {
        return wire::Envelope(xml::in_charset_of(reply.content_type, std::move(reply.body)),
                              reply_limits);
      });
}

wire::Envelope Messenger::by_message(std::string envelope, std::string_view action,
                                     Protection protection) {
  const bool encrypting = protection == Protection::privacy;
  if (encrypting && !server_) {
    // Any signed reply shows the certificate to encrypt for, and this call is open to all.
    by_message(wire::make_envelope(fmt::format(R"(<GetServiceSecurityMetadataRequest xmlns="{}"/>)",
                                               metadata_space)),
               fmt::format("{}/GetServiceSecurityMetadataRequest", metadata_space),
               Protection::integrity);
  }
  const auto id = address(envelope, action);
  const auto& own = security_.credential.value();
  // After a failure the certificate is asked for again, in case the server has a new one.
  const auto recipient = std::exchange(server_, std::nullopt);
  const auto reply =
      post(url_,
           Secret(wss::protect(Secret(std::move(envelope)).reveal(), own,
                               encrypting ? recipient : std::nullopt,
                               wss::Suite::of(security_.profile), system_clock().now())),
           action);
  return in_context("the reply from " + url_ + " is refused", [&] {
    auto incoming = read_reply(reply, security_, protection);
    if (const auto refusal = security_.refusal_of(incoming.signer(), Url::parse_service(url_).host))
      throw Error(*refusal);
    incoming.require_fresh(system_clock().now(), reply_window);
    auto opened = incoming.open({&own, 1}).envelope;
    if (opened.addressing("RelatesTo") != id) throw Error("it answers another request");
    server_ = incoming.signer().front();
    return opened;
  });
}

// The order of a context's messages ties each reply to its request.
wire::Envelope Messenger::by_conversation(std::string envelope, std::string_view action,
                                          Protection protection) {
  if (!context_) establish_context();
  // After a failure the two ends may count differently, so the next call starts anew.
  auto context = std::move(context_);
  address(envelope, action);
  const auto reply = post(url_,
                          Secret(wss::protect(Secret(std::move(envelope)).reveal(), *context,
                                              context_id_, protection, Digest::sha256)),
                          action);
  auto opened = in_context("the reply from " + url_ + " is refused",
                           [&] { return read_reply(reply, security_, protection).open(*context); });
  context_ = std::move(context);
  return opened;
}

void Messenger::establish_context() {
  const auto url = url_ + std::string(wss::handshake_suffix);
  std::optional<Error> refusal;
  const auto check = [&, host = Url::parse_service(url_).host](const x509::Chain& chain) {
    return !(refusal = security_.refusal_of(chain, host));
  };
  context_id_.clear();
  const auto send_token = [&](std::string_view token) {
    const wss::HandshakeStep step{context_id_, std::string(token)};
    auto request = wire::make_envelope(step.xml());
    wire::add_addressing(request, {url, step.action(), wire::anonymous_address, ""});
    const auto reply = post(url, Secret(std::move(request)), step.action());
    if (reply.payload().is(wire::envelope_space, "Fault")) refuse_unprotected(reply);
    auto answer = wss::HandshakeStep::read(reply.payload());
    context_id_ = answer.context_id;
    return std::move(answer.token);
  };
  try {
    context_ = gss::initiate({security_.credential, security_.profile, check, security_.delegation},
                             send_token);
  } catch (const Unreachable&) {
    throw;
  } catch (const Error& error) {
    const auto cause = refusal.value_or(error);
    throw Error(cause.reason(), "no conversation with {}: {}", url_, cause.what());
  }
}

}  // namespace gaards
