#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <memory>
#include <mutex>

#include "gsi/x509/trust_store.hpp"
#include "gsi/x509/validator.hpp"
#include "services/gts/core.hpp"
#include "services/platform/store/follower.hpp"

namespace gaards::gts {

/// Answers questions about the trusted CAs from memory, as of the latest commit.
class Anchors {
 public:
  explicit Anchors(const Core& core) : core_(core) {}

  std::vector<TrustedAuthority> find(AuthorityFilter filter);
  std::vector<AuthorityPolicy> policies();

  /// Throws CertificateValidationFault with the reason. Unless the filter says otherwise, only
  /// CAs that are trusted and whose lease still runs count.
  void validate(const std::vector<std::string>& chain, AuthorityFilter filter);

  /// The trusted CAs of a level, or of any for an empty one. The same object comes back until
  /// something changes.
  std::shared_ptr<const x509::TrustStore> trust_at(const std::string& level);

  /// The certificates, CRLs and leases that end within these times, soonest first.
  std::vector<Notice> warnings(Duration for_certificates, Duration for_crls);

  // What the server's other services add. Both are set before the first call.
  /// Delivers the current CRLs of this server's own CAs.
  std::function<void()> renew_own_crls;
  /// Why a valid chain of one of those CAs must be refused all the same, or nothing.
  std::function<std::optional<std::string>(const x509::Verdict&)> veto;

 private:
  struct Entry {
    AuthorityRecord record;
    x509::TrustStore::AnchorPtr anchor;
    std::optional<x509::Crl> crl;
  };

  struct Snapshot {
    std::map<std::string, Entry, std::less<>> entries;
    std::map<const x509::Anchor*, const AuthorityRecord*> records;
    x509::TrustStore all;
    Time first_crl_end = Time::max();
  };

  struct Index {
    static constexpr std::string_view prefix = tables::authority_prefix;
    void load(const Reader& reader);
    void apply(const Reader& reader, const std::vector<std::string>& changed_keys);

    std::shared_ptr<const Snapshot> snapshot = std::make_shared<Snapshot>();
  };

  std::shared_ptr<const Snapshot> current();
  std::shared_ptr<const Snapshot> current_with_own_crls();
  bool matches(const AuthorityRecord& record, const AuthorityFilter& filter, Time now) const;

  const Core& core_;
  store::Follower<Index> follower_;
  std::mutex renewing_;
  std::atomic<Time> renewed_at_{Time()};
  std::mutex mutex_;
  std::map<std::string,
           std::pair<std::shared_ptr<const Snapshot>, std::shared_ptr<const x509::TrustStore>>>
      by_level_;
};

}  // namespace gaards::gts
