#pragma once

#include "services/gts/anchors.hpp"
#include "services/gts/crl_refresh.hpp"
#include "services/gts/federation.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards::gts {

/// The Grid Trust Service's parts, put together.
struct Gts {
  Gts(Core its_core, Federation::Fetch fetch, Download its_download)
      : core(std::move(its_core)),
        federation(core, std::move(fetch)),
        download(std::move(its_download)) {}

  Core core;
  Anchors anchors{core};
  Federation federation;
  Download download;

  /// Whether this server accepts a CA's users as its own callers. It does not check the caller.
  std::function<Acceptance(const x509::Certificate& authority)> acceptance_of;
};

/// The service as the container hosts it.
container::Service standard_service(Gts& gts);
container::Service extension_service(Gts& gts);

}  // namespace gaards::gts
