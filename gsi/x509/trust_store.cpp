#include "gsi/x509/trust_store.hpp"

// Both indexes go by the name's hash. A collision only offers OpenSSL a candidate that it rejects.
namespace gaards::x509 {
namespace {

template <class T>
const std::vector<T>& filed_under(const std::map<std::string, std::vector<T>>& index,
                                  const Name& name) {
  static const std::vector<T> none;
  const auto found = index.find(name.hash());
  return found == index.end() ? none : found->second;
}

}  // namespace

void TrustStore::add(AnchorPtr anchor) {
  auto& named = anchors_[anchor->certificate.subject().hash()];
  named.push_back(std::move(anchor));
}

void TrustStore::add(const Certificate& authority) {
  add(std::make_shared<const Anchor>(Anchor{.certificate = authority}));
}

void TrustStore::add(const Crl& crl) {
  crls_[crl.issuer().hash()].push_back(crl);
  if (crl.is_indirect()) indirect_crls_.push_back(crl);
}

void TrustStore::add_all(const TrustStore& other) {
  for (const auto& [hash, anchors] : other.anchors_) {
    anchors_[hash].insert(anchors_[hash].end(), anchors.begin(), anchors.end());
  }
  for (const auto& [hash, crls] : other.crls_) {
    for (const auto& crl : crls) add(crl);
  }
}

void TrustStore::each(FunctionRef<void(const Anchor&)> anchor,
                      FunctionRef<void(const Crl&)> crl) const {
  for (const auto& [name, named] : anchors_) {
    for (const auto& one : named) anchor(*one);
  }
  for (const auto& [name, named] : crls_) {
    for (const auto& one : named) crl(one);
  }
}

void TrustStore::erase(const Name& subject) {
  std::erase_if(anchors_[subject.hash()],
                [&](const auto& anchor) { return anchor->certificate.subject() == subject; });
  std::erase_if(crls_[subject.hash()], [&](const Crl& crl) { return crl.issuer() == subject; });
}

const std::vector<TrustStore::AnchorPtr>& TrustStore::anchors_named(const Name& subject) const {
  return filed_under(anchors_, subject);
}

const std::vector<Crl>& TrustStore::crls_of(const Name& issuer) const {
  return filed_under(crls_, issuer);
}

}  // namespace gaards::x509
