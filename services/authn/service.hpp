#pragma once

#include "services/platform/soap/service.hpp"

// The Authentication Service as the container hosts it.
namespace gaards::authn {

class Authenticator;

container::Service standard_service(Authenticator& authenticator);
container::Service extension_service(Authenticator& authenticator);

}  // namespace gaards::authn
