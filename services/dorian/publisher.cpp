#include "services/dorian/publisher.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/x509/pem.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/platform/log.hpp"

namespace gaards::dorian {

using namespace identity;

void Publisher::publish() {
  const std::lock_guard lock(mutex_);
  for (const auto& authority : core_.installation.authorities)
    deliver(authority, deliveries_[authority.id]);
}

void Publisher::deliver(const Authority& authority, Delivery& last) const {
  const auto der = current_crl(core_, authority);
  Delivery attempt{sha256(der), true, core_.clock.now()};
  const bool is_same = attempt.fingerprint == last.fingerprint;
  if (is_same && last.arrived && attempt.time < last.time + destination_.repeat_after) return;

  const auto name = authority.credential.certificate().subject().comma_form();
  auto message = fmt::format("Sent the CRL of {} to {}.", name, destination_.name);
  try {
    destination_.send(name, x509::to_pem("X509 CRL", der));
  } catch (const Error& error) {
    attempt.arrived = false;
    message = fmt::format("The CRL of {} did not reach {}, and will be sent again: {}", name,
                          destination_.name, error.what());
  }
  if (!is_same || attempt.arrived != last.arrived) {
    log::write(attempt.arrived ? log::Level::info : log::Level::warning, "{}", message);
    core_.federation_audit.record({attempt.arrived ? "CRLPublished" : "InternalError",
                                   destination_.name, std::string(system_reporter), message});
  }
  last = std::move(attempt);
}

}  // namespace gaards::dorian
