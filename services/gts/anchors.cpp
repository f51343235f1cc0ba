#include "services/gts/anchors.hpp"

#include <algorithm>

#include "gsi/x509/bundle.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "gsi/x509/validator.hpp"
#include "services/gts/authorities.hpp"
#include "services/platform/log.hpp"

namespace gaards::gts {
namespace {

void respell_names(AuthorityFilter& filter) {
  for (auto* name : {&filter.name, &filter.certificate_dn}) {
    if (*name) *name = x509::usual_comma_form(**name);
  }
}

x509::Chain read_chain(const std::vector<std::string>& texts) {
  constexpr std::size_t largest_certificate = 64 << 10;
  if (texts.size() > x509::longest_chain)
    throw Error("it has more certificates than the limit of {}", x509::longest_chain);
  x509::Chain chain;
  for (const auto& text : texts) {
    chain.push_back(in_context(fmt::format("entry {}", chain.size() + 1), [&] {
      if (text.size() > largest_certificate)
        throw Error("it is larger than the limit of {} bytes", largest_certificate);
      return x509::Certificate::parse(text);
    }));
  }
  return chain;
}

}  // namespace

void Anchors::Index::load(const Reader& reader) {
  std::vector<std::string> keys;
  reader.scan(prefix, "", [&](std::string_view key, auto /*value*/) {
    keys.emplace_back(key);
    return true;
  });
  apply(reader, keys);
}

// A lease is renewed every round, so what did not change is not parsed again.
void Anchors::Index::apply(const Reader& reader, const std::vector<std::string>& changed_keys) {
  auto next = std::make_shared<Snapshot>(Snapshot{.entries = snapshot->entries});
  for (const auto& key : changed_keys) {
    if (!tables::authorities.owns(key)) continue;
    const std::string name(tables::authorities.part(key, 0));
    const auto record = tables::authorities.at_key(reader, key);
    if (!record) {
      next->entries.erase(name);
      continue;
    }
    auto& entry = next->entries[name];
    const bool is_known = entry.anchor && entry.record.certificate == record->certificate &&
                          entry.record.policy == record->policy;
    auto anchor = is_known
                      ? *entry.anchor
                      : x509::make_anchor(x509::Certificate::parse(record->certificate),
                                          record->policy.signing_policy, record->policy.namespaces);
    anchor.lease_end = record->expires == Time() ? Time::max() : record->expires;
    entry.anchor = std::make_shared<const x509::Anchor>(std::move(anchor));
    entry.record = *record;
  }
  for (const auto& key : changed_keys) {
    const auto entry = tables::crls.owns(key) ? next->entries.find(tables::crls.part(key, 0))
                                              : next->entries.end();
    if (entry == next->entries.end()) continue;
    const auto text = tables::crls.at_key(reader, key);
    entry->second.crl = text ? std::optional(x509::Crl::parse(*text)) : std::nullopt;
  }
  for (const auto& [name, entry] : next->entries) {
    next->records[entry.anchor.get()] = &entry.record;
    next->all.add(entry.anchor);
    if (!entry.crl) continue;
    next->all.add(*entry.crl);
    next->first_crl_end =
        std::min(next->first_crl_end, entry.crl->next_update().value_or(Time::max()));
  }
  snapshot = std::move(next);
}

std::shared_ptr<const Anchors::Snapshot> Anchors::current() {
  return core_.store.read([&](const Reader& reader) {
    return follower_.with(reader, [](const Index& index) { return index.snapshot; });
  });
}

// A job renews our own CRLs in good time, unless the clock jumps or the machine sleeps.
std::shared_ptr<const Anchors::Snapshot> Anchors::current_with_own_crls() {
  const auto now = core_.clock.now();
  const auto is_recent = [&] {
    return std::chrono::abs(now - renewed_at_.load()) < std::chrono::minutes(1);
  };
  const bool was_recent = is_recent();  // Read first, so that the snapshot has what was renewed.
  auto snapshot = current();
  if (now < snapshot->first_crl_end || was_recent || !renew_own_crls) return snapshot;
  may_wait();
  const std::lock_guard lock(renewing_);
  try {
    if (!is_recent()) renew_own_crls();
  } catch (const Error& error) {
    log::write(log::Level::error, "cannot renew this server's CRLs: {}", error.what());
  }
  renewed_at_ = now;
  return current();
}

bool Anchors::matches(const AuthorityRecord& record, const AuthorityFilter& filter,
                      Time now) const {
  const auto names_it = [&](const std::optional<std::string>& name) {
    return !name || fold(*name) == fold(record.name);
  };
  const auto has_level = [&](const std::string& level) {
    return std::ranges::count(record.levels, fold(level), fold) > 0;
  };
  const auto agrees = [](const auto& wanted, const auto& value) {
    return !wanted || wanted == value;
  };
  const auto origin = core_.shown(record.origin);
  const auto lifetime =
      record.expires != Time() && record.expires <= now ? Lifetime::expired : Lifetime::valid;
  return names_it(filter.name) && names_it(filter.certificate_dn) &&
         std::ranges::all_of(filter.levels, has_level) && agrees(filter.lifetime, lifetime) &&
         agrees(filter.status, record.status) &&
         agrees(filter.origin.is_authority, origin.is_authority) &&
         agrees(filter.origin.authority_gts, origin.authority_gts) &&
         agrees(filter.origin.source_gts, origin.source_gts);
}

std::vector<TrustedAuthority> Anchors::find(AuthorityFilter filter) {
  respell_names(filter);
  const auto snapshot = current_with_own_crls();
  const auto now = core_.clock.now();
  std::vector<TrustedAuthority> found;
  for (const auto& [name, entry] : snapshot->entries) {
    if (!matches(entry.record, filter, now)) continue;
    found.push_back(shown_authority(core_, entry.record,
                                    entry.crl ? std::optional(entry.crl->pem()) : std::nullopt));
  }
  return found;
}

std::vector<AuthorityPolicy> Anchors::policies() {
  const auto snapshot = current();
  std::vector<AuthorityPolicy> listed;
  for (const auto& [name, entry] : snapshot->entries)
    listed.emplace_back(entry.record.policy).name = entry.record.name;
  return listed;
}

void Anchors::validate(const std::vector<std::string>& chain, AuthorityFilter filter) {
  constexpr std::string_view refused = "The chain is not valid";
  const auto certificates = or_fault(validation_failed, refused, [&] { return read_chain(chain); });
  filter.status = filter.status.value_or(Status::trusted);
  filter.lifetime = filter.lifetime.value_or(Lifetime::valid);
  respell_names(filter);
  const auto snapshot = current_with_own_crls();
  const auto now = core_.clock.now();
  const auto admits = [&](const x509::Anchor& anchor) {
    return matches(*snapshot->records.at(&anchor), filter, now);
  };
  const auto verdict = x509::validate(certificates, snapshot->all,
                                      {.now = now, .profile = core_.profile, .admits = admits});
  if (!verdict.valid) throw Fault(validation_failed, "{}: {}", refused, verdict.reason);
  if (const auto objection = veto ? veto(verdict) : std::nullopt)
    throw Fault(validation_failed, "{}: {}", refused, *objection);
}

std::shared_ptr<const x509::TrustStore> Anchors::trust_at(const std::string& level) {
  const auto snapshot = current();
  const std::lock_guard lock(mutex_);
  auto& [made_from, trust] = by_level_[level];
  if (made_from == snapshot) return trust;
  AuthorityFilter filter{.status = Status::trusted};
  if (!level.empty()) filter.levels = {level};
  auto chosen = std::make_shared<x509::TrustStore>();
  for (const auto& [name, entry] : snapshot->entries) {
    if (!matches(entry.record, filter, Time())) continue;
    chosen->add(entry.anchor);
    if (entry.crl) chosen->add(*entry.crl);
  }
  made_from = snapshot;
  return trust = std::move(chosen);
}

std::vector<Notice> Anchors::warnings(Duration for_certificates, Duration for_crls) {
  const auto snapshot = current();
  const auto now = core_.clock.now();
  std::vector<Notice> notices;
  for (const auto& [key, entry] : snapshot->entries) {
    const auto& record = entry.record;
    const auto note = [&](const char* kind, std::string_view what, std::optional<Time> end,
                          Duration within) {
      if (record.status != Status::trusted || !end || *end > now + within) return;
      notices.push_back(
          {kind, record.name, *end,
           fmt::format("Its {} {}.", what, *end <= now ? "has lapsed" : "is about to lapse")});
    };
    note("ca", "certificate", entry.anchor->certificate.not_after(), for_certificates);
    if (entry.crl) note("crl", "CRL", entry.crl->next_update(), for_crls);
    // A lease is always about to end. It is news only when a round has been missed.
    if (now > record.last_updated + 2 * core_.settings.sync_interval)
      note("lease", "lease", entry.anchor->lease_end, for_crls);
  }
  std::ranges::stable_sort(notices, {}, &Notice::time);
  return notices;
}

}  // namespace gaards::gts
