#include "gsi/x509/pkcs12.hpp"

#include <openssl/provider.h>

#include <algorithm>
#include <span>

#include "gsi/base/bytes.hpp"
#include "gsi/base/openssl.hpp"

// PKCS12_parse of OpenSSL 3.0 refuses a file without a MAC, so the bags are opened one by one.
namespace gaards::x509 {
namespace {

bool read_bags(const STACK_OF(PKCS12_SAFEBAG) * bags, const char* passphrase,
               Pkcs12Content& content) {
  for (int i = 0; i < sk_PKCS12_SAFEBAG_num(bags); ++i) {
    const auto* bag = sk_PKCS12_SAFEBAG_value(bags, i);
    const int kind = PKCS12_SAFEBAG_get_nid(bag);
    if (kind == NID_certBag && PKCS12_SAFEBAG_get_bag_nid(bag) == NID_x509Certificate) {
      content.certificates.emplace_back(
          own(PKCS12_SAFEBAG_get1_cert(bag), "a certificate is damaged"));
    } else if (kind == NID_safeContentsBag) {
      if (!read_bags(PKCS12_SAFEBAG_get0_safes(bag), passphrase, content)) return false;
    } else if ((kind == NID_keyBag || kind == NID_pkcs8ShroudedKeyBag) && !content.key) {
      const Owned<PKCS8_PRIV_KEY_INFO> opened(
          kind == NID_keyBag ? nullptr : PKCS12_decrypt_skey(bag, passphrase, -1));
      const auto* key = kind == NID_keyBag ? PKCS12_SAFEBAG_get0_p8inf(bag) : opened.get();
      if (key == nullptr) return false;
      content.key.emplace(own(EVP_PKCS82PKEY(key), "the private key is damaged"));
    }
  }
  return true;
}

std::optional<Pkcs12Content> open_pkcs12(PKCS12& file, const char* passphrase) {
  if (PKCS12_mac_present(&file) == 1 && PKCS12_verify_mac(&file, passphrase, -1) != 1)
    return std::nullopt;
  const auto parts = own(PKCS12_unpack_authsafes(&file), "the PKCS#12 file is damaged");
  Pkcs12Content content;
  for (int i = 0; i < sk_PKCS7_num(parts.get()); ++i) {
    auto* part = sk_PKCS7_value(parts.get(), i);
    if (part->d.ptr == nullptr) throw Error("the PKCS#12 file is damaged");
    const Owned<STACK_OF(PKCS12_SAFEBAG)> bags(PKCS7_type_is_encrypted(part)
                                                   ? PKCS12_unpack_p7encdata(part, passphrase, -1)
                                                   : PKCS12_unpack_p7data(part));
    if (!bags || !read_bags(bags.get(), passphrase, content)) return std::nullopt;
  }
  return content;
}

}  // namespace

Pkcs12Content read_pkcs12(PKCS12& file, FunctionRef<std::string()> passphrase) {
  allow_legacy_ciphers();
  // Programs differ in whether no passphrase means an empty one.
  auto content = open_pkcs12(file, nullptr);
  if (!content) content = open_pkcs12(file, "");
  if (!content) content = open_pkcs12(file, Secret(passphrase()).reveal().c_str());
  ERR_clear_error();
  if (!content) throw Error("the passphrase does not open this PKCS#12 file");
  std::ranges::stable_partition(content->certificates, [&](const Certificate& each) {
    return content->key && each.public_key() == *content->key;
  });
  return std::move(*content);
}

std::string write_pkcs12(const Chain& chain, const Key& key, const Secret& passphrase) {
  constexpr int iterations = 600'000;  // OWASP's for PBKDF2 with SHA-256.
  const auto issuers = own(sk_X509_new_null(), "cannot write PKCS#12");
  for (const auto& each : std::span(chain).subspan(1))
    sk_X509_push(issuers.get(), X509_dup(each.get()));
  const auto file = own(
      PKCS12_create(passphrase.reveal().c_str(), "Grid credential", key.get(), chain.front().get(),
                    issuers.get(), NID_aes_256_cbc, -1, iterations, iterations, 0),
      "cannot write PKCS#12");
  std::string bytes(std::max(0, i2d_PKCS12(file.get(), nullptr)), '\0');
  auto* out = as_writable_bytes(bytes);
  if (bytes.empty() || i2d_PKCS12(file.get(), &out) <= 0) throw Error("cannot write PKCS#12");
  return bytes;
}

void allow_legacy_ciphers() {
  [[maybe_unused]] static const auto* legacy = [] {
    // It takes its digests from the default provider, but sees that only if it was loaded by name.
    if (OSSL_PROVIDER_available(nullptr, "default") == 1)
      OSSL_PROVIDER_try_load(nullptr, "default", 1);
    return OSSL_PROVIDER_try_load(nullptr, "legacy", 1);
  }();
}

}  // namespace gaards::x509
