// The part of Server that tells a monitor how it is.

#include <unistd.h>

#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "services/core/identity/password_hash.hpp"
#include "services/core/identity/registry.hpp"
#include "services/daemon/modules.hpp"
#include "services/daemon/server.hpp"

namespace gaards::daemon {
namespace {

double resident_bytes() {
  const auto pages = parse_integer(split(read_file("/proc/self/statm"), ' ').at(1));
  return static_cast<double>(pages.value_or(0) * sysconf(_SC_PAGESIZE));
}

}  // namespace

// Signing is the one sure test, and opens a token again that was lost.
void Server::try_tokens() {
  const auto* people = parts.find<identity::Registry>();
  if (people == nullptr) return;
  try {
    for (const auto& each : people->core.installation.authorities) {
      if (each.credential.key.is_in_token()) each.credential.key.sign("Is the token there?");
    }
  } catch (const Error&) {
    is_token_lost_ = true;
    throw;
  }
  if (is_token_lost_.exchange(false)) log::write(log::Level::info, "the CA's token signs again");
}

std::optional<std::string> Server::why_unready() {
  try {
    home_->store.read(store::revision);
  } catch (const store::Unavailable&) {
    return std::string(store::unavailable_text);
  }
  if (credentials_.current.not_after() <= system_clock().now())
    return "The server's certificate has expired.";
  if (is_token_lost_) return "The token that holds the CA's key does not sign.";
  return std::nullopt;
}

std::string Server::metrics() {
  container::Exposition out;
  const bool is_ready = !why_unready();
  out.family("gaards_build_info", "gauge", "The version and profile.");
  out.sample(1, {{"version", GAARDS_VERSION}, {"profile", name_of(settings_.profile)}});
  out.gauge("gaards_ready", "Whether /ready says yes.", is_ready ? 1 : 0);
  out.gauge("gaards_connections", "Open connections.",
            static_cast<double>(listener_->connections()));
  out.gauge("process_resident_memory_bytes", "Resident memory.", resident_bytes());
  out.gauge("gaards_disk_free_bytes", "Room on the home folder's disk.",
            static_cast<double>(store::free_bytes_at(
                home_->path(uses_postgresql(home_->directory) ? "" : files::store))));
  out.family("gaards_password_hash_cpu_seconds_total", "counter", "CPU time in Argon2id.");
  out.sample(identity::hashing_cpu_seconds());
  container_->expose(out);

  container::Expiries ends;
  ends.add("server", settings_.host, credentials_.current.not_after());
  directory_trust_.get()->each(
      [&](const x509::Anchor& anchor) { ends.add("directory_ca", anchor.certificate); },
      [&](const x509::Crl& crl) {
        ends.add("directory_crl", crl.issuer().comma_form(), crl.next_update());
      });
  for (const auto& each : modules()) {
    if (is_ready && each.expose != nullptr && is_hosted(each, settings))
      each.expose(*this, out, ends);
  }
  ends.expose(out, clock.now());
  return std::move(out.text);
}

void Server::offer_monitoring() {
  using container::HttpResponse;
  const auto probes = [this](std::string_view name) -> std::optional<HttpResponse> {
    if (name != "health" && name != "ready") return std::nullopt;
    const auto problem = name == "ready" ? why_unready() : std::nullopt;
    return {{problem ? 503 : 200, problem.value_or("ok") + "\n", container::plain_text}};
  };
  container_->site().offer("/", probes);
  container_->site().offer_to_monitors("/", [this, probes](std::string_view name) {
    if (name != "metrics") return probes(name);
    return std::optional(HttpResponse{200, metrics(), "text/plain; version=0.0.4; charset=utf-8"});
  });
}

}  // namespace gaards::daemon
