#include "services/daemon/home.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/token.hpp"
#include "model/common/url.hpp"
#include "services/daemon/modules.hpp"
#include "services/dorian/service.hpp"
#include "services/platform/audit/chain.hpp"
#include "services/platform/store/hot_copy.hpp"
#include "services/platform/store/postgresql.hpp"

namespace gaards::daemon {
namespace {

std::unique_ptr<store::Backend> open_backend(const std::string& directory, store::Opening opening) {
  const auto folder = resolve_path(directory, files::store);
  if (!uses_postgresql(directory)) return store::open_berkeley(folder, opening);
  const auto file = resolve_path(directory, files::postgresql);
  if (file_exists(folder))
    throw Error("there is both {} and {}; move a store with gaardsd backup and restore", folder,
                file);
  const auto connection = read_private_secret(file);
  return in_context(file, [&] { return store::open_postgresql(connection, opening); });
}

std::shared_ptr<void> own_folder(const std::string& directory) {
  auto lock = try_lock(resolve_path(directory, files::keys));
  if (!lock) throw Error("the store of {} is in use; stop the other gaardsd first", directory);
  return std::make_shared<Descriptor>(std::move(*lock));
}

}  // namespace

const std::string& require_installation(const std::string& directory) {
  if (!file_exists(resolve_path(directory, settings_file))) {
    throw Error(
        "there is no {} in {}; make an installation with: gaardsd init --home {} "
        "--admin-password-file FILE",
        settings_file, directory, directory);
  }
  return directory;
}

bool uses_postgresql(const std::string& directory) {
  return file_exists(resolve_path(directory, files::postgresql));
}

std::unique_ptr<store::Backend> open_to_inspect(const std::string& directory,
                                                const std::string& scratch) {
  if (uses_postgresql(directory)) return open_backend(directory, store::Opening::existing);
  return store::open_hot_copy(resolve_path(directory, files::store),
                              resolve_path(scratch, files::store));
}

// caGrid's clients cannot read an account without a country.
dorian::Contact operator_contact(const std::string& host) {
  return {
      .email = "root@" + host, .first_name = "Grid", .last_name = "Administrator", .country = "US"};
}

Home::Home(const std::string& its_directory, store::Opening opening)
    : directory(require_installation(its_directory)),
      settings(Settings::read(directory)),
      ownership_(own_folder(directory)),
      shared_store_(std::make_shared<store::Store>(open_backend(directory, opening))) {
  store.upgrade([](store::Transaction& txn, std::int64_t from) {
    for (const auto& each : modules()) {
      if (each.upgrade != nullptr) each.upgrade(txn, from);
    }
  });
  prepare_store();
}

Home::Home(const std::string& its_directory, std::unique_ptr<store::Backend> backend)
    : directory(require_installation(its_directory)),
      settings(Settings::read(directory)),
      shared_store_(std::make_shared<store::Store>(std::move(backend))) {
  prepare_store();
}

Home Home::reread() const {
  auto fresh = *this;
  fresh.settings = Settings::read(directory);
  return fresh;
}

void Home::prepare_store() {
  store.set_audit_key(Secret(hmac_sha256(sealing_key(), "the audit trail")));
  audit::begin_chain(store);
}

std::string Home::path(const std::string& name) const { return resolve_path(directory, name); }

std::vector<ca::AuthorityRecord> Home::authorities() {
  using ca::AuthorityState;
  auto records = store.read(ca::authority_records);
  std::erase_if(records,
                [](const auto& record) { return record.state == AuthorityState::retired; });
  std::ranges::stable_partition(
      records, [](const auto& record) { return record.state == AuthorityState::active; });
  return records;
}

x509::Chain Home::authority_certificates() {
  x509::Chain certificates;
  for (const auto& record : authorities())
    certificates.push_back(x509::Bundle::parse(record.chain).certificates.at(0));
  return certificates;
}

ca::Authority Home::open_authority(const ca::AuthorityRecord& record) const {
  const auto chain = x509::Bundle::parse(record.chain).certificates;
  const auto key =
      x509::is_token_uri(record.key)
          ? x509::open_token_key(
                record.key, record.module,
                record.secret_file.empty() ? Secret() : read_private_secret(record.secret_file))
          : x509::load_private_key(path(record.key), passphrase_in(record.secret_file));
  const auto probe = random_bytes(32);
  if (!chain.at(0).public_key().verifies(probe, key.sign(probe)))
    throw Error("the CA's key does not belong to {}", chain[0].label());
  return {record.id, record.state, {chain, key}};
}

Secret Home::sealing_key() const {
  return Secret(from_base64(read_private_secret(path(files::sealing_key)).reveal()));
}

x509::Credential Home::host_credential() const {
  if (settings.certificate.empty())
    return x509::Credential::load(path(files::host), path(files::host));
  return x509::Credential::load(settings.certificate, settings.key);
}

container::HostCredentials Home::presented_credentials() const {
  const auto first = host_credential();
  if (!profile().is_legacy()) return {first, std::nullopt};
  if (!settings.ssl3_certificate.empty())
    return {first, x509::Credential::load(settings.ssl3_certificate, settings.ssl3_key)};
  if (!settings.certificate.empty()) return {first, first};
  return {x509::Credential::load(path(files::host_twin), path(files::host_twin)), first};
}

Deployment Home::deployment() {
  return {settings, store, system_clock(), profile(), sealing_key()};
}

identity::Installation Home::dorian_installation() {
  identity::Installation installation{
      .settings = settings.of<identity::Settings>(),
      .profile = profile(),
      .url = fmt::format("{}{}{}", settings.origin(), services_path, dorian_port.address),
      .asserter = x509::Credential::load(path(files::asserter), path(files::asserter)),
      .sealing_key = sealing_key()};
  if (settings.http_port != 0) {
    installation.downloads_url = make_origin("http", settings.host, settings.http_port) +
                                 std::string(dorian::downloads_path);
  }
  for (const auto& record : authorities())
    installation.authorities.push_back(open_authority(record));
  return installation;
}

}  // namespace gaards::daemon
