#pragma once

#include "services/platform/http/http.hpp"
#include "services/platform/soap/service.hpp"

// Dorian as the container hosts it.
namespace gaards::identity {
class Registry;
}

namespace gaards::dorian {

container::Service standard_service(identity::Registry& dorian);
container::Service extension_service(identity::Registry& dorian);

std::vector<container::Property> resource_properties(const identity::Registry& dorian);

inline constexpr std::string_view downloads_path = "/ca/";

/// The public files of the CAs: "current" or an id, then ".pem" or ".crt" for the certificate,
/// ".crl" or ".crl.pem" for its CRL.
std::optional<container::HttpResponse> download(const identity::Registry& dorian,
                                                std::string_view name);

}  // namespace gaards::dorian
