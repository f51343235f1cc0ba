#include "gsi/xml/detached_signature.hpp"

#include "gsi/xml/xmlsec.hpp"

#include <xmlsec/openssl/crypto.h>

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::xml {
namespace {

constexpr const char* context_method = "http://www.globus.org/2002/04/xmlenc#gssapi-sign";
constexpr std::size_t most_references = 32;

/// What xmlsec is to call for a signature by a context. No exception may pass through it.
struct ContextCalls {
  Element signature;
  const ContextSign* sign = nullptr;
  const ContextVerify* verify = nullptr;

  /// Globus lists inclusive prefixes for SignedInfo and then signs without them, so xmlsec's form
  /// of it will not do.
  std::string signed_info() const { return only_child(signature, "SignedInfo").canonical(true); }
};

ContextCalls& calls_of(xmlSecTransformCtx* steps) {
  return *static_cast<ContextCalls*>(steps->userData);
}

int finish_signed_info(xmlSecTransform* step, int is_last, xmlSecTransformCtx* steps) try {
  const auto& calls = calls_of(steps);
  xmlSecBufferEmpty(&step->inBuf);
  if (is_last == 0 || step->status == xmlSecTransformStatusFinished) return 0;
  step->status = xmlSecTransformStatusFinished;
  if (calls.sign == nullptr) return 0;
  const auto value = (*calls.sign)(calls.signed_info());
  return xmlSecBufferAppend(&step->outBuf, as_bytes(value), static_cast<xmlSecSize>(value.size()));
} catch (const std::exception&) {
  return -1;
}

int judge_signed_info(xmlSecTransform* step, const xmlSecByte* value, xmlSecSize size,
                      xmlSecTransformCtx* steps) try {
  const auto& calls = calls_of(steps);
  const bool valid = (*calls.verify)(calls.signed_info(), as_text(value, size));
  step->status = valid ? xmlSecTransformStatusOk : xmlSecTransformStatusFail;
  return 0;
} catch (const std::exception&) {
  return -1;
}

const xmlSecTransformKlass context_transform{
    .klassSize = sizeof(xmlSecTransformKlass),
    .objSize = sizeof(xmlSecTransform),
    .name = reinterpret_cast<const xmlChar*>("gssapi-sign"),
    .href = reinterpret_cast<const xmlChar*>(context_method),
    .usage = xmlSecTransformUsageSignatureMethod,
    .verify = judge_signed_info,
    .getDataType = xmlSecTransformDefaultGetDataType,
    .pushBin = xmlSecTransformDefaultPushBin,
    .popBin = xmlSecTransformDefaultPopBin,
    .execute = finish_signed_info};

SignatureContext context_calling(ContextCalls& calls) {
  auto context = signature_context();
  context->transformCtx.userData = &calls;
  // xmlsec insists on a key, though this method takes none.
  context->signKey = xmlSecKeyReadMemory(xmlSecOpenSSLKeyDataHmacId, as_bytes("none"), 4);
  ensure(context->signKey != nullptr, "out of memory");
  return context;
}

bool is_verified(const SignatureContext& context, const Element& signature) {
  const bool valid = xmlSecDSigCtxVerify(context.get(), signature.get()) == 0 &&
                     context->status == xmlSecDSigStatusSucceeded;
  ERR_clear_error();
  return valid;
}

/// Makes the element the one that a reference by this id finds.
void register_id(const Element& element, const std::string& id) {
  // The id ends up inside an XPointer expression.
  if (xmlValidateNCName(chars(id), 0) != 0) throw Error("the id {} is malformed", quote(id));
  auto* document = element.get()->doc;
  auto* attribute = xmlHasProp(element.get(), as_bytes("Id"));
  const auto* known = xmlGetID(document, chars(id));
  ensure(attribute != nullptr &&
             (known == nullptr ? xmlAddID(nullptr, document, chars(id), attribute) != nullptr
                               : known == attribute),
         "an id is used twice");
}

}  // namespace

xmlSecTransformId context_signature_method() { return &context_transform; }

std::string detached_template(const Targets& targets, const x509::Key* key, Digest digest,
                              std::string_view key_info) {
  std::string references;
  for (const auto& [id, element] : targets) {
    references += fmt::format(
        R"(<ds:Reference URI="#{}"><ds:Transforms><ds:Transform Algorithm="{}"/></ds:Transforms>)"
        R"(<ds:DigestMethod Algorithm="{}"/><ds:DigestValue/></ds:Reference>)",
        id, exclusive_c14n, digest_method(digest));
  }
  return fmt::format(
      R"(<ds:Signature xmlns:ds="{}"><ds:SignedInfo><ds:CanonicalizationMethod Algorithm="{}"/>)"
      R"(<ds:SignatureMethod Algorithm="{}"/>{}</ds:SignedInfo><ds:SignatureValue/>)"
      R"(<ds:KeyInfo>{}</ds:KeyInfo></ds:Signature>)",
      signature_space, exclusive_c14n,
      key == nullptr ? context_method : signature_method(*key, digest), references, key_info);
}

DetachedSignature::DetachedSignature(Element signature, const Targets& targets,
                                     const Profile& profile)
    : signature_(signature) {
  const auto signed_info = only_child(signature, "SignedInfo");
  ensure(!signature.child(signature_space, "Object"), "its signature may hold no Object");
  check_canonicalisation(signed_info);
  const auto method = only_child(signed_info, "SignatureMethod");
  is_by_context_ = algorithm_of(method) == context_method;
  if (!is_by_context_) digest_ = check_digest_of(method, profile);

  const auto references = signed_info.children(signature_space, "Reference");
  if (references.size() > most_references)
    throw Error("its signature has more than the limit of {} references", most_references);
  for (const auto& reference : references) {
    const auto uri = reference.attribute("URI").value_or("");
    const auto target = uri.starts_with('#') ? targets.find(uri.substr(1)) : targets.end();
    if (target == targets.end() || covers(target->second)) {
      throw Error("its signature names {}, which is repeated or is not the Body or a header",
                  quote(uri));
    }
    const auto transforms = only_child(reference, "Transforms").children();
    ensure(transforms.size() == 1 && is_exclusive(algorithm_of(transforms.front())),
           "its signature must use exclusive c14n, and no other transform");
    digest_ = std::min(digest_, check_digest_of(only_child(reference, "DigestMethod"), profile));
    register_id(target->second, target->first);
    covered_.push_back(target->second);
  }
}

bool DetachedSignature::covers(const Element& element) const {
  return std::ranges::count(covered_, element) > 0;
}

void DetachedSignature::sign(const x509::Key& key) const {
  ensure(xmlSecDSigCtxSign(signature_context(key).get(), signature_.get()) == 0,
         "cannot sign the XML");
}

void DetachedSignature::sign(const ContextSign& context) const {
  ContextCalls calls{.signature = signature_, .sign = &context};
  ensure(is_by_context_ && xmlSecDSigCtxSign(context_calling(calls).get(), signature_.get()) == 0,
         "cannot sign the XML");
}

std::optional<std::string> DetachedSignature::verify(const x509::Key& key) const {
  const auto context = signature_context(key);
  context->flags |= XMLSEC_DSIG_FLAGS_STORE_SIGNATURE;
  if (is_by_context_ || !is_verified(context, signature_)) return std::nullopt;
  auto* signed_info = xmlSecDSigCtxGetPreSignBuffer(context.get());
  return sha256(as_text(xmlSecBufferGetData(signed_info), xmlSecBufferGetSize(signed_info)));
}

bool DetachedSignature::verify(const ContextVerify& context) const {
  ContextCalls calls{.signature = signature_, .verify = &context};
  return is_by_context_ && is_verified(context_calling(calls), signature_);
}

}  // namespace gaards::xml
