#include "services/core/identity/secrets.hpp"

#include "gsi/base/bytes.hpp"
#include "services/core/identity/core.hpp"

namespace gaards::identity {

Secret new_token() { return Secret(to_hex(random_bytes(20))); }

std::string id_of(const Secret& token) { return to_hex(sha256(trim(token.reveal()))); }

bool HeldSecret::is_in_force(const Core& core, const Reader& reader) const {
  if (core.clock.now() >= expires) return false;
  if (generation) return core.still_holds(reader, owner, *generation);
  return standing(reader, owner).state().value_or(InactiveState::pending) == InactiveState::pending;
}

}  // namespace gaards::identity
