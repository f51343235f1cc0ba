#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "gsi/base/function_ref.hpp"
#include "gsi/x509/crl.hpp"
#include "gsi/x509/name_policy.hpp"

namespace gaards::x509 {

/// A trusted CA, and what limits it.
struct Anchor {
  Certificate certificate;
  NamePolicy signing_policy;
  NamePolicy namespaces;

  /// Why nothing under this CA can be judged: a damaged CRL or policy must not pass for none.
  std::string defect;

  /// When trust in it ends, if it is only on lease from a trust service.
  Time lease_end = Time::max();
};

/// Trusted CAs and CRLs, found by name. Several CAs may share one. Copying shares the anchors.
class TrustStore {
 public:
  using AnchorPtr = std::shared_ptr<const Anchor>;

  void add(AnchorPtr anchor);
  void add(const Certificate& authority);
  void add(const Crl& crl);
  void add_all(const TrustStore& other);

  /// Drops the anchors of this name, and their CRLs.
  void erase(const Name& subject);

  const std::vector<AnchorPtr>& anchors_named(const Name& subject) const;
  const std::vector<Crl>& crls_of(const Name& issuer) const;
  void each(FunctionRef<void(const Anchor&)> anchor, FunctionRef<void(const Crl&)> crl) const;
  const std::vector<Crl>& indirect_crls() const { return indirect_crls_; }

 private:
  std::map<std::string, std::vector<AnchorPtr>> anchors_;
  std::map<std::string, std::vector<Crl>> crls_;
  std::vector<Crl> indirect_crls_;
};

}  // namespace gaards::x509
