#pragma once

#include <atomic>
#include <list>
#include <optional>

#include "clients/security.hpp"
#include "services/audit/service.hpp"
#include "services/daemon/home.hpp"
#include "services/platform/bulkhead.hpp"
#include "services/platform/container.hpp"
#include "services/platform/http/listener.hpp"
#include "services/platform/job.hpp"

namespace gaards::access {
class Decider;
}
namespace gaards::cds {
struct Core;
}
namespace gaards::vo {
struct Core;
}
namespace gaards::sso {
class SignOn;
}
namespace gaards::authn {
class Authenticator;
}
namespace gaards::dorian {
class Publisher;
}
namespace gaards::identity {
class Registry;
}
namespace gaards::grouper {
class MembershipResolver;
class Registry;
}  // namespace gaards::grouper
namespace gaards::gts {
struct Gts;
}

namespace gaards::daemon {

/// The services that the settings name, wired together. Ending it drains.
class Server {
 public:
  explicit Server(Home home);
  ~Server();

  /// Listens, and starts the background work.
  void start(container::Ports& ports);

  /// Stops listening, once the calls under way are answered.
  void drain();

  Home& home() { return home_; }
  container::Handler& handler() { return *container_; }

 private:
  void open_services();
  void open_trust();
  void open_portal_services();
  void tell_dorian_of_others();
  void host_services();
  void host_portal_services();
  void start_portal_jobs();
  void open_delegation_services();
  void open_decisions();
  void host_delegation_services();
  void start_delegation_jobs();
  void publish_vo_crls();

  /// Who administers a service that starts for the first time: the federation's administrators.
  std::vector<GridIdentity> first_administrators();
  void listen(container::Ports& ports);
  void offer_monitoring();
  std::optional<std::string> why_unready();
  std::string metrics();

  /// A job that skips its turn while another node is at it.
  void start_shared_job(const std::string& name, Duration pause, std::function<void()> work);
  void start_publishing();
  void start_jobs();
  void copy_trust_from_gts();
  void refresh_trust();
  void try_tokens();

  /// For calls to other servers, which are trusted as our callers are.
  ClientSecurity outbound(container::CombinedTrust& trust) const;

  // In the order of need: each may use those above it, also while it ends.
  Home home_;
  const Settings& settings_;
  container::HostCredentials credentials_;
  x509::Chain own_authorities_;
  std::atomic<bool> is_token_lost_ = false;
  Bulkhead trust_peers_{"each upstream or CRL address", Bulkhead::AfterTimeout::go_on};
  std::unique_ptr<identity::Registry> dorian_;
  std::unique_ptr<gts::Gts> gts_;
  std::unique_ptr<grouper::Registry> registry_;
  std::unique_ptr<authn::Authenticator> authenticator_;
  container::DirectoryTrust directory_trust_;
  container::SharedTrust remote_trust_;
  std::unique_ptr<container::CombinedTrust> trust_;
  container::Trust named_trust_;  ///< What the acceptor last named to browsers.
  std::unique_ptr<container::Gate> gate_;
  std::unique_ptr<grouper::MembershipResolver> groups_;
  std::unique_ptr<sso::SignOn> sign_on_;
  std::unique_ptr<cds::Core> cds_;
  std::unique_ptr<vo::Core> vo_;
  std::unique_ptr<access::Decider> decider_;
  std::optional<audit::Oversight> oversight_;
  std::vector<std::unique_ptr<dorian::Publisher>> publishers_;
  tls::Acceptor acceptor_;
  tls::Acceptor gsi_acceptor_;
  std::unique_ptr<container::MessageSecurity> messages_;
  std::list<Job> jobs_;
  std::unique_ptr<container::Container> container_;
  std::unique_ptr<container::Listener> listener_;
};

}  // namespace gaards::daemon
