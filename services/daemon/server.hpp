#pragma once

#include "services/daemon/home.hpp"
#include "services/platform/http/listener.hpp"
#include "services/platform/module.hpp"

namespace gaards::daemon {

/// The platform, with the modules that the settings name. Ending it drains.
class Server final : public Host {
 public:
  explicit Server(Home home);
  ~Server() override;

  /// Listens, and starts the background work.
  void start(container::Ports& ports);

  /// Stops listening, once the calls under way are answered.
  void drain();

  Home& home() { return *home_; }
  container::Handler& handler() { return *container_; }

  void serve(container::Service service) override;
  container::Site& site() override { return container_->site(); }
  container::Gate& gate() const override { return *gate_; }
  Job& start_job(const std::string& name, Duration pause, std::function<void()> work) override;

 private:
  explicit Server(const std::shared_ptr<Home>& home);

  /// Calls one of Module's functions, of each module that is hosted or runs without that.
  void each_running(void (*Module::*step)(Host&));
  void open_trust();
  void open_container();
  void listen(container::Ports& ports);
  void refresh_trust();
  void offer_monitoring();
  void try_tokens();
  std::optional<std::string> why_unready();
  std::string metrics();

  // In the order of need: each may use those above it, also while it ends.
  Home* home_;
  const Settings& settings_;
  container::HostCredentials credentials_;
  x509::Chain own_authorities_;
  std::atomic<bool> is_token_lost_ = false;
  container::DirectoryTrust directory_trust_;
  std::unique_ptr<container::CombinedTrust> trust_;
  container::Trust named_trust_;  ///< What the acceptor last named to browsers.
  std::unique_ptr<container::Gate> gate_;
  tls::Acceptor acceptor_;
  tls::Acceptor gsi_acceptor_;
  std::unique_ptr<container::MessageSecurity> messages_;
  std::list<Job> jobs_;
  std::unique_ptr<container::Container> container_;
  std::unique_ptr<container::Listener> listener_;
};

}  // namespace gaards::daemon
