#pragma once

#include <functional>
#include <optional>
#include <span>

#include "gsi/gss/protector.hpp"
#include "gsi/wire/envelope.hpp"
#include "gsi/wss/mechanism.hpp"
#include "gsi/wss/suite.hpp"
#include "gsi/x509/credential.hpp"
#include "gsi/xml/detached_signature.hpp"

namespace gaards::wss {

/// Whether it has a Security header for us that signs or encrypts.
bool is_protected(const wire::Envelope& envelope);

/// Every failure from the start of decrypting on. It tells no cause, since whoever can tell two
/// causes apart can decrypt another's message by asking often enough.
class Undecryptable : public Error {
 public:
  Undecryptable()
      : Error("it cannot be decrypted: it is for another key, or was changed or sent before") {}
};

/// A message that arrived with a Security header. Nothing in it counts until it is opened.
///
/// Opening gives an envelope made anew from the canonical form of what was verified, so that no
/// parser after it can be led to read anything else.
class Incoming {
 public:
  /// Throws unless the header has a shape that is accepted, with a signature that names the Body,
  /// the timestamp and every other header. Only a context's encryption needs no signature.
  Incoming(wire::Envelope envelope, const Profile& profile, const xml::Limits& limits);

  Mechanism mechanism() const;
  Protection protection() const;
  const Suite& suite() const { return suite_; }

  // For Mechanism::message.

  /// The chain that it claims to be signed by, which the receiver must validate.
  const x509::Chain& signer() const { return signer_; }
  Time created() const { return created_; }

  /// Whether the signature is verified before anything is decrypted.
  bool signs_ciphertext() const { return signs_ciphertext_; }

  /// Throws if it has expired, or was made more than `window` before or after now.
  void require_fresh(Time now, Duration window) const;

  struct Opened {
    wire::Envelope envelope;
    std::string fingerprint;  ///< The same only for the same message of the same signer.

    // If it was encrypted:
    std::string key_fingerprint;
    Time key_expiry;  ///< The end of the certificate that it was encrypted for.
  };

  /// Says whether a session key has served before. Nothing is decrypted with such a key.
  using IsSpent = std::function<bool(Time key_expiry, const std::string& key_fingerprint)>;

  /// Verifies it, and decrypts it with the one of `own` that it names, or else the first.
  Opened open(std::span<const x509::Credential> own, const IsSpent& is_spent = {});

  // For Mechanism::conversation.

  const std::string& context_id() const { return context_id_; }

  /// After Undecryptable the context must not be used again.
  wire::Envelope open(gss::Protector& context);

 private:
  void read_parts();
  void read_signature(const Profile& profile);
  void read_signer(const xml::Targets& targets);
  void read_encryption(const Profile& profile);
  wire::Envelope rebuilt() const;

  wire::Envelope envelope_;
  xml::Limits limits_;
  xml::Element security_;
  xml::Element timestamp_;
  xml::Element signature_element_;
  xml::Element encrypted_key_;
  xml::Element encrypted_data_;
  std::optional<xml::DetachedSignature> signature_;
  bool signs_ciphertext_ = false;
  std::string context_id_;
  x509::Chain signer_;
  Suite suite_;
  Time created_;
  Time expires_ = Time::max();
};

}  // namespace gaards::wss
