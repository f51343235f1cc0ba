#include "gsi/xml/signature.hpp"

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/escape.hpp"
#include "gsi/xml/xmlsec.hpp"

#include <algorithm>
#include <set>

namespace gaards::xml {
namespace {

constexpr std::string_view enveloped = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";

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

}  // namespace

std::string signature_template(std::string_view id, std::string_view prefixes,
                               const x509::Credential& signer, Digest digest) {
  return fmt::format(
      R"(<ds:Signature xmlns:ds="{0}"><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="{1}"/>)"
      R"(<ds:SignatureMethod Algorithm="{2}"/><ds:Reference URI="#{3}"><ds:Transforms>)"
      R"(<ds:Transform Algorithm="{4}"/><ds:Transform Algorithm="{1}">)"
      R"(<ec:InclusiveNamespaces xmlns:ec="{1}" PrefixList="{5}"/></ds:Transform></ds:Transforms>)"
      R"(<ds:DigestMethod Algorithm="{6}"/><ds:DigestValue/></ds:Reference></ds:SignedInfo>)"
      R"(<ds:SignatureValue/><ds:KeyInfo><ds:X509Data><ds:X509Certificate>{7}</ds:X509Certificate>)"
      R"(</ds:X509Data></ds:KeyInfo></ds:Signature>)",
      signature_space, exclusive_c14n, signature_method(signer.key, digest), escape(id), enveloped,
      prefixes, digest_method(digest), to_base64(signer.certificate().der()));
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
  enveloping_reference(signature_, id, profile);
}

Element enveloping_reference(const Element& signature, const std::string& id,
                             const Profile& profile) {
  const auto signed_info = only_child(signature, "SignedInfo");
  const auto reference = only_child(signed_info, "Reference");
  const auto target = reference.attribute("URI");
  ensure(target == "" || target == "#" + id, "its signature covers another element");

  std::vector<std::string> transforms;
  for (const auto& step : only_child(reference, "Transforms").children())
    transforms.push_back(algorithm_of(step));
  ensure(!transforms.empty() && transforms.size() <= 2 && transforms.front() == enveloped &&
             (transforms.size() == 1 || is_exclusive(transforms.back())),
         "its signature must use the enveloped transform, and besides it only exclusive c14n");
  check_canonicalisation(signed_info);
  check_digest_of(only_child(signed_info, "SignatureMethod"), profile);
  check_digest_of(only_child(reference, "DigestMethod"), profile);
  return reference;
}

std::optional<x509::Certificate> EnvelopedSignature::claimed_signer() const {
  const auto named = signature_.child(signature_space, "KeyInfo")
                         .child(signature_space, "X509Data")
                         .child(signature_space, "X509Certificate");
  try {
    return x509::Certificate::parse_familiar(from_base64(named.text()));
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
