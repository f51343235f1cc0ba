#include "services/migration/import.hpp"

#include "gsi/base/files.hpp"
#include "services/core/identity/registry.hpp"
#include "services/migration/parts.hpp"

namespace gaards::migration {
namespace {

constexpr std::size_t largest_dump = std::size_t{4} << 30;

void report_unread(Report& report, const Database& database) {
  // These hold only caGrid's own version, sessions and fixed definitions.
  const std::set<std::string> needless{"properties",       "grouper_sessions",
                                       "grouper_settings", "grouper_fields",
                                       "grouper_types",    "grouper_groups_types"};
  for (const auto& name : database.missing_tables)
    report.note("table " + name,
                "It is not in the dump, and counts as empty: caGrid makes it at its first use.");
  for (const auto& [name, table] : database.tables) {
    if (!table.was_read && table.rows > 0 && !needless.contains(name))
      report.left_out("table " + name,
                      fmt::format("Its rows ({}) have no place here.", table.rows));
  }
}

}  // namespace

void Carrier::write_each(const std::string& table,
                         FunctionRef<void(store::Transaction&, const Row&)> carry) const {
  std::vector<Row> rows;
  std::optional<Error> failure;
  const auto flush = [&] {
    try {
      store.write([&](store::Transaction& txn) {
        for (const auto& row : rows) Database::at(table, row, [&] { carry(txn, row); });
      });
    } catch (const Error& error) {
      failure = error;  // Thrown from here, it would be laid to the row that filled the batch.
    }
    rows.clear();
  };
  from.each(table, [&](const Row& row) {
    if (!failure) rows.push_back(row);
    if (rows.size() == 5000) flush();
  });
  flush();
  if (failure) throw Error(*failure);
}

Import::Import(const std::vector<std::string>& files, AuthorityKey key) : key_(std::move(key)) {
  for (const auto& file : files) {
    auto bytes = read_file(file, largest_dump);
    for (auto& database : in_context(file, [&] { return Database::parse(std::move(bytes)); }))
      adopt(file, database);
  }
  if (!dorian_ && !gts_ && !grouper_)
    throw Error("none of the dumps is of Dorian, the GTS or Grid Grouper");
}

void Import::adopt(const std::string& file, Database& database) {
  std::optional<Database>* place = nullptr;
  const std::pair<const char*, std::optional<Database>*> signs[] = {
      {"ifs_users", &dorian_},
      {"trust_manager", &dorian_},
      {"certificate_authority", &dorian_},
      {"trusted_authorities", &gts_},
      {"trust_levels", &gts_},
      {"gts_authorities", &gts_},
      {"grouper_stems", &grouper_}};
  for (const auto& [table, service] : signs) {
    if (!database.has(table)) continue;
    if (place != nullptr && place != service) {
      throw Error(
          "{}: it holds the tables of several services, with nothing to tell them apart; give each "
          "dump as a file, or use mysqldump --databases",
          file);
    }
    place = service;
  }
  if (place == nullptr) {
    return report_.left_out(database.name.empty() ? file : "database " + database.name,
                            "It is not Dorian's, the GTS's or Grid Grouper's.");
  }
  if (*place) throw Error("{}: a database of that service was given already", file);
  *place = std::move(database);
}

bool Import::has_ids_in_identities() {
  bool has_ids = false;
  if (dorian_) {
    dorian_->each("ifs_users", [&](const Row& row) {
      has_ids = has_ids || row.text("gid").find("/OU=IdP [") != std::string::npos;
    });
  }
  return has_ids;
}

std::string Import::own_provider_name() {
  std::string name = "Dorian";
  if (dorian_) {
    dorian_->each("trust_manager", [&](const Row& row) {
      if (row.number("id") == identity::own_idp_id) name = row.text("name");
    });
  }
  return name;
}

Secret Import::authority_pem() {
  if (!dorian_) return {};
  std::string certificate;
  Secret key;
  dorian_->each("certificate_authority", [&](const Row& row) {
    if (fold(row.text("alias")) != "dorianca") return;
    certificate = x509::Certificate::parse(row.text("certificate")).pem();
    key = Secret(row.text("private_key"));
  });
  if (certificate.empty()) throw Error("Dorian's dump holds no CA");
  if (key_.is_elsewhere) return Secret(certificate);
  const auto passphrase = [&] {
    if (key_.passphrase_file.empty()) throw Error("give its password with --ca-secret-file");
    return read_secret(key_.passphrase_file);
  };
  return in_context("the CA's key in the dump", [&] {
    const auto keys = is_blank(key.reveal())
                          ? std::vector<x509::Key>()
                          : x509::Bundle::parse_with_keys(key.reveal(), passphrase).keys;
    if (keys.empty()) throw Error("there is none; say where it is with --ca-key");
    return Secret(certificate + keys.front().private_pem().reveal());
  });
}

void Import::reserve_numbers(store::Store& store) {
  Carrier{dorian_.value(), store, report_}.write_each(
      "host_certificates", [](store::Transaction& txn, const Row& row) {
        identity::tables::host_ids.raise_to(txn, row.number("id"));
      });
}

void Import::carry_over(identity::Registry& dorian, const gts::Core& gts) {
  auto& store = dorian.core.store;
  if (dorian_) {
    const Carrier carrier{*dorian_, store, report_};
    carry_certificates(carrier, dorian, carry_people(carrier, dorian));
    carry_audit(carrier);
  }
  if (gts_) carry_trust({*gts_, store, report_}, gts);
  if (grouper_) carry_groups({*grouper_, store, report_});
  for (const auto* database : {&dorian_, &gts_, &grouper_}) {
    if (*database) report_unread(report_, **database);
  }
}

}  // namespace gaards::migration
