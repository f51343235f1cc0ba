// The Grid Trust Service's levels, CAs, permissions and upstream services.

#include "model/common/url.hpp"
#include "services/gts/levels.hpp"
#include "services/gts/permissions.hpp"
#include "services/gts/submission.hpp"
#include "services/gts/upstreams.hpp"
#include "services/migration/parts.hpp"

namespace gaards::migration {
namespace {

using store::Transaction;

bool is_true(const Row& row, std::string_view column) {
  return lower_ascii(row.text(column)) == "true";
}

gts::Origin origin_in(const Row& row) {
  if (is_true(row, "is_authority")) return gts::made_here();
  return {false, row.text("authority_gts"), row.text("source_gts")};
}

class TrustRecords {
 public:
  TrustRecords(Report& report, const gts::Core& core) : report_(report), core_(core) {}

  void carry_level(Transaction& txn, const Row& row) const {
    const gts::TrustLevel level{row.text("name"), row.text("description"), origin_in(row),
                                row.time("last_updated")};
    gts::check_level(level);
    gts::tables::levels.put(txn, level, fold(level.name));
    report_.carried("trust levels");
  }

  void carry_authority(Transaction& txn, const Row& row) {
    const auto name = row.text("name");
    const auto now = core_.clock.now();
    const auto certificate = x509::Certificate::parse(row.text("certificate"));
    auto record = gts::Submission({.status = row.choice<gts::Status>("status"),
                                   .certificate = certificate.pem()},
                                  {}, now)
                      .record;
    const auto key = keys_[fold(name)] = fold(record.name);
    if (const auto own = gts::tables::authorities.find(txn, key)) {
      // Dorian's CA is there already, and its CRL comes from Dorian.
      if (own->certificate != record.certificate) {
        keys_.erase(fold(name));
        return report_.left_out("CA " + name, "Another CA here has its name.");
      }
      record.policy = own->policy;
    } else {
      record.origin = origin_in(row);
      if (!gts::is_local(record.origin)) record.expires = row.time("expires");
      try {
        if (const auto crl = row.text("crl"); !is_blank(crl))
          gts::store_crl(txn, record.name, gts::checked_crl(crl, certificate, now));
      } catch (const Error& error) {
        record.status = gts::Status::suspended;
        report_.note("CA " + name, fmt::format("It is suspended, as {}.", error.what()));
      }
    }
    record.last_updated = row.time("last_updated");
    gts::tables::authorities.put(txn, record, key);
    report_.carried("trusted CAs");
  }

  void carry_level_of(Transaction& txn, const Row& row) const {
    auto record = authority_named(txn, row.text("trusted_authority_name"));
    const auto level = gts::tables::levels.find(txn, fold(row.text("trust_level")));
    if (!record || !level) {
      return report_.left_out(fmt::format("level {} of {}", row.text("trust_level"),
                                          row.text("trusted_authority_name")),
                              "The level or the CA is gone.");
    }
    record->levels.push_back(level->name);
    record->levels = gts::known_levels(txn, record->levels);
    gts::tables::authorities.put(txn, *record, fold(record->name));
  }

  void carry_permission(Transaction& txn, const Row& row) const {
    const auto name = row.text("trusted_authority");
    const auto record = authority_named(txn, name);
    const gts::Permission permission{GridIdentity(row.text("grid_identity")),
                                     row.choice<gts::Role>("role"), record ? record->name : name};
    if (permission.role == gts::Role::service_admin ? name != gts::whole_service : !record) {
      return report_.left_out(
          fmt::format("permission of {} on {}", permission.identity.str(), name),
          "There is no such CA, or the role cannot be held there.");
    }
    gts::grant(core_, txn, permission, std::string(system_reporter));
    report_.carried("GTS permissions");
  }

  void carry_upstream(Transaction& txn, const Row& row) const {
    const auto part = [&](std::string_view column) {
      return static_cast<int>(std::clamp<std::int64_t>(row.number(column), 0, 1'000'000));
    };
    gts::Upstream upstream{
        row.text("gts_uri"), part("priority"), is_true(row, "sync_trust_levels"),
        HoursMinutesSeconds{part("ttl_hours"), part("ttl_minutes"), part("ttl_seconds")},
        is_true(row, "perform_auth")};
    if (const auto identity = row.text("gts_identity"); identity.starts_with('/'))
      upstream.identity = GridIdentity(identity);
    if (!upstream.url.starts_with("https://") ||
        (upstream.perform_authorization && !upstream.identity))
      return report_.left_out("upstream " + upstream.url, "It could not be authenticated.");
    gts::tables::upstreams.put(txn, upstream, upstream.url);
    report_.carried("upstream trust services");
  }

 private:
  std::optional<gts::AuthorityRecord> authority_named(const store::Reader& reader,
                                                      const std::string& name) const {
    const auto key = keys_.find(fold(name));
    return key == keys_.end() ? std::nullopt : gts::tables::authorities.find(reader, key->second);
  }

  Report& report_;
  const gts::Core& core_;
  std::map<std::string, std::string> keys_;  ///< caGrid spells some names differently.
};

}  // namespace

void carry_trust(const Carrier& carrier, const gts::Core& core) {
  TrustRecords records(carrier.report, core);
  carrier.write_each("trust_levels",
                     [&](Transaction& txn, const Row& row) { records.carry_level(txn, row); });
  carrier.write_each("trusted_authorities",
                     [&](Transaction& txn, const Row& row) { records.carry_authority(txn, row); });
  carrier.write_each("trusted_authority_trust_levels",
                     [&](Transaction& txn, const Row& row) { records.carry_level_of(txn, row); });
  carrier.write_each("permissions",
                     [&](Transaction& txn, const Row& row) { records.carry_permission(txn, row); });
  carrier.write_each("gts_authorities",
                     [&](Transaction& txn, const Row& row) { records.carry_upstream(txn, row); });
  carrier.store.write(
      [](Transaction& txn) { gts::store_in_order(txn, gts::upstreams_in_order(txn)); });
}

}  // namespace gaards::migration
