#pragma once

#include "clients/gts/client.hpp"

namespace gaards::gts {

/// A filter names something that the service does not have, and so is probably misspelt.
class UnknownName : public Error {
 public:
  using Error::Error;
};

/// Throws UnknownName for a level, a CA or another trust service. Such a filter matches nothing,
/// which must not pass for a service that trusts nobody.
void require_known_names(Client& client, const AuthorityFilter& filter);

}  // namespace gaards::gts
