#include "gsi/x509/crl.hpp"

#include <mutex>

#include "gsi/base/openssl.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/pem.hpp"

namespace gaards::x509 {
namespace {

template <class T>
Owned<T> crl_extension(const X509_CRL* crl, int nid) {
  return Owned<T>(static_cast<T*>(X509_CRL_get_ext_d2i(crl, nid, nullptr, nullptr)));
}

}  // namespace

struct Crl::Signer {
  std::mutex mutex;
  std::optional<Certificate> known;
};

Crl::Crl(std::shared_ptr<X509_CRL> crl)
    : crl_(std::move(crl)), signer_(std::make_shared<Signer>()) {}

Crl Crl::parse(std::string_view bytes) {
  auto found = Bundle::parse(bytes).crls;
  if (found.size() != 1) throw Error("expected one CRL, and found {}", found.size());
  return found.front();
}

Name Crl::issuer() const { return Name(X509_CRL_get_issuer(get())); }

Time Crl::this_update() const { return time_of(X509_CRL_get0_lastUpdate(get())); }

std::optional<Time> Crl::next_update() const {
  const auto* time = X509_CRL_get0_nextUpdate(get());
  return time == nullptr ? std::nullopt : std::optional(time_of(time));
}

Digest Crl::signature_digest() const {
  const X509_ALGOR* algorithm = nullptr;
  X509_CRL_get0_signature(get(), nullptr, &algorithm);
  int digest = NID_undef;
  int key = NID_undef;
  OBJ_find_sigid_algs(OBJ_obj2nid(algorithm->algorithm), &digest, &key);
  if (key != NID_rsassaPss) return digest_of_nid(digest == NID_undef ? key : digest);
  const Owned<RSA_PSS_PARAMS> pss(static_cast<RSA_PSS_PARAMS*>(
      ASN1_TYPE_unpack_sequence(ASN1_ITEM_rptr(RSA_PSS_PARAMS), algorithm->parameter)));
  if (!pss) return Digest::unknown;
  return pss->hashAlgorithm == nullptr ? Digest::sha1
                                       : digest_of_nid(OBJ_obj2nid(pss->hashAlgorithm->algorithm));
}

int Crl::size() const { return std::max(0, sk_X509_REVOKED_num(X509_CRL_get_REVOKED(get()))); }

bool Crl::lists(const Certificate& certificate) const {
  X509_REVOKED* entry = nullptr;
  return X509_CRL_get0_by_cert(get(), &entry, certificate.get()) == 1;
}

bool Crl::is_issued_by(const Certificate& authority) const {
  const std::lock_guard lock(signer_->mutex);
  if (signer_->known == authority) return true;
  const bool valid = issuer() == authority.subject() &&
                     X509_CRL_verify(get(), X509_get0_pubkey(authority.get())) == 1;
  ERR_clear_error();
  if (valid) signer_->known = authority;
  return valid;
}

bool Crl::is_plain() const {
  return !is_delta() && X509_CRL_get_ext_by_NID(get(), NID_issuing_distribution_point, -1) < 0;
}

bool Crl::is_indirect() const {
  const auto point = crl_extension<ISSUING_DIST_POINT>(get(), NID_issuing_distribution_point);
  return point && point->indirectCRL > 0;
}

bool Crl::is_delta() const { return X509_CRL_get_ext_by_NID(get(), NID_delta_crl, -1) >= 0; }

bool Crl::is_older_than(const Crl& other) const {
  const auto mine = crl_extension<ASN1_INTEGER>(get(), NID_crl_number);
  const auto theirs = crl_extension<ASN1_INTEGER>(other.get(), NID_crl_number);
  const int order = mine && theirs ? ASN1_INTEGER_cmp(mine.get(), theirs.get()) : 0;
  return order == 0 ? this_update() < other.this_update() : order < 0;
}

std::string Crl::der() const { return to_der(i2d_X509_CRL, get()); }

std::string Crl::pem() const { return to_pem("X509 CRL", der()); }

bool Crl::operator==(const Crl& other) const {
  return get() == other.get() || der() == other.der();
}

}  // namespace gaards::x509
