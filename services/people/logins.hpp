#pragma once

#include "services/people/core.hpp"

// Linking a second login. It takes a new login with each: a credential or a session's token would
// not do, since portals and services hold those too.
namespace gaards::people {

Person link_by_assertions(const Core& core, const Secret& kept, const Secret& added);

// In a browser. Each caller has signed in at `signed_in`, with a cookie that only signing in gives.
/// Returns a secret that stands for the first login for ten minutes.
Secret begin_linking(const Core& core, const Caller& kept, Time signed_in);
/// Whose secret it is, if it is still good.
std::optional<GridIdentity> linking_to(const Core& core, const Secret& secret);
Person finish_linking(const Core& core, const Secret& secret, const Caller& added, Time signed_in);

/// For its person, and the federation's administrators.
void unlink_login(const Core& core, const Caller& caller, const GridIdentity& identity);

void tidy_linking(const Core& core);

}  // namespace gaards::people
