#include "services/daemon/serving.hpp"

#include <malloc.h>
#include <future>

#include "clients/http.hpp"
#include "gsi/base/files.hpp"
#include "gsi/command/signals.hpp"
#include "gsi/x509/globus4.hpp"
#include "services/daemon/own_certificate.hpp"
#include "services/daemon/server.hpp"
#include "services/platform/bulkhead.hpp"

namespace gaards::daemon {
namespace {

constexpr Duration upkeep_pause{2};
constexpr Duration grace_at_stop{1};

void warn_of_cagrid(Home& home) {
  log::write(log::Level::warning,
             "the cagrid profile admits SSL 3.0, 3DES, SHA-1, MD5, RSA-1024 and reusable "
             "assertions; leave it when your clients allow");
  auto shown = home.presented_credentials().legacy.value().chain;
  for (const auto& record : home.authorities()) {
    const auto chain = x509::Bundle::parse(record.chain).certificates;
    shown.insert(shown.end(), chain.begin(), chain.end());
  }
  for (const auto& certificate : shown) {
    if (const auto flaw = x509::globus4_objection_to(certificate))
      log::write(log::Level::warning, "{}", *flaw);
  }
}

/// A reload makes a whole new server beside the old, on the same store and sockets, and then
/// drains the old. So nothing is changed under a running call, and a failure changes nothing.
class Serving {
 public:
  explicit Serving(const std::string& directory) { replace(Home(directory)); }

  void reload() {
    try {
      replace(server_->home().reread());
      log::write(log::Level::info, "reloaded the settings");
    } catch (const std::exception& error) {
      log::write(log::Level::error, "the former settings stay, as {}", error.what());
    }
  }

  /// Throws if only a restart can mend the store.
  void keep_up() {
    try {
      auto& home = server_->home();
      home.store.read(store::revision);
      if (keep_host_current(home)) is_behind_ = true;
      if (is_behind_) replace(home);
      last_failure_.clear();
    } catch (const std::exception& error) {
      const auto* unavailable = dynamic_cast<const store::Unavailable*>(&error);
      if (unavailable != nullptr && unavailable->needs_restart) throw;
      if (std::exchange(last_failure_, error.what()) != error.what())
        log::write(log::Level::error, "{}", error.what());
    }
  }

  void stop() {
    // A call that waits for another server gets a moment, and is then answered with a fault.
    const auto drained = std::async(std::launch::async, [this] { server_->drain(); });
    drained.wait_for(grace_at_stop);
    abort_transfers();
    abort_waits();
    drained.wait();
    server_.reset();
  }

 private:
  void replace(Home home) {
    if (!server_) log::configure(home.settings.log_level, home.settings.log_format);
    require_private(home.path(files::keys));
    if (keep_host_current(home)) is_behind_ = true;
    if (home.profile().is_legacy()) warn_of_cagrid(home);
    auto next = std::make_unique<Server>(home);
    next->start(ports_);
    log::configure(home.settings.log_level, home.settings.log_format);
    server_ = std::move(next);
    is_behind_ = false;
    malloc_trim(0);  // Of what the start, and any former server, have freed.
    log::write(log::Level::info, "listening at {}", home.settings.origin());
  }

  container::Ports ports_;
  std::unique_ptr<Server> server_;
  bool is_behind_ = false;  ///< It presents a certificate that has been replaced.
  std::string last_failure_;
};

}  // namespace

void serve(const std::string& directory) {
  using command::Signal;
  command::hold_server_signals();
  // Left to itself, glibc would keep the memory of each thread's largest request.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);  // NOLINT(concurrency-mt-unsafe): no thread runs yet.
  mallopt(M_TRIM_THRESHOLD, 1 << 20);  // NOLINT(concurrency-mt-unsafe)
  Serving serving(directory);
  for (auto signal = Signal::none; signal != Signal::stop;
       signal = command::wait_for_signal(upkeep_pause)) {
    signal == Signal::reload ? serving.reload() : serving.keep_up();
  }
  log::write(log::Level::info, "stopping, once the calls under way are answered");
  serving.stop();
  log::write(log::Level::info, "stopped");
}

}  // namespace gaards::daemon
