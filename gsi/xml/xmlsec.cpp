#include "gsi/xml/xmlsec.hpp"

#include <xmlsec/errors.h>
#include <xmlsec/openssl/crypto.h>
#include <xmlsec/openssl/evp.h>

#include <algorithm>

#include "gsi/base/openssl.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/signature.hpp"

namespace gaards::xml {
namespace {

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

const Algorithms& algorithms_for(Digest digest) {
  const auto* chosen = std::ranges::find(known_algorithms, digest, &Algorithms::digest);
  ensure(chosen != std::end(known_algorithms), "this digest cannot be used for XML signatures");
  return *chosen;
}

}  // namespace

void start_xmlsec() {
  [[maybe_unused]] static const bool ready = [] {
    ensure(xmlSecInit() == 0 && xmlSecOpenSSLInit() == 0 &&
               xmlSecTransformIdsRegister(context_signature_method()) == 0,
           "cannot start xmlsec");
    xmlSecErrorsSetCallback(
        [](const char*, int, const char*, const char*, const char*, int, const char*) {});
    return true;
  }();
}

SignatureContext signature_context() {
  start_xmlsec();
  SignatureContext context(xmlSecDSigCtxCreate(nullptr));
  ensure(context != nullptr, "out of memory");
  context->flags = XMLSEC_DSIG_FLAGS_IGNORE_MANIFESTS;
  context->enabledReferenceUris = xmlSecTransformUriTypeEmpty | xmlSecTransformUriTypeSameDocument;
  return context;
}

SignatureContext signature_context(const x509::Key& key) {
  auto context = signature_context();
  context->signKey = xmlSecKeyCreate();
  auto* data = xmlSecOpenSSLEvpKeyAdopt(key.get());
  ensure(data != nullptr, "this kind of key cannot be used for XML signatures");
  EVP_PKEY_up_ref(key.get());
  ensure(xmlSecKeySetValue(context->signKey, data) == 0, "out of memory");
  return context;
}

std::string_view digest_method(Digest digest) { return algorithms_for(digest).method; }

std::string_view signature_method(const x509::Key& key, Digest digest) {
  const auto& chosen = algorithms_for(digest);
  return key.kind() == x509::Key::Kind::rsa ? chosen.rsa : chosen.ecdsa;
}

std::string algorithm_of(const Element& element) {
  return element.attribute("Algorithm").value_or("");
}

bool is_exclusive(std::string_view algorithm) {
  return algorithm == exclusive_c14n || algorithm == std::string(exclusive_c14n) + "WithComments";
}

Element only_child(const Element& parent, std::string_view name) {
  const auto found = parent.children(signature_space, name);
  if (found.size() != 1) {
    throw Error("it must have exactly one {} in {}, and has {}", name, parent.name(), found.size());
  }
  return found.front();
}

Digest check_digest_of(const Element& method, const Profile& profile) {
  const auto uri = algorithm_of(method);
  const auto* found = std::ranges::find_if(known_algorithms, [&](const Algorithms& known) {
    return method.name() == "DigestMethod" ? uri == known.method
                                           : uri == known.rsa || uri == known.ecdsa;
  });
  if (found == std::end(known_algorithms))
    throw Error("the algorithm {} is not accepted", quote(uri));
  profile.require_strong(found->digest, "it");
  return found->digest;
}

void check_canonicalisation(const Element& signed_info) {
  const auto method = algorithm_of(only_child(signed_info, "CanonicalizationMethod"));
  ensure(is_exclusive(method) || method == "http://www.w3.org/TR/2001/REC-xml-c14n-20010315",
         "its signature's canonicalisation method is not accepted");
  // Every listed prefix is looked up at every element.
  constexpr std::size_t most_prefixes = 64;
  for (const auto& part : signed_info.descendants()) {
    const auto listed = part.attribute("PrefixList").value_or("");
    if (static_cast<std::size_t>(std::ranges::count(listed, ' ')) >= most_prefixes)
      throw Error("its signature lists more than the limit of {} prefixes", most_prefixes);
  }
}

}  // namespace gaards::xml
