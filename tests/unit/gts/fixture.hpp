#pragma once

#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/levels.hpp"
#include "services/gts/permissions.hpp"
#include "services/gts/upstreams.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {

inline const Caller gts_admin{GridIdentity("/O=Grid/CN=admin"), ""};

/// A trust service with a store of its own. Those of one test find each other by address.
class TrustService {
 public:
  TrustService(const std::string& name, const Clock& clock,
               std::map<std::string, TrustService*>& network)
      : url("https://" + name + ".example.org/gts"),
        service(
            {*store, clock, {.url = url}, Profile()},
            [&network](const gts::Upstream& upstream) { return network.at(upstream.url)->offer(); },
            {}) {
    network[url] = this;
    store->write([&](auto& txn) {
      gts::grant(core, txn, {gts_admin.identity, gts::Role::service_admin, "*"}, "test");
    });
  }

  gts::Offer offer() {
    if (is_down) throw Error("{} is down", url);
    gts::Offer offered{url, gts::all_levels(core), {}};
    const auto policies = service.anchors.policies();
    for (const auto& each :
         service.anchors.find({.lifetime = gts::Lifetime::valid, .status = gts::Status::trusted})) {
      offered.authorities.push_back(
          {each, *std::ranges::find(policies, each.name, &gts::AuthorityPolicy::name)});
    }
    if (tamper) tamper(offered);
    return offered;
  }

  std::string add(const x509::Credential& ca, const std::vector<std::string>& levels = {}) const {
    return gts::add_authority(core, gts_admin,
                              {.levels = levels,
                               .status = gts::Status::trusted,
                               .certificate = ca.certificate().pem()})
        .name;
  }

  void follow(const TrustService& other, int priority = 1, int hours = 1) const {
    gts::add_upstream(core, gts_admin,
                      {other.url, priority, true, HoursMinutesSeconds{hours, 0, 0}});
  }

  std::vector<Notice> pull() { return service.federation.run_round(); }

  std::vector<std::string> names(const gts::AuthorityFilter& filter = {
                                     .lifetime = gts::Lifetime::valid}) {
    std::vector<std::string> found;
    for (const auto& authority : service.anchors.find(filter)) found.push_back(authority.name);
    return found;
  }

  void validate(const x509::Credential& who, const gts::AuthorityFilter& filter = {}) {
    std::vector<std::string> texts;
    for (const auto& certificate : who.chain) texts.push_back(certificate.pem());
    service.anchors.validate(texts, filter);
  }

  Scratch scratch;
  std::unique_ptr<store::Store> store = open_store(scratch);
  std::string url;
  gts::Gts service;
  gts::Core& core = service.core;
  bool is_down = false;
  std::function<void(gts::Offer&)> tamper;
};

class GtsTest : public ::testing::Test {
 protected:
  ManualClock clock;
  std::map<std::string, TrustService*> network;
  TrustService top{"top", clock, network};
  x509::Credential ca = make_ca("/O=Partner/CN=CA");
  x509::Credential ada = make_user("/O=Partner/CN=ada", ca);
  const std::string name = "O=Partner,CN=CA";
};

}  // namespace gaards::test
