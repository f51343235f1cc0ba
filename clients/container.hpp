#pragma once

#include <optional>
#include <string>

#include "clients/security.hpp"
#include "model/container/types.hpp"

namespace gaards {

/// Asks the server at `url`. An original caGrid service has no such operation.
CallerDescription describe_caller(const std::string& url, ClientSecurity security);

}  // namespace gaards
