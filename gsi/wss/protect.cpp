#include "gsi/wss/protect.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/wire/envelope.hpp"
#include "gsi/wss/names.hpp"
#include "gsi/wss/token.hpp"
#include "gsi/xml/detached_signature.hpp"
#include "gsi/xml/edit.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::wss {
namespace {

constexpr Duration time_to_live = std::chrono::minutes(5);
constexpr std::string_view data_id = "data";
constexpr std::string_view reference_list =
    R"(<xenc:ReferenceList><xenc:DataReference URI="#data"/></xenc:ReferenceList>)";

/// With no white space inside: Globus reads the first child as the reference.
std::string token_reference(std::string_view value_type) {
  return fmt::format(
      R"(<wsse:SecurityTokenReference xmlns:wsse="{}">)"
      R"(<wsse:Reference URI="#token" ValueType="{}"/></wsse:SecurityTokenReference>)",
      security_space, value_type);
}

std::string in_key_info(std::string_view content) {
  return fmt::format(R"(<ds:KeyInfo xmlns:ds="{}">{}</ds:KeyInfo>)", xml::signature_space, content);
}

/// An envelope that is being protected.
class Outgoing {
 public:
  explicit Outgoing(std::string_view text) : envelope_(text, xml::no_limits) {}

  Secret content() const { return Secret(envelope_.payload().standalone()); }

  void replace_content(std::string_view encrypted) const {
    xml::replace(envelope_.payload(), encrypted, xml::no_limits);
  }

  /// Gives the body and the headers their ids.
  xml::Targets mark() const {
    xml::Targets targets{{"body", envelope_.body()}};
    for (const auto& header : envelope_.header().children())
      targets.emplace(fmt::format("header-{}", targets.size()), header);
    for (const auto& [id, element] : targets)
      xml::set_attribute(element, {std::string(utility_space), "Id"}, "wsu", id);
    return targets;
  }

  xml::Element add_security(std::string_view content) const {
    return xml::prepend(
        envelope_.header(),
        fmt::format(R"(<wsse:Security xmlns:wsse="{}" xmlns:wsu="{}" xmlns:xenc="{}" )"
                    R"(xmlns:SOAP-ENV="{}" SOAP-ENV:mustUnderstand="1">{}</wsse:Security>)",
                    security_space, utility_space, xml::encryption_space, wire::envelope_space,
                    content));
  }

  std::string text() const { return envelope_.root().standalone(); }

 private:
  wire::Envelope envelope_;
};

xml::DetachedSignature signature_in(const xml::Element& security, const xml::Targets& targets) {
  // The caller chose the digest, under its own profile.
  return {security.child(xml::signature_space, "Signature"), targets, Profile(ProfileName::cagrid)};
}

/// Returns the EncryptedKey element.
std::string encrypt_for(const Outgoing& message, const x509::Certificate& recipient,
                        const Suite& suite) {
  const auto key = xml::new_session_key(suite.cipher);
  message.replace_content(xml::encrypt(message.content().reveal(), data_id, key, suite.cipher));
  return fmt::format(
      R"(<xenc:EncryptedKey><xenc:EncryptionMethod Algorithm="{}"/>{}<xenc:CipherData>)"
      R"(<xenc:CipherValue>{}</xenc:CipherValue></xenc:CipherData>{}</xenc:EncryptedKey>)",
      xml::method_of(suite.transport),
      in_key_info("<wsse:SecurityTokenReference>" + refer_to(recipient) +
                  "</wsse:SecurityTokenReference>"),
      to_base64(xml::wrap_key(key, recipient.public_key(), suite.transport)), reference_list);
}

}  // namespace

std::string protect(std::string_view envelope, const x509::Credential& signer,
                    const std::optional<x509::Certificate>& recipient, const Suite& suite,
                    Time now) {
  const Outgoing message(envelope);
  const auto encrypted_key = recipient ? encrypt_for(message, *recipient, suite) : "";
  const auto token = make_token(signer.chain);
  auto targets = message.mark();
  auto& timestamp = targets["timestamp"];
  const auto security = message.add_security(fmt::format(
      R"(<wsse:BinarySecurityToken EncodingType="{}" ValueType="{}" wsu:Id="token">{})"
      R"(</wsse:BinarySecurityToken>{}<wsu:Timestamp wsu:Id="timestamp"><wsu:Created>{})"
      R"(</wsu:Created><wsu:Expires>{}</wsu:Expires></wsu:Timestamp>{})",
      base64_encoding, token.value_type, to_base64(token.bytes),
      xml::detached_template(targets, &signer.key, suite.digest, token_reference(token.value_type)),
      format_date_time(now), format_date_time(now + time_to_live), encrypted_key));
  timestamp = security.child(utility_space, "Timestamp");
  signature_in(security, targets).sign(signer.key);
  return message.text();
}

std::string protect(std::string_view envelope, gss::Protector& context, std::string_view context_id,
                    Protection protection, Digest digest) {
  const Outgoing message(envelope);
  const auto reference = token_reference(context_token_type);
  const auto token =
      fmt::format(R"(<wsc:SecurityContextToken xmlns:wsc="{}" wsu:Id="token">)"
                  R"(<wsc:Identifier>{}</wsc:Identifier></wsc:SecurityContextToken>)",
                  conversation_space, xml::escape(context_id));
  if (protection == Protection::privacy) {
    message.replace_content(xml::encrypted_data(data_id, context_cipher, in_key_info(reference),
                                                context.wrap(message.content().reveal())));
    message.add_security(token + std::string(reference_list));
    return message.text();
  }
  const auto targets = message.mark();
  signature_in(
      message.add_security(xml::detached_template(targets, nullptr, digest, reference) + token),
      targets)
      .sign([&](std::string_view signed_info) { return context.sign(signed_info); });
  return message.text();
}

}  // namespace gaards::wss
