#include "gsi/wss/handshake.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wss/names.hpp"
#include "gsi/xml/escape.hpp"

namespace gaards::wss {
namespace {

constexpr std::string_view trust_space = "http://schemas.xmlsoap.org/ws/2004/04/trust";
constexpr std::string_view issue_request =
    "http://schemas.xmlsoap.org/ws/2004/04/security/trust/Issue";
constexpr std::string_view context_type = "http://schemas.xmlsoap.org/ws/2004/04/security/sc/sct";
constexpr std::string_view gsi_token =
    "http://www.globus.org/ws/2004/09/security/sc#GSSAPI_GSI_TOKEN";
constexpr std::string_view action_base =
    "http://wsrf.globus.org/core/2004/07/security/secconv/SecureConversation/";

/// Globus takes what follows the scheme for the id.
constexpr std::string_view id_scheme = "uuid:";

std::string_view element_for(const HandshakeStep& step) {
  return step.context_id.empty() ? "RequestSecurityToken" : "RequestSecurityTokenResponse";
}

}  // namespace

HandshakeStep HandshakeStep::read(const xml::Element& message) {
  HandshakeStep step;
  if (message.name() != element_for(step)) {
    step.context_id = message.attribute("Context").value_or("");
    if (step.context_id.starts_with(id_scheme)) step.context_id.erase(0, id_scheme.size());
  }
  if (!message.is(trust_space, element_for(step))) {
    throw Error("it must be a RequestSecurityToken, or a response with a Context, in {}",
                trust_space);
  }
  const auto exchange = message.child(trust_space, "BinaryExchange");
  if (trim(message.child(trust_space, "RequestType").text()) != issue_request ||
      trim(message.child(trust_space, "TokenType").text()) != context_type ||
      (exchange && exchange.attribute("ValueType") != gsi_token)) {
    throw Error("it must ask to issue a security context, with tokens of the type {}", gsi_token);
  }
  step.token = from_base64(exchange.text());
  step.is_last = static_cast<bool>(message.child(conversation_space, "SecurityContextToken"));
  return step;
}

std::string HandshakeStep::xml() const {
  const auto id = std::string(id_scheme) + xml::escape(context_id);
  auto text =
      fmt::format(R"(<{} xmlns="{}"{}><RequestType>{}</RequestType><TokenType>{}</TokenType>)",
                  element_for(*this), trust_space,
                  context_id.empty() ? "" : " Context=\"" + id + '"', issue_request, context_type);
  if (!token.empty()) {
    text += fmt::format(R"(<BinaryExchange EncodingType="{}" ValueType="{}">{}</BinaryExchange>)",
                        base64_encoding, gsi_token, to_base64(token));
  }
  if (is_last) {
    text += fmt::format(
        R"(<SecurityContextToken xmlns="{}"><Identifier>{}</Identifier></SecurityContextToken>)",
        conversation_space, id);
  }
  return fmt::format("{}</{}>", text, element_for(*this));
}

std::string HandshakeStep::action() const {
  return fmt::format("{}{}Request", action_base, element_for(*this));
}

std::string HandshakeStep::reply_action() const {
  return fmt::format("{}{}Response", action_base, element_for(*this));
}

}  // namespace gaards::wss
