#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "gsi/x509/key.hpp"
#include "gsi/xml/document.hpp"

// An XML signature over other elements of its document, which it names by their ids, by xmlsec1.
namespace gaards::xml {

/// The elements that a signature may name, by their ids.
using Targets = std::map<std::string, Element>;

/// A signature by a GSI security context, in the place of a key pair's.
using ContextSign = std::function<std::string(std::string_view signed_info)>;
using ContextVerify = std::function<bool(std::string_view signed_info, std::string_view value)>;

/// A ds:Signature element to place in the document and then sign. Without a key it is for a
/// context.
std::string detached_template(const Targets& targets, const x509::Key* key, Digest digest,
                              std::string_view key_info);

/// A ds:Signature, found to have the one shape that is accepted: each reference is to a whole
/// element among the targets, through exclusive canonicalisation alone.
class DetachedSignature {
 public:
  /// The targets' ids must be unique in the document. Throws on any other shape, or on an
  /// algorithm that the profile refuses.
  DetachedSignature(Element signature, const Targets& targets, const Profile& profile);

  bool covers(const Element& element) const;
  bool is_by_context() const { return is_by_context_; }

  /// The weakest that it uses.
  Digest digest() const { return digest_; }

  void sign(const x509::Key& key) const;
  void sign(const ContextSign& context) const;

  /// If it is good: a digest of all that it states, which is the same only for the same message.
  std::optional<std::string> verify(const x509::Key& key) const;
  bool verify(const ContextVerify& context) const;

 private:
  Element signature_;
  std::vector<Element> covered_;
  Digest digest_ = Digest::sha512;
  bool is_by_context_ = false;
};

}  // namespace gaards::xml
