#include "services/core/identity/hosts.hpp"

#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/core/identity/signing.hpp"

namespace gaards::identity {
namespace {

bool is_closed(HostStatus status) {
  return status == HostStatus::rejected || status == HostStatus::compromised;
}

void save_host(const Core& core, Transaction& txn, const HostRecord& host, std::string_view event,
               const std::string& reporter, const std::string& message) {
  tables::hosts.put(txn, host, host.id);
  tables::hosts_of.put(txn, host.id, host.owner, host.id);
  if (host.status == HostStatus::compromised) {
    tables::compromised_keys.put(txn, true, x509::Key::parse_public(host.public_key).fingerprint());
  }
  reconcile_host(core, txn, host);
  core.federation_audit.record(
      txn, {event, std::to_string(host.id), reporter, fmt::format("{}: {}", host.host, message)});
}

std::optional<HostRecord> latest_record_of(const Reader& reader, const std::string& bare_name) {
  const auto id = tables::host_names.find(reader, bare_name);
  return id ? std::optional(tables::hosts.get(reader, *id)) : std::nullopt;
}

HostRecord open_record(const Core& core, Transaction& txn, const std::string& name,
                       const x509::Key& key, const GridIdentity& owner,
                       const std::string& reporter) {
  HostRecord host;
  host.id = tables::host_ids.next(txn);
  host.host = name;
  host.owner = owner;
  host.public_key = key.public_pem();
  tables::host_names.put(txn, host.id, bare_host(name));
  save_host(core, txn, host, "HostCertificateRequested", reporter, "requested.");
  return host;
}

void sign_host(const Core& core, Transaction& txn, HostRecord& host, const std::string& reporter) {
  const auto key = x509::Key::parse_public(host.public_key);
  or_fault(invalid_host_certificate, "The host needs a new request, with a new key",
           [&] { core.installation.profile.require_strong(key, "its record"); });
  if (tables::compromised_keys.has(txn, key.fingerprint())) {
    throw Fault(invalid_host_certificate,
                "The host's key was reported compromised. It needs a new request.");
  }
  const auto subject = host_subject(core.installation.prefix(), host.host);
  const auto made = sign_certificate(core, txn,
                                     {.purpose = x509::Purpose::host,
                                      .subject = subject,
                                      .key = key,
                                      .not_after = core.clock.now() + core.settings.host_lifetime,
                                      .host = bare_host(host.host)});
  const auto former = std::exchange(host.issued, made.issued);
  if (former) revoke(core, txn, *former);
  if (const auto twin = std::exchange(host.twin, std::nullopt)) revoke(core, txn, *twin);
  host.status = HostStatus::active;
  host.serial = made.issued.serial;
  host.subject = subject.comma_form();
  host.certificate = made.certificate.pem();
  tables::identities.put(txn, {0, host.host}, fold(subject.slash_form()));
  save_host(core, txn, host, former ? "HostCertificateRenewed" : "HostCertificateApproved",
            reporter, fmt::format("issued the certificate {}.", host.serial));
}

HostRecord changeable_host(const Reader& reader, std::int64_t id) {
  auto host = tables::hosts.find(reader, id);
  if (!host) throw Fault(invalid_host_certificate, "There is no host record {}.", id);
  if (host->owner.str() == system_reporter) {
    throw Fault(invalid_host_certificate,
                "This is the server's own certificate. Replace it with: gaardsd renew-host");
  }
  return *host;
}

void require_status(const HostRecord& host, HostStatus wanted, std::string_view action) {
  if (host.status == wanted) return;
  throw Fault(invalid_host_certificate, "The host is {}, and must be {} to be {}.",
              name_of(host.status), name_of(wanted), action);
}

void check_host_transition(HostStatus from, HostStatus to) {
  if (from == to ||
      (from == HostStatus::pending ? to == HostStatus::rejected : to != HostStatus::pending))
    return;
  throw Fault(invalid_host_certificate, "A host cannot be set from {} to {}.{}", name_of(from),
              name_of(to), to == HostStatus::active ? " Approve it instead." : "");
}

}  // namespace

HostRecord Hosts::request(const Caller& caller, const HostRequest& request) const {
  core_.require(caller, rule("requestHostCertificate"));
  const auto bare = or_fault(invalid_host_request, "The host name is refused",
                             [&] { return bare_host(request.host); });
  const auto key = acceptable_key(core_, request.public_key, invalid_host_request);
  return core_.write(
      caller, rule("requestHostCertificate"), [&](Transaction& txn, const Actor& actor) {
        const auto earlier = latest_record_of(txn, bare);
        if (earlier && !is_closed(earlier->status)) {
          throw Fault(invalid_host_request, "{} already has a record that is {}.", quote(bare),
                      name_of(earlier->status));
        }
        auto host = open_record(core_, txn, request.host, key, caller.identity, actor.reporter);
        // A name that has been used may carry rights, so it always takes an administrator.
        if (core_.settings.host_approval == Approval::automatic && !earlier)
          sign_host(core_, txn, host, std::string(system_reporter));
        return host;
      });
}

HostRecord Hosts::approve(const Caller& caller, std::int64_t id) const {
  return core_.write(caller, rule("approveHostCertificate"),
                     [&](Transaction& txn, const Actor& actor) {
                       auto host = changeable_host(txn, id);
                       require_status(host, HostStatus::pending, "approved");
                       sign_host(core_, txn, host, actor.reporter);
                       return host;
                     });
}

HostRecord Hosts::renew(const Caller& caller, std::int64_t id) const {
  return core_.write(
      caller, rule("renewHostCertificate"), [&](Transaction& txn, const Actor& actor) {
        const bool owners_may = core_.settings.host_renewal == Entrusted::owner;
        if (!federation_admins.has(txn, caller.identity) &&
            !(owners_may && tables::hosts_of.has(txn, caller.identity, id))) {
          throw Fault(permission_denied, "Only an administrator {}may renew a host certificate.",
                      owners_may ? "or its owner " : "");
        }
        auto host = changeable_host(txn, id);
        require_status(host, HostStatus::active, "renewed");
        sign_host(core_, txn, host, actor.reporter);
        return host;
      });
}

void Hosts::update(const Caller& caller, const HostUpdate& update) const {
  core_.write(
      caller, rule("updateHostCertificateRecord"), [&](Transaction& txn, const Actor& actor) {
        auto host = changeable_host(txn, update.id);
        if (is_closed(host.status))
          throw Fault(invalid_host_certificate, "A host that is {} cannot be changed.",
                      name_of(host.status));
        check_host_transition(host.status, update.status.value_or(host.status));
        Changes changes;
        changes.choice("status", host.status, update.status);
        if (update.owner && !update.owner->empty() && update.owner != host.owner) {
          if (const auto objection = core_.standing(txn, *update.owner).objection_to_role()) {
            throw Fault(invalid_host_certificate, "The new owner must be an active grid user. {}",
                        *objection);
          }
          tables::hosts_of.erase(txn, host.owner, host.id);
          host.owner = *update.owner;
          changes.note("owner to " + host.owner.str());
        }
        save_host(core_, txn, host, "HostCertificateUpdated", actor.reporter, changes.summary());
      });
}

std::vector<HostRecord> Hosts::owned(const Caller& caller) const {
  return core_.read(
      caller, rule("getOwnedHostCertificates"),
      [&](const Reader& reader, const Actor&) { return hosts_owned_by(reader, caller.identity); });
}

std::vector<HostRecord> Hosts::find(const Caller& caller, const HostFilter& filter) const {
  const auto now = core_.clock.now();
  return core_.read(caller, rule("findHostCertificates"), [&](const Reader& reader, const Actor&) {
    return tables::hosts.select(reader, [&](const HostRecord& host) {
      return filter.id.value_or(host.id) == host.id &&
             filter.serial.value_or(host.serial) == host.serial &&
             filter.status.value_or(host.status) == host.status &&
             (!filter.is_expired ||
              (host.issued && filter.is_expired == (host.issued->not_after <= now))) &&
             matches_like(host.host, filter.host.value_or("")) &&
             matches_like(host.subject, filter.subject.value_or("")) &&
             matches_like(host.owner.str(), filter.owner.value_or(""));
    });
  });
}

std::vector<HostSummary> Hosts::search(const Caller& caller, const HostSummary& criteria) const {
  return core_.read(caller, rule("hostSearch"), [&](const Reader& reader, const Actor&) {
    std::vector<HostSummary> found;
    for (const auto& host : tables::hosts.select(reader, [&](const HostRecord& h) {
           return h.status == HostStatus::active && matches_like(h.host, criteria.host) &&
                  matches_like(h.subject, criteria.subject) &&
                  matches_like(h.owner.str(), criteria.owner.str());
         })) {
      const auto identity = x509::Name::parse(host.subject).identity();
      if (!matches_like(identity.str(), criteria.identity.str()) ||
          ledger().listing(reader, host.serial) != ca::Listing::none)
        continue;
      const auto owner = core_.account_of(reader, host.owner).value_or(GridAccount{});
      found.push_back({identity, host.host, host.subject, host.owner, owner.first_name,
                       owner.last_name, owner.email});
    }
    return found;
  });
}

x509::Certificate certify_server(const Core& core, Transaction& txn, const std::string& host,
                                 const x509::Key& key) {
  const std::string system(system_reporter);
  auto record = latest_record_of(txn, bare_host(host));
  if (record && !is_closed(record->status) && record->owner.str() != system) {
    throw Error("the host name {} belongs to {}", host, record->owner.str());
  }
  if (!record || is_closed(record->status))
    record = open_record(core, txn, host, key, GridIdentity(system), system);
  record->public_key = key.public_pem();
  sign_host(core, txn, *record, system);
  return x509::Certificate::parse(record->certificate.value_or(""));
}

x509::Certificate certify_server_twin(const Core& core, Transaction& txn, const std::string& host,
                                      const x509::Key& key) {
  auto record = latest_record_of(txn, bare_host(host)).value();
  const auto made =
      sign_certificate(core, txn,
                       {.purpose = x509::Purpose::host,
                        .subject = host_subject(core.installation.prefix(), record.host),
                        .key = key,
                        .not_after = record.issued.value().not_after,
                        .host = bare_host(record.host)},
                       Digest::sha256);
  record.twin = made.issued;
  tables::hosts.put(txn, record, record.id);
  return made.certificate;
}

std::optional<GridIdentity> revoke_host_certificate(const Core& core, Transaction& txn,
                                                    std::int64_t serial,
                                                    const std::string& reporter) {
  auto found = tables::hosts.select(
      txn, [&](const HostRecord& host) { return host.issued && host.serial == serial; });
  if (found.empty()) return std::nullopt;
  auto& host = found.front();
  revoke(core, txn, *host.issued);
  if (host.owner.str() != system_reporter && !is_closed(host.status)) {
    host.status = HostStatus::compromised;
    save_host(core, txn, host, "HostCertificateUpdated", reporter, "Compromised.");
  }
  return x509::Name::parse(host.subject).identity();
}

void abandon_hosts(const Core& core, Transaction& txn, const GridIdentity& owner,
                   const std::string& reporter) {
  for (const auto id : tables::hosts_of.all(txn, owner)) {
    auto host = tables::hosts.get(txn, id);
    if (is_closed(host.status)) continue;
    host.status =
        host.status == HostStatus::pending ? HostStatus::rejected : HostStatus::compromised;
    save_host(core, txn, host, "HostCertificateUpdated", reporter,
              fmt::format("{}, as its owner was removed.", name_of(host.status)));
  }
}

}  // namespace gaards::identity
