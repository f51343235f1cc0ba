#pragma once

#include "services/container/http.hpp"
#include "services/container/service.hpp"

// Dorian as the container hosts it.
namespace gaards::dorian {

class Dorian;

container::Service standard_service(Dorian& dorian);
container::Service extension_service(Dorian& dorian);

std::vector<container::Property> resource_properties(const Dorian& dorian);

inline constexpr std::string_view downloads_path = "/ca/";

/// The public files of the CAs: "current" or an id, then ".pem" or ".crt" for the certificate,
/// ".crl" or ".crl.pem" for its CRL.
std::optional<container::HttpResponse> download(const Dorian& dorian, std::string_view name);

}  // namespace gaards::dorian
