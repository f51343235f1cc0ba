#pragma once

#include "model/people/types.hpp"
#include "services/core/identity/core.hpp"

// People by name. These check no caller's role. Someone who has only applied for a local account is
// not found, since anyone can apply for any user id.
namespace gaards::identity {

/// The grid identity that a login has by itself, or will get when it is first used.
GridIdentity identity_of(const Core& core, const Reader& reader, const LoginName& login);

/// The holder of exactly this identity, which the result keeps also if it is a linked login's.
std::optional<people::Person> person_holding(const Core& core, const Reader& reader,
                                             const GridIdentity& identity);

/// As person_holding, and for a host, a stranger or someone removed only her identity and state.
people::Person describe_holder(const Core& core, const Reader& reader,
                               const GridIdentity& identity);

/// By a user id, an address that someone has vouched for, or a grid identity.
std::vector<people::Person> find_people(const Core& core, const Reader& reader,
                                        const std::string& name);

/// Whether it is under our CA's name, and no person or host has or had it.
bool is_unheld(const Core& core, const Reader& reader, const GridIdentity& identity);

/// For each name, the identity of the person whose name is most like it. For a user id or an
/// address, nothing unless it is close. It reads every login once, in slices.
std::vector<std::optional<GridIdentity>> nearest_people(const Core& core,
                                                        const std::vector<std::string>& names);

}  // namespace gaards::identity
