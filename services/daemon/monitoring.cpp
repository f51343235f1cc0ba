// The part of Server that tells a monitor how it is.

#include <unistd.h>

#include "gsi/base/files.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/password_hash.hpp"
#include "services/core/identity/registry.hpp"
#include "services/daemon/server.hpp"
#include "services/gts/gts.hpp"
#include "services/vo/core.hpp"

namespace gaards::daemon {
namespace {

/// When things end, by kind and name. Of several under one name, the last to end counts.
class Ends {
 public:
  void add(std::string kind, std::string name, std::optional<Time> end) {
    if (!end || *end == Time::max()) return;
    auto& known = ends_[{std::move(kind), std::move(name)}];
    known = std::max(known, *end);
  }

  void add(std::string kind, const x509::Certificate& certificate) {
    add(std::move(kind), certificate.subject().comma_form(), certificate.not_after());
  }

  void expose(container::Exposition& out) const {
    out.family("gaards_days_left", "gauge", "Until a certificate, CRL or lease ends.");
    const auto now = system_clock().now();
    for (const auto& [key, end] : ends_) {
      out.sample(std::chrono::duration<double, std::chrono::days::period>(end - now).count(),
                 {{"kind", key.first}, {"name", key.second}});
    }
  }

 private:
  std::map<std::pair<std::string, std::string>, Time> ends_;
};

void add_dorians(Ends& ends, const identity::Core& core) {
  core.store.read([&](const store::Reader& reader) {
    for (const auto& [id, state, credential] : core.installation.authorities) {
      ends.add("own_ca", credential.certificate());
      if (const auto made = identity::ledger().last_crl_made(reader, id)) {
        ends.add("own_crl", credential.certificate().subject().comma_form(),
                 *made + core.settings.crl_lifetime);
      }
    }
    for (const auto& host : identity::active_hosts(reader))
      ends.add("host", host.host, host.issued.value().not_after);
    for (const auto& idp : identity::providers(reader))
      ends.add("idp", idp.name, x509::Certificate::parse(idp.certificate).not_after());
    for (const auto& each : vo::tables::organisations.all(reader)) {
      if (!each.is_closed) ends.add("vo_ca", x509::Certificate::from_der(each.ca.der));
    }
  });
}

double resident_bytes() {
  const auto pages = parse_integer(split(read_file("/proc/self/statm"), ' ').at(1));
  return static_cast<double>(pages.value_or(0) * sysconf(_SC_PAGESIZE));
}

}  // namespace

// Signing is the one sure test, and opens a token again that was lost.
void Server::try_tokens() {
  try {
    for (const auto& each : dorian_->core.installation.authorities) {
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
    home_.store.read(store::revision);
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
                home_.path(uses_postgresql(home_.directory) ? "" : files::store))));
  out.family("gaards_password_hash_cpu_seconds_total", "counter", "CPU time in Argon2id.");
  out.sample(identity::hashing_cpu_seconds());
  container_->expose(out);

  Ends ends;
  ends.add("server", settings_.host, credentials_.current.not_after());
  directory_trust_.get()->each(
      [&](const x509::Anchor& anchor) { ends.add("directory_ca", anchor.certificate); },
      [&](const x509::Crl& crl) {
        ends.add("directory_crl", crl.issuer().comma_form(), crl.next_update());
      });
  if (is_ready && dorian_) add_dorians(ends, dorian_->core);
  if (is_ready && gts_) {
    constexpr Duration any_time = std::chrono::years(10'000);
    for (const auto& each : gts_->anchors.warnings(any_time, any_time))
      ends.add("gts_" + each.kind, each.name, each.time);
    out.gauge("gaards_failing_upstreams", "Trust services that did not answer in the last round.",
              static_cast<double>(gts_->federation.failures().size()));
  }
  ends.expose(out);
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
