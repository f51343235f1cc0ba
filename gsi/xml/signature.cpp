#include "gsi/xml/signature.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/libxml.hpp"

#include <xmlsec/xmlsec.h>

#include <xmlsec/errors.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/openssl/evp.h>
#include <xmlsec/xmldsig.h>

#include <algorithm>
#include <set>

namespace gaards::xml {
namespace {

constexpr std::string_view exclusive_c14n = "http://www.w3.org/2001/10/xml-exc-c14n#";
constexpr std::string_view enveloped = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";

struct Algorithms {
  Digest digest;
  std::string_view method;
  std::string_view rsa;
  std::string_view ecdsa;
};

constexpr Algorithms known_algorithms[] = {
    {Digest::sha1, "http://www.w3.org/2000/09/xmldsig#sha1",
     "http://www.w3.org/2000/09/xmldsig#rsa-sha1",
     "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha1"},
    {Digest::sha256, "http://www.w3.org/2001/04/xmlenc#sha256",
     "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
     "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256"},
    {Digest::sha384, "http://www.w3.org/2001/04/xmldsig-more#sha384",
     "http://www.w3.org/2001/04/xmldsig-more#rsa-sha384",
     "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha384"},
    {Digest::sha512, "http://www.w3.org/2001/04/xmlenc#sha512",
     "http://www.w3.org/2001/04/xmldsig-more#rsa-sha512",
     "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha512"},
};

struct XmlsecDeleter {
  void operator()(xmlSecDSigCtx* p) const { xmlSecDSigCtxDestroy(p); }
};

/// With the key given, xmlsec reads no KeyInfo, and so follows nothing that the sender points at.
std::unique_ptr<xmlSecDSigCtx, XmlsecDeleter> signature_context(const x509::Key& key) {
  [[maybe_unused]] static const bool ready = [] {
    ensure(xmlSecInit() == 0 && xmlSecOpenSSLInit() == 0, "cannot start xmlsec");
    xmlSecErrorsSetCallback(
        [](const char*, int, const char*, const char*, const char*, int, const char*) {});
    return true;
  }();
  std::unique_ptr<xmlSecDSigCtx, XmlsecDeleter> context(xmlSecDSigCtxCreate(nullptr));
  ensure(context != nullptr, "out of memory");
  context->flags = XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
  context->enabledReferenceUris = xmlSecTransformUriTypeEmpty | xmlSecTransformUriTypeSameDocument;
  context->signKey = xmlSecKeyCreate();
  auto* data = xmlSecOpenSSLEvpKeyAdopt(key.get());
  ensure(data != nullptr, "this kind of key cannot be used for XML signatures");
  EVP_PKEY_up_ref(key.get());
  ensure(xmlSecKeySetValue(context->signKey, data) == 0, "out of memory");
  return context;
}

/// Makes the root the one element that a reference by its id can find.
std::string register_root_id(const Document& document, const std::string& id_attribute) {
  const auto root = document.root();
  auto id = root.attribute(id_attribute).value_or("");
  // The id ends up inside an XPointer expression.
  ensure(xmlValidateNCName(chars(id), 0) == 0, "its id is missing or malformed");
  std::set<std::string> seen{id};
  for (const auto& element : root.descendants()) {
    for (const auto& other : {element.attribute(id_attribute), element.attribute("Id"),
                              element.attribute("id", view(XML_XML_NAMESPACE))}) {
      if (other && !seen.insert(*other).second)
        throw Error("the id {} is used twice", quote(*other));
    }
  }
  auto* attribute = xmlHasNsProp(root.get(), chars(id_attribute), nullptr);
  ensure(xmlGetID(document.get(), chars(id)) == attribute ||
             xmlAddID(nullptr, document.get(), chars(id), attribute) != nullptr,
         "its id is used twice");
  return id;
}

/// A comment is not signed, and a reader that stops at one sees only the start of a value.
void refuse_split_text(const Element& root) {
  for (const auto& element : root.descendants()) {
    if (xmlFirstElementChild(element.get()) != nullptr || is_blank(element.text())) continue;
    for (const auto* part = element.get()->children; part != nullptr; part = part->next) {
      if (part->type == XML_COMMENT_NODE || part->type == XML_PI_NODE)
        throw Error("the text of {} is split by a comment or an instruction", element.name());
    }
  }
}

Element only_child(const Element& parent, std::string_view name) {
  const auto found = parent.children(signature_space, name);
  if (found.size() != 1) {
    throw Error("it must have exactly one {} in {}, and has {}", name, parent.name(), found.size());
  }
  return found.front();
}

std::string algorithm_of(const Element& element) {
  return element.attribute("Algorithm").value_or("");
}

void check_digest_of(const Element& method, const Profile& profile) {
  const auto uri = algorithm_of(method);
  const auto* found = std::ranges::find_if(known_algorithms, [&](const Algorithms& known) {
    return method.name() == "DigestMethod" ? uri == known.method
                                           : uri == known.rsa || uri == known.ecdsa;
  });
  if (found == std::end(known_algorithms))
    throw Error("the algorithm {} is not accepted", quote(uri));
  profile.require_strong(found->digest, "it");
}

}  // namespace

std::string signature_template(std::string_view id, std::string_view prefixes,
                               const x509::Credential& signer, Digest digest) {
  const auto* chosen = std::ranges::find(known_algorithms, digest, &Algorithms::digest);
  ensure(chosen != std::end(known_algorithms), "this digest cannot be used for XML signatures");
  return fmt::format(
      R"(<ds:Signature xmlns:ds="{0}"><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="{1}"/>)"
      R"(<ds:SignatureMethod Algorithm="{2}"/><ds:Reference URI="#{3}"><ds:Transforms>)"
      R"(<ds:Transform Algorithm="{4}"/><ds:Transform Algorithm="{1}">)"
      R"(<ec:InclusiveNamespaces xmlns:ec="{1}" PrefixList="{5}"/></ds:Transform></ds:Transforms>)"
      R"(<ds:DigestMethod Algorithm="{6}"/><ds:DigestValue/></ds:Reference></ds:SignedInfo>)"
      R"(<ds:SignatureValue/><ds:KeyInfo><ds:X509Data><ds:X509Certificate>{7}</ds:X509Certificate>)"
      R"(</ds:X509Data></ds:KeyInfo></ds:Signature>)",
      signature_space, exclusive_c14n,
      signer.key.kind() == x509::Key::Kind::rsa ? chosen->rsa : chosen->ecdsa, escape(id),
      enveloped, prefixes, chosen->method, to_base64(signer.certificate().der()));
}

std::string sign(const Document& document, const std::string& id_attribute, const x509::Key& key) {
  register_root_id(document, id_attribute);
  const auto context = signature_context(key);
  ensure(xmlSecDSigCtxSign(context.get(), only_child(document.root(), "Signature").get()) == 0,
         "cannot sign the XML");
  return document.root().standalone();
}

EnvelopedSignature::EnvelopedSignature(const Document& document, const std::string& id_attribute,
                                       const Profile& profile) {
  const auto id = register_root_id(document, id_attribute);
  refuse_split_text(document.root());
  ensure(static_cast<bool>(document.root().child(signature_space, "Signature")),
         "it is not signed");
  signature_ = only_child(document.root(), "Signature");
  const auto signed_info = only_child(signature_, "SignedInfo");
  const auto reference = only_child(signed_info, "Reference");
  const auto target = reference.attribute("URI");
  ensure(target == "" || target == "#" + id, "its signature covers another element");

  std::vector<std::string> transforms;
  for (const auto& step : only_child(reference, "Transforms").children())
    transforms.push_back(algorithm_of(step));
  const auto is_exclusive = [](std::string_view uri) {
    return uri == exclusive_c14n || uri == std::string(exclusive_c14n) + "WithComments";
  };
  ensure(!transforms.empty() && transforms.size() <= 2 && transforms.front() == enveloped &&
             (transforms.size() == 1 || is_exclusive(transforms.back())),
         "its signature must use the enveloped transform, and besides it only exclusive c14n");
  const auto canonical = algorithm_of(only_child(signed_info, "CanonicalizationMethod"));
  ensure(is_exclusive(canonical) || canonical == "http://www.w3.org/TR/2001/REC-xml-c14n-20010315",
         "its signature's canonicalisation method is not accepted");
  check_digest_of(only_child(signed_info, "SignatureMethod"), profile);
  check_digest_of(only_child(reference, "DigestMethod"), profile);
}

std::optional<x509::Certificate> EnvelopedSignature::claimed_signer() const {
  const auto named = signature_.child(signature_space, "KeyInfo")
                         .child(signature_space, "X509Data")
                         .child(signature_space, "X509Certificate");
  try {
    return x509::Certificate::parse(from_base64(named.text()));
  } catch (const Error&) {
    return std::nullopt;
  }
}

bool EnvelopedSignature::is_made_by(const x509::Key& key) const {
  const auto context = signature_context(key);
  const bool valid = xmlSecDSigCtxVerify(context.get(), signature_.get()) == 0 &&
                     context->status == xmlSecDSigStatusSucceeded;
  ERR_clear_error();
  return valid;
}

}  // namespace gaards::xml
