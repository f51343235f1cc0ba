#include "gsi/x509/bundle.hpp"

#include <openssl/provider.h>

#include <algorithm>

#include "gsi/base/files.hpp"
#include "gsi/base/openssl.hpp"
#include "gsi/x509/pem.hpp"
#include "gsi/x509/pkcs12.hpp"

namespace gaards::x509 {
namespace {

class BundleReader {
 public:
  BundleReader(const Passphrase& passphrase, bool with_keys)
      : ask_(passphrase), with_keys_(with_keys) {}

  Bundle read(std::string_view bytes) {
    for (const auto& block : read_blocks(bytes)) add(block);
    return std::move(bundle_);
  }

 private:
  void add(const Block& block) {
    const auto& label = block.label;
    if (label.empty()) {
      if (!add_certificate(block) && !add_crl(block) && !add_pkcs7(block) && !add_pkcs12(block) &&
          with_keys_) {
        add_key(block);
      }
    } else if (label.ends_with("CERTIFICATE")) {
      ensure(add_certificate(block), "a certificate is damaged");
    } else if (label.ends_with("CRL")) {
      ensure(add_crl(block), "a CRL is damaged");
    } else if (label == "PKCS7" || label == "CMS" || label == "PKCS #7 SIGNED DATA") {
      ensure(add_pkcs7(block), "a PKCS#7 bundle is damaged");
    } else if (label.ends_with("PRIVATE KEY") && with_keys_) {
      add_key(block);
    }
  }

  bool add_certificate(const Block& block) {
    const bool may_have_settings = block.label.empty() || block.label.starts_with("TRUSTED");
    if (auto found = try_der(may_have_settings ? d2i_X509_AUX : d2i_X509, block.der)) {
      bundle_.certificates.emplace_back(std::move(found));
      return true;
    }
    const auto sequence = try_der(d2i_NETSCAPE_CERT_SEQUENCE, block.der);
    if (!sequence || OBJ_obj2nid(sequence->type) != NID_netscape_cert_sequence) return false;
    add_all(sequence->certs);
    return true;
  }

  bool add_crl(const Block& block) {
    auto found = try_der(d2i_X509_CRL, block.der);
    if (!found) return false;
    // The first look-up would sort the entries, by when other threads may be reading them.
    sk_X509_REVOKED_sort(X509_CRL_get_REVOKED(found.get()));
    bundle_.crls.emplace_back(std::move(found));
    return true;
  }

  void add_all(const STACK_OF(X509) * certificates) {
    for (int i = 0; i < sk_X509_num(certificates); ++i) {
      bundle_.certificates.push_back(Certificate::share(sk_X509_value(certificates, i)));
    }
  }

  bool add_pkcs7(const Block& block) {
    const auto found = try_der(d2i_PKCS7, block.der);
    if (!found || !PKCS7_type_is_signed(found.get()) || found->d.sign == nullptr) return false;
    add_all(found->d.sign->cert);
    for (int i = 0; i < sk_X509_CRL_num(found->d.sign->crl); ++i)
      add_crl({"", "", to_der(i2d_X509_CRL, sk_X509_CRL_value(found->d.sign->crl, i))});
    return true;
  }

  bool add_pkcs12(const Block& block) {
    const auto found = ask_ ? try_der(d2i_PKCS12, block.der) : nullptr;
    if (!found) return false;
    auto content = read_pkcs12(*found, [this] { return passphrase(); });
    if (content.key) bundle_.keys.push_back(std::move(*content.key));
    std::ranges::move(content.certificates, std::back_inserter(bundle_.certificates));
    return true;
  }

  void add_key(const Block& block) {
    const bool encrypted = block.label.starts_with("ENCRYPTED") || !block.headers.empty();
    auto key = encrypted ? nullptr : decode_key(block, "");
    if (!key && (encrypted || block.label.empty())) {
      allow_legacy_ciphers();
      key = decode_key(block, passphrase());
      ensure(key != nullptr, "the passphrase does not open the private key");
    }
    ensure(key != nullptr, "the private key is damaged");
    bundle_.keys.emplace_back(std::move(key));
  }

  static Owned<EVP_PKEY> decode_key(const Block& block, const std::string& passphrase) {
    auto input = block.label.empty() ? block.der : to_pem(block.label, block.der);
    if (!block.headers.empty()) input.insert(input.find('\n') + 1, block.headers + "\n");
    const Secret wiped(std::move(input));
    EVP_PKEY* key = nullptr;
    const auto decoder = own(OSSL_DECODER_CTX_new_for_pkey(&key, nullptr, nullptr, nullptr,
                                                           EVP_PKEY_KEYPAIR, nullptr, nullptr));
    OSSL_DECODER_CTX_set_passphrase(decoder.get(), as_bytes(passphrase), passphrase.size());
    const auto* next = as_bytes(wiped.reveal());
    auto size = wiped.reveal().size();
    OSSL_DECODER_from_data(decoder.get(), &next, &size);
    ERR_clear_error();
    return Owned<EVP_PKEY>(key);
  }

  const std::string& passphrase() {
    if (!ask_) throw Error("the private key is encrypted, and no passphrase was given");
    if (answer_.empty()) answer_ = ask_();
    return answer_.reveal();
  }

  const Passphrase& ask_;
  bool with_keys_;
  Secret answer_;
  Bundle bundle_;
};

bool names_as_issuer(const Certificate& certificate, const Certificate& issuer) {
  return certificate != issuer && !certificate.is_self_signed() &&
         certificate.issuer() == issuer.subject();
}

}  // namespace

Bundle Bundle::parse(std::string_view bytes, const Passphrase& passphrase) {
  return BundleReader(passphrase, false).read(bytes);
}

Bundle Bundle::parse_with_keys(std::string_view bytes, const Passphrase& passphrase) {
  return BundleReader(passphrase, true).read(bytes);
}

Bundle Bundle::read(const std::string& path, const Passphrase& passphrase) {
  const Secret bytes(read_file(path));
  return in_context(path, [&] { return parse(bytes.reveal(), passphrase); });
}

Chain leaf_first(std::vector<Certificate> certificates) {
  const auto issued_none = [&](const Certificate& candidate) {
    return std::ranges::none_of(
        certificates, [&](const auto& other) { return names_as_issuer(other, candidate); });
  };
  // Where several issued none, an end entity goes before a CA. A file that starts with a CA is
  // in the order root first, and so has its leaf last.
  auto next = certificates.end();
  const bool is_root_first = !certificates.empty() && certificates.front().is_ca();
  for (auto at = certificates.begin(); at != certificates.end(); ++at) {
    if (!issued_none(*at)) continue;
    if (next == certificates.end() || (!at->is_ca() && (next->is_ca() || is_root_first))) next = at;
  }
  for (auto place = certificates.begin(); next != certificates.end(); ++place) {
    std::rotate(place, next, next + 1);
    next = std::find_if(place + 1, certificates.end(),
                        [&](const auto& other) { return names_as_issuer(*place, other); });
  }
  return certificates;
}

std::vector<Certificate> leaves_of(const std::vector<Certificate>& certificates) {
  constexpr std::size_t most = 100;
  if (certificates.size() > most)
    throw Error("there are more certificates than the limit of {}", most);
  std::vector<Certificate> leaves;
  for (const auto& each : certificates) {
    const auto is_issued = [&](const Certificate& other) {
      return other.issuer() == each.subject() && !(other.public_key() == each.public_key()) &&
             other.is_signed_by(each);
    };
    if (std::ranges::none_of(certificates, is_issued) && std::ranges::count(leaves, each) == 0)
      leaves.push_back(each);
  }
  if (leaves.empty()) throw Error("no certificate was found");
  return leaves;
}

}  // namespace gaards::x509
