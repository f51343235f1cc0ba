#include "services/daemon/own_certificate.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "services/core/identity/hosts.hpp"

namespace gaards::daemon {
namespace {

struct OwnCredential {
  std::string sealed;
  std::string sealed_twin;

  static void fields(auto& archive, auto& r) { archive(r.sealed, r.sealed_twin); }
};

/// By host name. Through this, the nodes that share a name share its one valid certificate.
constexpr store::Table<OwnCredential> own_credentials("server/credential/");
constexpr std::string_view own_key_purpose = "the server's key";

/// Brings the files up to date with the store. True if they were not.
bool adopt_stored(Home& home) {
  const auto stored = home.store.read([&](const store::Reader& reader) {
    return own_credentials.find(reader, home.settings.host);
  });
  if (!stored) return false;
  const auto opened = [&](const std::string& sealed) {
    return unseal(home.sealing_key(), own_key_purpose, sealed);
  };
  const auto path = home.path(files::host);
  const auto text = opened(stored->sealed);
  if (file_exists(path) && Secret(read_file(path)) == text) return false;
  if (stored->sealed_twin.empty()) {
    remove_file(home.path(files::host_twin));
  } else {
    write_file(home.path(files::host_twin), opened(stored->sealed_twin).reveal(),
               Visibility::owner);
  }
  write_file(path, text.reveal(), Visibility::owner);
  return true;
}

std::optional<std::string> reason_to_renew_host(Home& home) {
  const auto certificate = home.host_credential().certificate();
  const auto authority = home.authority_certificates().at(0);
  const auto margin = std::min<Duration>(std::chrono::days(90),
                                         home.settings.of<identity::Settings>().host_lifetime / 3);
  if (!certificate.names_host(home.settings.host)) return "it is for another host name";
  if (!certificate.is_signed_by(authority)) return "it is from a former CA";
  if ((certificate.signature_digest() == Digest::sha1) != home.profile().is_legacy())
    return "the profile has changed";
  if (home.profile().is_legacy() && !file_exists(home.path(files::host_twin)))
    return "there is none with SHA-256 beside it";
  if (certificate.not_after() <
      std::min<Time>(system_clock().now() + margin, authority.not_after()))
    return "it ends soon";
  const bool is_revoked = home.store.read([&](const store::Reader& reader) {
    return identity::ledger().is_listed(reader, certificate.serial());
  });
  return is_revoked ? std::optional<std::string>("it is revoked") : std::nullopt;
}

}  // namespace

void renew_host(Home& home) {
  const identity::Core core(home.store, system_clock(), home.dorian_installation());
  x509::Credential credential{core.installation.active_authority().credential.chain,
                              x509::Key::generate_rsa()};
  std::erase_if(credential.chain, std::mem_fn(&x509::Certificate::is_self_signed));
  credential.chain.emplace(credential.chain.begin());
  // Its own key, so that a weakness in SSL 3.0 cannot be turned against TLS.
  std::optional<x509::Credential> twin;
  if (home.profile().is_legacy()) twin = {credential.chain, x509::Key::generate_rsa()};
  home.store.write([&](Transaction& txn) {
    const auto& host = home.settings.host;
    credential.chain.front() = identity::certify_server(core, txn, host, credential.key);
    if (twin) twin->chain.front() = identity::certify_server_twin(core, txn, host, twin->key);
    const auto sealed = [&](const x509::Credential& each) {
      return seal(core.installation.sealing_key, own_key_purpose, each.pem());
    };
    own_credentials.put(txn, {sealed(credential), twin ? sealed(*twin) : ""}, host);
  });
  adopt_stored(home);
}

bool keep_host_current(Home& home) {
  if (!home.settings.certificate.empty()) return false;
  const bool has_adopted = adopt_stored(home);
  if (!reason_to_renew_host(home)) return has_adopted;
  const auto claim = home.store.claim("renewing the server's certificate");
  adopt_stored(home);
  if (const auto reason = reason_to_renew_host(home)) {
    log::write(log::Level::info, "renewing the server's certificate, as {}", *reason);
    renew_host(home);
  }
  return true;
}

}  // namespace gaards::daemon
