#pragma once

#include <list>

#include "services/platform/container.hpp"
#include "services/platform/job.hpp"
#include "services/platform/settings.hpp"

// How a service tells the daemon of itself. CONTRIBUTING.md walks through it.
namespace gaards {

/// An installation, whether or not it is being served.
struct Deployment {
  const SharedSettings& settings;
  store::Store& store;
  const Clock& clock;
  Profile profile;
  Secret sealing_key;
  Parts parts;  ///< The running services. Empty for a command.
};

/// The server, as a module sees it.
class Host : public Deployment {
 public:
  explicit Host(Deployment deployment) : Deployment(std::move(deployment)) {}
  virtual ~Host() = default;

  /// Hosts a port type, under the [security] settings of the module that lists it.
  virtual void serve(container::Service service) = 0;
  virtual container::Site& site() = 0;
  virtual container::Gate& gate() const = 0;

  /// A job that runs on every node, and one that skips its turn while another node is at it.
  virtual Job& start_job(const std::string& name, Duration pause, std::function<void()> work) = 0;
  Job& start_shared_job(const std::string& name, Duration pause, std::function<void()> work) {
    return start_job(name, pause, [this, name, work = std::move(work)] {
      if (const auto claim = store.try_claim(name)) work();
    });
  }

  /// More CAs whose callers are accepted. Null for none.
  std::function<container::Trust()> more_trust;
};

/// Every function may be null.
struct Module {
  /// In server.services. One without a name is always hosted.
  std::string_view name;
  std::vector<PortType> ports;
  std::vector<std::string_view> needs;  ///< Other modules, by name.

  /// Also if it is not hosted, so that no mistake waits for that day.
  void (*read_settings)(const Section& file, SharedSettings& settings) = nullptr;

  /// Adds its parts, port types and pages. No thread runs yet, and the earlier modules are open.
  void (*open)(Host& host) = nullptr;
  /// Starts its jobs, once all are open.
  void (*start)(Host& host) = nullptr;
  /// After the last call and job.
  void (*stop)(Host& host) = nullptr;
  /// Whether those three are also called where it is not hosted, because it has work there too.
  bool runs_unhosted = false;

  /// Once a minute, on one node.
  void (*tidy)(Host& host) = nullptr;
  void (*expose)(Host& host, container::Exposition& out, container::Expiries& expiries) = nullptr;

  /// Makes her an administrator, at `gaardsd init` and `gaardsd recover`.
  void (*appoint)(Deployment& deployment, const GridIdentity& administrator) = nullptr;
  /// Takes its records from this store format to the next.
  void (*upgrade)(store::Transaction& txn, std::int64_t from) = nullptr;

  /// A line of `gaardsd check`, with this title: says what it found, or throws an Error.
  std::string_view check_title;
  std::string (*check)(Deployment& deployment) = nullptr;
  /// A sentence for each setting that names what the store lacks. That stops no start.
  std::vector<std::string> (*dangling_names)(Deployment& deployment) = nullptr;
};

inline std::string dangling(std::string_view key, const std::string& name, std::string_view kind) {
  return fmt::format("{} names {}, and there is no such {}", key, quote(name), kind);
}

}  // namespace gaards
