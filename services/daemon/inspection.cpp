#include "services/daemon/inspection.hpp"

#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/tls/channel.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "services/core/identity/exchange.hpp"
#include "services/core/identity/recovery.hpp"
#include "services/daemon/home.hpp"
#include "services/daemon/installing.hpp"
#include "services/daemon/modules.hpp"
#include "services/platform/audit/chain.hpp"
#include "services/platform/http/ports.hpp"

namespace gaards::daemon {
namespace {

struct stat status_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0)
    throw Error("cannot read {}: {}", path, system_message(errno));
  return status;
}

std::string inspect_permissions(const std::string& directory) {
  const auto owner = status_of(resolve_path(directory, files::keys)).st_uid;
  for (const auto* name : {files::keys, files::store}) {
    const auto folder = resolve_path(directory, name);
    if (!file_exists(folder)) continue;
    require_private(folder);
    for (const auto& file : list_files(folder)) {
      const auto path = resolve_path(folder, file);
      require_private(path);
      if (status_of(path).st_uid != owner)
        throw Error("{0} has another owner than its folder; run: chown {1} {0}", path, owner);
    }
  }
  for (const auto* name : {"", settings_file, files::trust_directory}) {
    const auto path = resolve_path(directory, name);
    if (file_exists(path) && (status_of(path).st_mode & S_IWOTH) != 0)
      throw Error("anyone can change {0}; run: chmod o-w {0}", path);
  }
  return "Keys and store are closed to other users.";
}

std::string inspect_audit(Home& home) {
  const auto verdict = audit::verify_chain(home.store, std::nullopt);
  if (!verdict.problems.empty())
    throw Error("{} Or {} is not this store's.", verdict.problems.front(), files::sealing_key);
  return fmt::format("All {} records are as they were written.", verdict.head.number);
}

std::string inspect_keys(Home& home) {
  const auto now = system_clock().now();
  const auto& settings = home.settings;
  const auto end = home.dorian_installation().active_authority().credential.not_after();
  if (end <= now) throw Error("the CA has expired; roll it over with gaardsd ca");
  const auto host_end = home.host_credential().not_after();
  // Whatever is amiss with one of its own, a start renews it.
  if (!settings.certificate.empty()) {
    const auto presented = home.presented_credentials();
    const tls::Acceptor tried(presented.current, home.profile(), presented.legacy);
    if (host_end <= now) throw Error("{} has expired", settings.certificate);
  }

  return fmt::format("The CA lasts until {}, and the server's certificate until {}.",
                     format_time(end), format_time(host_end));
}

std::string inspect_login(Home& home) {
  const identity::Core core(home.store, system_clock(), home.dorian_installation());
  const auto user_id = home.store.read(identity::active_local_administrator).value_or("");
  if (user_id.empty())
    throw Error("no administrator of the local accounts is active; run gaardsd recover");
  try {
    rehearse_login(core, user_id);
  } catch (const Error& error) {
    throw Error("{} could not log in, which gaardsd recover may mend: {}", quote(user_id),
                error.what());
  }
  return fmt::format("With her password, {} gets a certificate.", quote(user_id));
}

std::string inspect_names(Deployment& deployment) {
  const auto problems = dangling_names(deployment);
  if (!problems.empty()) throw Error("{}", join(problems, "; "));
  return "The levels, providers and groups that the settings name are there.";
}

std::string inspect_trust(const Settings& settings) {
  const auto directory = x509::TrustDirectory::read(settings.trust_directory);
  if (!directory.problems.empty()) throw Error("{}", join(directory.problems, "; "));
  return fmt::format("{} CAs and {} CRLs.", directory.authorities.size(), directory.crls.size());
}

std::string inspect_ports(const std::string& directory, const Settings& settings) {
  if (!try_lock(resolve_path(directory, files::keys)))
    return "A server runs, so they were not tried.";
  container::Ports ports;
  for (const int port :
       {settings.port, settings.http_port, settings.message_port, settings.httpg_port}) {
    if (port != 0) ports.open(settings.listen, port);
  }
  if (settings.monitor_port != 0) ports.open(settings.monitor_listen, settings.monitor_port);
  return "They are free.";
}

}  // namespace

std::vector<Finding> inspect(const std::string& directory) {
  require_installation(directory);
  std::vector<Finding> findings;
  const auto passes = [&](const std::string& subject, FunctionRef<std::string()> step) {
    try {
      findings.push_back({subject, true, step()});
    } catch (const std::runtime_error& error) {
      findings.push_back({subject, false, error.what()});
    }
    return findings.back().is_good;
  };
  passes("permissions", [&] { return inspect_permissions(directory); });
  std::optional<Settings> settings;
  if (!passes("settings", [&] { return (settings = Settings::read(directory))->origin(); }))
    return findings;
  passes("ports", [&] { return inspect_ports(directory, settings.value()); });
  passes("trust directory", [&] { return inspect_trust(settings.value()); });

  std::optional<Staging> scratch;
  std::optional<Home> home;
  const bool has_store = passes("store", [&] {
    if (uses_postgresql(directory)) {
      home.emplace(directory, open_to_inspect(directory, ""));
    } else if (store::free_bytes_at(resolve_path(directory, files::store)) < store::disk_reserve) {
      throw Error("its disk is full");
    } else {
      home.emplace(directory, open_to_inspect(directory, scratch.emplace(directory).path));
    }
    return fmt::format("{}, at revision {}.", scratch ? "Berkeley DB" : "PostgreSQL",
                       home->store.read(store::revision));
  });
  if (!has_store) return findings;
  passes("audit trail", [&] { return inspect_audit(home.value()); });
  if (!passes("keys", [&] { return inspect_keys(home.value()); })) return findings;
  if (settings->hosts("dorian")) passes("login", [&] { return inspect_login(home.value()); });
  auto deployment = home.value().deployment();
  for (const auto& each : modules()) {
    if (each.check != nullptr && is_hosted(each, *settings))
      passes(std::string(each.check_title), [&] { return each.check(deployment); });
  }
  passes("names", [&] { return inspect_names(deployment); });
  return findings;
}

}  // namespace gaards::daemon
