#include "services/platform/soap/message_security.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/wss/incoming.hpp"
#include "gsi/wss/protect.hpp"
#include "model/common/url.hpp"
#include "services/platform/soap/replay_cache.hpp"

namespace gaards::container {
namespace {

/// By when they were made.
constexpr ReplayCache spent_messages("container/spent-message/");

/// By the end of the certificate that they were sent to. Nothing ties a ciphertext to its sender,
/// so another user could sign it anew and get its answer, or change it and learn from the fault.
constexpr ReplayCache spent_keys("container/spent-key/");

template <class Step>
auto or_refused(Step&& step) {
  return or_fault(bad_request, "The message is refused", std::forward<Step>(step));
}

}  // namespace

MessageSecurity::MessageSecurity(Parts parts)
    : parts_(std::move(parts)),
      own_{parts_.credentials.current},
      conversations_(parts_.limits.conversations) {
  if (parts_.credentials.legacy) own_.push_back(*parts_.credentials.legacy);
  std::erase(parts_.settings.origins, "");
}

MessageSecurity::Sender MessageSecurity::open(wire::Envelope& envelope, const std::string& service,
                                              const std::string& address, const FaultType& denial) {
  auto incoming =
      or_refused([&] { return wss::Incoming(envelope, parts_.profile, parts_.limits.xml); });
  auto sender = incoming.mechanism() == Mechanism::message
                    ? open_signed(incoming, envelope, address, denial)
                    : open_in_context(incoming, envelope, service, address, denial);
  sender.caller.mechanism = incoming.mechanism();
  sender.caller.protection = incoming.protection();
  return sender;
}

MessageSecurity::Sender MessageSecurity::open_signed(wss::Incoming& incoming,
                                                     wire::Envelope& envelope,
                                                     const std::string& address,
                                                     const FaultType& denial) const {
  or_refused([&] {
    incoming.require_fresh(parts_.clock.now(), parts_.settings.message_age);
    require_addressed_here(envelope.addressing("To"));
  });
  Peer signer{.address = address, .chain = incoming.signer()};
  auto caller = parts_.gate.identify(signer, denial);
  auto opened = or_refused([&] {
    return incoming.open(own_, [&](Time expiry, const std::string& key) {
      return parts_.store.read(
          [&](const store::Reader& reader) { return spent_keys.has(reader, expiry, key); });
    });
  });
  const bool is_encrypted = incoming.protection() == Protection::privacy;
  parts_.store.write([&](store::Transaction& txn) {
    if (is_encrypted && !spent_keys.add(txn, opened.key_expiry, opened.key_fingerprint))
      throw Fault(bad_request, "The message is refused: {}", wss::Undecryptable().what());
    if (!spent_messages.add(txn, incoming.created(), opened.fingerprint))
      throw Fault(bad_request, "The message is refused: it was sent before");
  });
  envelope = std::move(opened.envelope);

  const auto suite = incoming.suite();
  const auto& own = suite.digest == Digest::sha1 ? own_.back() : own_.front();
  const auto recipient = is_encrypted ? std::optional(signer.chain.front()) : std::nullopt;
  return {std::move(caller), [this, &own, recipient, suite](std::string_view reply) {
            return wss::protect(reply, own, recipient, suite, parts_.clock.now());
          }};
}

// Or a server that got a message could send it on to any other, in its signer's name.
void MessageSecurity::require_addressed_here(const std::string& to) const {
  if (to.find(services_path) == std::string::npos)
    throw Error("it must have a signed wsa:To header with the service's address");
  const auto url = Url::parse_service(to);
  const bool is_certified = own_.front().certificate().names_host(url.host);
  const auto& origins = parts_.settings.origins;
  if (std::ranges::none_of(origins, [&](const std::string& origin) {
        const auto known = Url::parse_service(origin);
        return known.port == url.port &&
               (is_certified || lower_ascii(known.host) == lower_ascii(url.host));
      })) {
    throw Error("it is addressed to {}, and this server is {}", quote(url.origin),
                join(origins, " or "));
  }
}

std::shared_ptr<Conversation> MessageSecurity::conversation_with(const std::string& id,
                                                                 const std::string& service) {
  auto conversation = conversations_.find(id, parts_.clock.now());
  if (!conversation || conversation->service != service) {
    throw Fault(
        bad_request,
        "This service has no such security context, or it has expired; establish a new one.");
  }
  return conversation;
}

MessageSecurity::Sender MessageSecurity::open_in_context(wss::Incoming& incoming,
                                                         wire::Envelope& envelope,
                                                         const std::string& service,
                                                         const std::string& address,
                                                         const FaultType& denial) {
  const auto& id = incoming.context_id();
  const auto conversation = conversation_with(id, service);
  const std::lock_guard lock(conversation->mutex);
  envelope = or_refused([&] {
    if (!conversation->context.is_established()) throw Error("its context is not established yet");
    try {
      if (conversation->is_broken) throw wss::Undecryptable();
      return incoming.open(conversation->context.protector());
    } catch (const wss::Undecryptable&) {
      conversation->is_broken = true;
      conversations_.end(id);
      throw;
    }
  });
  conversation->peer.address = address;
  return {parts_.gate.identify(conversation->peer, denial),
          [conversation, id, protection = incoming.protection(),
           digest = incoming.suite().digest](std::string_view reply) {
            const std::lock_guard replying(conversation->mutex);
            return wss::protect(reply, conversation->context.protector(), id, protection, digest);
          }};
}

wss::HandshakeStep MessageSecurity::shake_hands(const wss::HandshakeStep& step,
                                                const std::string& service,
                                                const std::string& address) {
  using Standing = Conversations::Standing;
  const bool is_new = step.context_id.empty();
  const auto id = is_new ? random_uuid() : step.context_id;
  const auto conversation = is_new ? std::make_shared<Conversation>(parts_.acceptor, service)
                                   : conversation_with(id, service);
  const std::lock_guard lock(conversation->mutex);
  auto& context = conversation->context;
  auto& peer = conversation->peer;
  if (context.is_established() || conversation->is_broken)
    throw Fault(bad_request, "The handshake is refused: it has ended already");
  const auto admit = [&](const x509::Chain& chain) {
    peer = {.address = address, .chain = chain, .delegated = context.delegated()};
    parts_.gate.identify(peer, bad_request);
  };
  std::string token;
  try {
    token = context.step(step.token, admit);
    if (context.delegated()) admit(context.delegated()->chain);
  } catch (const Error& error) {
    conversation->is_broken = true;
    conversations_.end(id);
    throw Fault(bad_request, "The handshake is refused: {}", error.what());
  }
  const auto now = parts_.clock.now();
  if (context.is_established()) {
    conversations_.keep(id, conversation,
                        peer.chain.empty() ? Standing::anonymous : Standing::identified, now,
                        parts_.settings.conversation_lifetime);
  } else if (is_new) {
    conversations_.keep(id, conversation, Standing::unfinished, now, parts_.limits.request_time);
  }
  return {id, std::move(token), context.is_established()};
}

void MessageSecurity::tidy() {
  const auto now = parts_.clock.now();
  conversations_.drop_expired(now);
  const auto keys = parts_.store.read([&](const store::Reader& reader) {
    auto found = spent_messages.before(reader, now - largest_message_age);
    std::ranges::move(spent_keys.before(reader, now), std::back_inserter(found));
    return found;
  });
  // In steps, so that no call waits long for its turn to write.
  constexpr std::size_t step = 1000;
  for (std::size_t at = 0; at < keys.size(); at += step) {
    parts_.store.write([&](store::Transaction& txn) {
      for (const auto& key : std::span(keys).subspan(at, std::min(step, keys.size() - at)))
        txn.erase(key);
    });
  }
}

}  // namespace gaards::container
