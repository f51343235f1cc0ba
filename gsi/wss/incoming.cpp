#include "gsi/wss/incoming.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wss/names.hpp"
#include "gsi/wss/token.hpp"
#include "gsi/xml/edit.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::wss {
namespace {

using xml::Element;
using xml::encryption_space;
using xml::signature_space;

constexpr std::size_t most_headers = 32;
constexpr std::size_t most_parts = 16;
constexpr std::string_view wrong_signature =
    "its signature is wrong: the message was changed, or signed with another key";

std::vector<Element> security_headers(const wire::Envelope& envelope) {
  auto found = envelope.header().children(security_space, "Security");
  std::erase_if(found, [](const Element& header) { return !wire::is_for_us(header); });
  return found;
}

std::optional<std::string> id_of(const Element& element) {
  auto id = element.attribute("Id", utility_space);
  return id ? id : element.attribute("Id");
}

/// The Body, the headers and the Security header's parts. No other element can be signed, so none
/// can be moved to stand in for these.
xml::Targets targets_of(const wire::Envelope& envelope, const Element& security) {
  std::set<std::string> seen;
  for (const auto& element : envelope.root().descendants()) {
    for (const auto& id : {element.attribute("Id", utility_space), element.attribute("Id")}) {
      if (id && !seen.insert(*id).second) throw Error("the id {} is used twice", quote(*id));
    }
  }
  xml::Targets targets;
  for (const auto& elements :
       {std::vector{envelope.body()}, envelope.header().children(), security.children()}) {
    for (const auto& element : elements) {
      if (const auto id = id_of(element)) targets.emplace(*id, element);
    }
  }
  return targets;
}

}  // namespace

bool is_protected(const wire::Envelope& envelope) {
  return std::ranges::any_of(security_headers(envelope), [](const Element& header) {
    return std::ranges::any_of(header.children(), [](const Element& part) {
      return part.space() == signature_space || part.space() == encryption_space;
    });
  });
}

Incoming::Incoming(wire::Envelope envelope, const Profile& profile, const xml::Limits& limits)
    : envelope_(std::move(envelope)), limits_(limits) {
  read_parts();
  if (envelope_.payload().is(encryption_space, "EncryptedData")) {
    read_encryption(profile);
  } else if (encrypted_key_ || security_.child(encryption_space, "ReferenceList")) {
    throw Error("only the Body's whole content may be encrypted");
  }
  if (signature_element_) {
    read_signature(profile);
  } else if (mechanism() == Mechanism::message || !encrypted_data_) {
    throw Error("it is not signed");
  }
}

void Incoming::read_parts() {
  if (envelope_.header().children().size() > most_headers)
    throw Error("it has more than the limit of {} headers", most_headers);
  const auto headers = security_headers(envelope_);
  if (headers.size() != 1) throw Error("it must have exactly one Security header");
  security_ = headers.front();
  const auto parts = security_.children();
  if (parts.size() > most_parts)
    throw Error("its Security header has more than the limit of {} parts", most_parts);
  Element context_token;
  Element references;
  for (const auto& part : parts) {
    const auto take = [&](std::string_view space, std::string_view name, Element& place) {
      if (!part.is(space, name)) return false;
      if (place) throw Error("it has more than one {}", name);
      place = part;
      return true;
    };
    // The parts are listed in the order in which to undo them.
    if (take(signature_space, "Signature", signature_element_)) {
      signs_ciphertext_ = !encrypted_key_ && !references;
    } else if (!take(utility_space, "Timestamp", timestamp_) &&
               !take(encryption_space, "EncryptedKey", encrypted_key_) &&
               !take(encryption_space, "ReferenceList", references) &&
               !take(conversation_space, "SecurityContextToken", context_token) &&
               !part.is(security_space, "BinarySecurityToken")) {
      throw Error("its Security header holds {}, which is not accepted", quote(part.name()));
    }
  }
  if (!context_token) return;
  context_id_ = trim(context_token.child(conversation_space, "Identifier").text());
  if (context_id_.empty()) throw Error("its SecurityContextToken has no Identifier");
}

void Incoming::read_encryption(const Profile& profile) {
  encrypted_data_ = envelope_.payload();
  if (mechanism() == Mechanism::conversation) {
    if (xml::encryption_method(encrypted_data_) != context_cipher || signature_element_)
      throw Error("under a context it must be signed or else encrypted with {}", context_cipher);
    return;
  }
  if (!encrypted_key_) throw Error("it is encrypted, and has no EncryptedKey in its header");
  suite_.transport = xml::transport_of(encrypted_key_, profile);
  suite_.cipher = xml::cipher_of(encrypted_data_, profile);
}

void Incoming::read_signature(const Profile& profile) {
  const auto targets = targets_of(envelope_, security_);
  const auto& signature = signature_.emplace(signature_element_, targets, profile);
  suite_.digest = signature.digest();
  auto needed = envelope_.header().children();
  std::erase(needed, security_);
  needed.push_back(envelope_.body());
  if (timestamp_) needed.push_back(timestamp_);
  for (const auto& element : needed) {
    if (!signature.covers(element))
      throw Error("its signature does not cover its {}", printable(element.name()));
  }
  if (signature.is_by_context() != (mechanism() == Mechanism::conversation))
    throw Error("its signature's method does not go with its token");
  if (signature.is_by_context()) return;

  read_signer(targets);
  if (encrypted_data_ && signer_.front().public_key().kind() != x509::Key::Kind::rsa)
    throw Error("it is encrypted, and so must its answer be, which needs a signer with an RSA key");
  const auto created = timestamp_.child(utility_space, "Created");
  if (!created) throw Error("it has no Timestamp that says when it was created");
  created_ = parse_time(trim(created.text()));
  if (const auto expires = timestamp_.child(utility_space, "Expires"))
    expires_ = parse_time(trim(expires.text()));
}

void Incoming::read_signer(const xml::Targets& targets) {
  const auto reference = signature_element_.child(signature_space, "KeyInfo")
                             .child(security_space, "SecurityTokenReference");
  const auto uri = reference.child(security_space, "Reference").attribute("URI").value_or("");
  const auto token = uri.starts_with('#') ? targets.find(uri.substr(1)) : targets.end();
  signer_ = read_token(token == targets.end() ? reference.child(security_space, "KeyIdentifier")
                                              : token->second);
}

Mechanism Incoming::mechanism() const {
  return context_id_.empty() ? Mechanism::message : Mechanism::conversation;
}

Protection Incoming::protection() const {
  return encrypted_data_ ? Protection::privacy : Protection::integrity;
}

void Incoming::require_fresh(Time now, Duration window) const {
  if (created_ > now - window && created_ < now + window && now < expires_) return;
  throw Error("it is stale: it was made at {}, the time here is {}, and the limit is {}{}",
              format_time(created_), format_time(now), format_duration(window),
              now < expires_ ? "" : " or its own expiry at " + format_time(expires_));
}

Incoming::Opened Incoming::open(std::span<const x509::Credential> own, const IsSpent& is_spent) {
  const auto key = signer_.at(0).public_key();
  const auto verify = [&] {
    const auto stated = signature_.value().verify(key);
    if (!stated) throw Error("{}", wrong_signature);
    return sha256(*stated + key.fingerprint());
  };
  auto fingerprint = signs_ciphertext_ ? verify() : "";
  if (!encrypted_data_) return {rebuilt(), fingerprint};

  const auto key_info = encrypted_key_.child(signature_space, "KeyInfo");
  const auto named = std::ranges::find_if(
      own, [&](const auto& credential) { return refers_to(key_info, credential.certificate()); });
  const auto& recipient = named == own.end() ? own.front() : *named;
  const auto session_key = xml::unwrap_key(xml::cipher_value(encrypted_key_), recipient.key,
                                           suite_.transport, suite_.cipher);
  const auto key_fingerprint = sha256(session_key.reveal());
  const auto key_expiry = recipient.certificate().not_after();
  if (is_spent && is_spent(key_expiry, key_fingerprint)) throw Undecryptable();
  try {
    xml::replace(encrypted_data_,
                 xml::decrypt(encrypted_data_, session_key, suite_.cipher).reveal(), limits_);
    if (!signs_ciphertext_) fingerprint = verify();
    return {rebuilt(), fingerprint, key_fingerprint, key_expiry};
  } catch (const Error&) {
    throw Undecryptable();
  }
}

wire::Envelope Incoming::open(gss::Protector& context) {
  if (!encrypted_data_) {
    if (!signature_.value().verify([&](std::string_view signed_info, std::string_view token) {
          return context.verify(signed_info, token);
        })) {
      throw Error("its signature is wrong: the message was changed, sent before or is out of turn");
    }
    return rebuilt();
  }
  const auto token = xml::cipher_value(encrypted_data_);
  try {
    xml::replace(encrypted_data_, Secret(context.unwrap(token)).reveal(), limits_);
    return rebuilt();
  } catch (const Error&) {
    throw Undecryptable();
  }
}

wire::Envelope Incoming::rebuilt() const {
  std::string headers;
  for (const auto& header : envelope_.header().children()) {
    if (header != security_) headers += header.canonical();
  }
  const auto content = envelope_.body().children();
  if (content.size() != 1) throw Error("its Body must hold exactly one element");
  return {Secret(wire::make_envelope(content.front().canonical(), headers)).reveal(), limits_};
}

}  // namespace gaards::wss
