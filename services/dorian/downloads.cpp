#include "gsi/x509/pem.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/dorian/service.hpp"

namespace gaards::dorian {

using namespace identity;

std::optional<container::HttpResponse> download(const identity::Registry& dorian,
                                                std::string_view name) {
  constexpr std::string_view pem_type = "application/x-pem-file";
  const auto which = name.substr(0, name.find('.'));
  const auto ending = name.substr(which.size());
  for (const auto& authority : dorian.core.installation.authorities) {
    if (which == "current" ? authority.state != AuthorityState::active
                           : which != std::to_string(authority.id))
      continue;
    const auto& certificate = authority.credential.certificate();
    if (ending == ".pem") return {{200, certificate.pem(), pem_type}};
    if (ending == ".crt") return {{200, certificate.der(), "application/pkix-cert"}};
    if (ending == ".crl")
      return {{200, current_crl(dorian.core, authority), "application/pkix-crl"}};
    if (ending == ".crl.pem")
      return {{200, x509::to_pem("X509 CRL", current_crl(dorian.core, authority)), pem_type}};
  }
  return std::nullopt;
}

}  // namespace gaards::dorian
