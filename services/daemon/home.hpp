#pragma once

#include <memory>

#include "model/common/port_types.hpp"
#include "services/core/identity/installation.hpp"
#include "services/daemon/settings.hpp"
#include "services/gts/core.hpp"
#include "services/platform/home_files.hpp"
#include "services/platform/http/host_credentials.hpp"
#include "services/platform/store/berkeley.hpp"

namespace gaards {
struct Deployment;
}

namespace gaards::daemon {

/// An installation: its settings, its keys and its store. Copies share the store.
class Home {
 public:
  /// No other process may have the folder open in this way.
  explicit Home(const std::string& directory, store::Opening opening = store::Opening::existing);
  Home(const std::string& directory, std::unique_ptr<store::Backend> backend);

  /// The same store, with the settings as they are now.
  Home reread() const;

  std::string path(const std::string& name) const;
  Profile profile() const { return Profile(settings.profile); }

  /// Dorian's CAs that are not retired, the active one first.
  std::vector<ca::AuthorityRecord> authorities();
  x509::Chain authority_certificates();

  /// Opens a CA's key, wherever it is, and checks that it belongs to the certificate.
  ca::Authority open_authority(const ca::AuthorityRecord& record) const;

  Secret sealing_key() const;

  /// The credential in the settings, or else the one that the profile signed.
  x509::Credential host_credential() const;

  /// What the server presents: to current clients and, under cagrid, to Globus 4's.
  container::HostCredentials presented_credentials() const;

  identity::Installation dorian_installation();
  gts::Core gts_core() { return {store, system_clock(), settings.of<gts::Settings>(), profile()}; }
  Deployment deployment();

  const std::string directory;
  Settings settings;

 private:
  void prepare_store();

  std::shared_ptr<void> ownership_;
  std::shared_ptr<store::Store> shared_store_;

 public:
  store::Store& store = *shared_store_;
};

/// Returns its argument.
const std::string& require_installation(const std::string& directory);

bool uses_postgresql(const std::string& directory);

/// The store for reading, whether or not a server runs. Berkeley DB's is copied into `scratch`.
std::unique_ptr<store::Backend> open_to_inspect(const std::string& directory,
                                                const std::string& scratch);

/// The details of an administrator whom the operator makes.
dorian::Contact operator_contact(const std::string& host);

}  // namespace gaards::daemon
