#include "services/daemon/home.hpp"

#include <algorithm>

#include "clients/url.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/token.hpp"
#include "services/audit/chain.hpp"
#include "services/dorian/service.hpp"

namespace gaards::daemon {
namespace {

const std::string& require_installation(const std::string& directory) {
  if (!file_exists(resolve_path(directory, settings_file))) {
    throw Error(
        "there is no {} in {}; make an installation with: gaardsd init --home {} "
        "--admin-password-file FILE",
        settings_file, directory, directory);
  }
  return directory;
}

}  // namespace

Home::Home(const std::string& its_directory, store::Opening opening)
    : directory(require_installation(its_directory)),
      settings(Settings::read(directory)),
      store(store::open_berkeley(path(files::store), opening)) {
  store.set_audit_key(Secret(hmac_sha256(sealing_key(), "the audit trail")));
  audit::begin_chain(store);
}

std::string Home::path(const std::string& name) const { return resolve_path(directory, name); }

std::vector<dorian::AuthorityRecord> Home::authorities() {
  using dorian::AuthorityState;
  auto records = store.read([](const store::Reader& reader) {
    return dorian::tables::authorities.select(
        reader, [](const auto& record) { return record.state != AuthorityState::retired; });
  });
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

dorian::Authority Home::open_authority(const dorian::AuthorityRecord& record) const {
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

dorian::Installation Home::dorian_installation() {
  dorian::Installation installation{
      .settings = settings.dorian,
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

Secret read_private_secret(const std::string& path) {
  require_private(path);
  return read_secret(path);
}

x509::Passphrase passphrase_in(const std::string& path) {
  if (path.empty()) return {};
  return [path] { return read_private_secret(path); };
}

}  // namespace gaards::daemon
