#pragma once

// What signatures and encryption share of xmlsec1. Only source files include this.

#include "gsi/xml/document.hpp"
#include "gsi/xml/libxml.hpp"

#include <xmlsec/xmlsec.h>

#include <xmlsec/xmldsig.h>
#include <xmlsec/xmlenc.h>

#include "gsi/x509/key.hpp"

namespace gaards::xml {

inline constexpr std::string_view exclusive_c14n = "http://www.w3.org/2001/10/xml-exc-c14n#";

struct XmlsecDeleter {
  void operator()(xmlSecDSigCtx* p) const { xmlSecDSigCtxDestroy(p); }
  void operator()(xmlSecEncCtx* p) const { xmlSecEncCtxDestroy(p); }
  void operator()(xmlSecNodeSet* p) const { xmlSecNodeSetDestroy(p); }
};

using SignatureContext = std::unique_ptr<xmlSecDSigCtx, XmlsecDeleter>;

void start_xmlsec();

/// The signature method of GSI contexts, which start_xmlsec adds to xmlsec's own.
xmlSecTransformId context_signature_method();

/// It has no key yet. Once it has, xmlsec reads no KeyInfo, and so follows nothing that the sender
/// points at.
SignatureContext signature_context();
SignatureContext signature_context(const x509::Key& key);

std::string_view digest_method(Digest digest);
std::string_view signature_method(const x509::Key& key, Digest digest);

std::string algorithm_of(const Element& element);
bool is_exclusive(std::string_view algorithm);

/// The one child of a signature's part with this name. Throws if there are more, or none.
Element only_child(const Element& parent, std::string_view name);

/// The digest of a DigestMethod or SignatureMethod. Throws if the profile refuses it.
Digest check_digest_of(const Element& method, const Profile& profile);

/// Throws on a method that is not accepted, or that could be made slow.
void check_canonicalisation(const Element& signed_info);

/// The one Reference of a signature over the root with this id. Throws on another shape than
/// EnvelopedSignature's, or an algorithm that the profile refuses.
Element enveloping_reference(const Element& signature, const std::string& id,
                             const Profile& profile);

}  // namespace gaards::xml
