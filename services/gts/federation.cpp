#include "services/gts/federation.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "services/gts/authorities.hpp"
#include "services/gts/levels.hpp"
#include "services/gts/upstreams.hpp"
#include "services/platform/log.hpp"

namespace gaards::gts {
namespace {

/// The folded names in an offer.
struct Listed {
  std::set<std::string> levels;
  std::set<std::string> authorities;
};

/// Takes out of an offer what has only come round a cycle: what we made or passed on ourselves,
/// and what its own maker, which has just answered, no longer lists.
void drop_echoes(Offer& offer, const std::string& self,
                 const std::map<std::string, Listed>& answered) {
  const auto is_echo = [&](const Origin& origin, const std::string& name,
                           std::set<std::string> Listed::*kind) {
    const auto maker = answered.find(origin.authority_gts.value_or(""));
    return origin.authority_gts == self || origin.source_gts == self ||
           (maker != answered.end() && !(maker->second.*kind).contains(fold(name)));
  };
  std::erase_if(offer.levels, [&](const auto& level) {
    return is_echo(level.origin, level.name, &Listed::levels);
  });
  std::erase_if(offer.authorities, [&](const auto& entry) {
    return is_echo(entry.authority.origin, entry.authority.name, &Listed::authorities);
  });
}

/// One upstream's offer, read and checked before the transaction that merges it.
class Merge {
 public:
  Merge(const Core& core, Upstream upstream, Offer offer)
      : core_(core), upstream_(std::move(upstream)), now_(core.clock.now()) {
    for (auto& level : offer.levels) {
      listed_.levels.insert(fold(level.name));
      read_item(level.name, [&] {
        check_level(level);
        levels_.push_back({level.name, level.description, copied(level.origin), now_});
      });
    }
    for (const auto& entry : offer.authorities) {
      const auto& authority = entry.authority;
      if (authority.status != Status::trusted || authority.has_lapsed(now_)) continue;
      listed_.authorities.insert(fold(authority.name));
      read_item(authority.name, [&] {
        auto& record = submissions_.emplace_back(authority, entry.policy, now_).record;
        listed_.authorities.insert(fold(record.name));
        record.origin = copied(authority.origin);
        // A copy lasts no longer than the copy that it was made from, or a cycle would renew it for
        // ever.
        record.expires = now_ + upstream_.time_to_live.value_or(HoursMinutesSeconds{}).total();
        if (authority.expires != Time())
          record.expires = std::min(record.expires, authority.expires);
      });
    }
  }

  std::vector<Notice> commit(Transaction& txn) const {
    if (!tables::upstreams.has(txn, upstream_.url)) return {};
    auto notices = unreadable_;
    for (const auto& level : levels_) merge_level(txn, level);
    for (const auto& submission : submissions_)
      try_item(submission.record.name, notices, [&] { merge_authority(txn, submission); });
    for (const auto& record : tables::authorities.all(txn)) {
      if (record.origin.source_gts != upstream_.url ||
          listed_.authorities.contains(fold(record.name)))
        continue;
      drop_authority(core_, txn, record.name, upstream_.url, "Its source no longer trusts it.");
    }
    for (const auto& level : tables::levels.all(txn)) {
      if (level.origin.source_gts == upstream_.url && !listed_.levels.contains(fold(level.name)))
        drop_level(core_, txn, level, upstream_.url);
    }
    notices.push_back(
        {"synchronised", upstream_.url, now_,
         fmt::format("It offers {} CAs and {} levels.", submissions_.size(), levels_.size())});
    return notices;
  }

 private:
  /// A record that breaks a rule is skipped. A failure of the store is no such thing, and passes.
  void try_item(const std::string& name, std::vector<Notice>& notices,
                const std::function<void()>& step) const {
    try {
      step();
    } catch (const Fault& problem) {
      notices.push_back({"failed", name, now_,
                         fmt::format("Skipped from {}: {}", upstream_.url, problem.what())});
    }
  }

  void read_item(const std::string& name, const std::function<void()>& step) {
    try_item(name, unreadable_,
             [&] { or_fault(illegal_trusted_authority, "it cannot be read", step); });
  }

  Origin copied(const Origin& origin) const {
    return {false, origin.authority_gts.value_or(upstream_.url), upstream_.url};
  }

  bool may_overwrite(const Reader& reader, const Origin& stored) const {
    if (is_local(stored)) return false;
    const auto holder = tables::upstreams.find(reader, stored.source_gts.value_or(""));
    return !holder || holder->priority >= tables::upstreams.get(reader, upstream_.url).priority;
  }

  void merge_level(Transaction& txn, const TrustLevel& level) const {
    const auto stored = tables::levels.find(txn, fold(level.name));
    if (stored && (!may_overwrite(txn, stored->origin) ||
                   (stored->description == level.description && stored->origin == level.origin)))
      return;
    tables::levels.put(txn, level, fold(level.name));
    core_.trail.record(txn, {stored ? "TrustLevelUpdated" : "TrustLevelAdded", level.name,
                             upstream_.url, level.description});
  }

  void merge_authority(Transaction& txn, const Submission& submission) const {
    auto record = submission.record;
    const auto key = fold(record.name);
    auto stored = tables::authorities.find(txn, key);
    if (stored && !may_overwrite(txn, stored->origin)) return;
    record.levels = or_fault(illegal_trusted_authority, "it cannot be stored",
                             [&] { return known_levels(txn, record.levels); });

    const bool drops_crl = stored &&
                           (!submission.crl || stored->certificate != record.certificate) &&
                           tables::crls.has(txn, key);
    if (drops_crl) tables::crls.erase(txn, key);
    const bool new_crl =
        submission.crl && store_crl(txn, record.name, *submission.crl) == CrlChange::replaced;
    tables::authorities.put(txn, record, key);

    if (stored)
      std::tie(stored->expires, stored->last_updated) =
          std::tie(record.expires, record.last_updated);
    if (stored != record) {
      core_.trail.record(txn, {stored ? "TrustedAuthorityUpdated" : "TrustedAuthorityAdded",
                               record.name, upstream_.url, "Copied."});
    }
    if (stored && (new_crl || drops_crl)) {
      core_.trail.record(txn, {"CRLUpdated", record.name, upstream_.url,
                               new_crl ? "Copied." : "Its source has none."});
    }
  }

  const Core& core_;
  Upstream upstream_;
  Time now_;
  std::vector<TrustLevel> levels_;
  std::vector<Submission> submissions_;
  Listed listed_;
  std::vector<Notice> unreadable_;
};

}  // namespace

Offer fetch_offer(const Upstream& upstream, ClientSecurity security) {
  security.credential.reset();
  security.server_identity =
      upstream.perform_authorization ? upstream.identity.value_or(GridIdentity()) : GridIdentity();
  Client client(upstream.url, std::move(security));
  auto levels = client.trust_levels();
  return {client.url(), std::move(levels),
          client.fetch_authorities({{.lifetime = Lifetime::valid, .status = Status::trusted}})};
}

std::vector<Notice> Federation::failures() const {
  const auto followed = all_upstreams(core_);
  const std::lock_guard lock(failures_mutex_);
  auto failed = failures_;
  std::erase_if(failed, [&](const Notice& each) {
    return std::ranges::count(followed, each.name, &Upstream::url) == 0;
  });
  return failed;
}

std::vector<Notice> Federation::run_round() {
  const std::lock_guard lock(mutex_);
  std::vector<Notice> notices;
  std::vector<std::pair<Upstream, Offer>> offers;
  std::map<std::string, Listed> answered;
  for (const auto& upstream : all_upstreams(core_)) {
    try {
      const auto& offer = offers.emplace_back(upstream, fetch_(upstream)).second;
      auto& listed = answered[offer.url];
      for (const auto& level : offer.levels) listed.levels.insert(fold(level.name));
      for (const auto& entry : offer.authorities)
        listed.authorities.insert(fold(entry.authority.name));
    } catch (const Error& error) {
      notices.push_back({"failed", upstream.url, core_.clock.now(), error.what()});
    }
  }
  {
    const std::lock_guard noting(failures_mutex_);
    failures_ = notices;
  }
  for (auto& [upstream, offer] : offers) {
    drop_echoes(offer, core_.settings.url, answered);
    const Merge merge(core_, upstream, std::move(offer));
    const auto merged = core_.store.write([&](Transaction& txn) { return merge.commit(txn); });
    notices.insert(notices.end(), merged.begin(), merged.end());
  }
  for (const auto& notice : notices) {
    log::write(notice.kind == "failed" ? log::Level::warning : log::Level::debug,
               "federation: {}: {}", notice.name, notice.detail);
  }
  return notices;
}

}  // namespace gaards::gts
