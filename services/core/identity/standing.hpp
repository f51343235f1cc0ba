#pragma once

#include "model/common/records.hpp"
#include "services/platform/store/backend.hpp"

// Whether someone whom Dorian knows can act, for the services that keep lists of identities.
// Whoever Dorian does not know counts as active: her own CA answers for her.
namespace gaards::identity {

struct IdentityHolder;

/// Who has or had an identity, or who would get it at her first login.
std::optional<IdentityHolder> holder_of(const store::Reader& reader, const GridIdentity& identity);

/// Nothing if she can act. The identity may be in any spelling.
std::optional<InactiveState> inactive_state(const store::Reader& reader,
                                            const GridIdentity& identity);

std::vector<InactiveIdentity> inactive_among(const store::Reader& reader,
                                             const std::vector<GridIdentity>& identities);
bool can_any_act(const store::Reader& reader, const std::vector<GridIdentity>& identities);

}  // namespace gaards::identity
