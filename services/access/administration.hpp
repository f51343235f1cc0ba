#pragma once

#include "services/access/decider.hpp"

// Changes to the rules. Each is itself an access decision, and is audited with its change.
namespace gaards::access {

/// Unless that was done before: makes the service's own type, with these as its administrators.
void set_up(const Decider& decider, const std::vector<GridIdentity>& administrators);

/// Whether a right on the type "access" lets her list the rules of any resource.
bool administers_any(const Decider& decider, const Caller& caller);

/// A new type is decided by any of roles and owner, until it is given another policy.
void define_type(const Decider& decider, const Caller& caller, const ResourceType& type);
void remove_type(const Decider& decider, const Caller& caller, const std::string& name);
std::vector<ResourceType> list_types(const Decider& decider, const Caller& caller);

void set_policy(const Decider& decider, const Caller& caller, const Policy& policy);
void remove_policy(const Decider& decider, const Caller& caller, const std::string& resource);
void set_right(const Decider& decider, const Caller& caller, const Right& right);
void remove_right(const Decider& decider, const Caller& caller, const Right& right);
void set_owner(const Decider& decider, const Caller& caller, const Ownership& ownership);
Rules find_rules(const Decider& decider, const Caller& caller, const std::string& resource);

/// The rules anywhere that name an identity, or a group of this server. It checks no caller.
Rules rules_naming(const Decider& decider, const std::string& subject);

/// The identities that hold the role ADMIN on the whole of the service's own type.
std::vector<GridIdentity> administrators(const store::Reader& reader);

/// For the operator: makes her an administrator, if the service has been set up.
void reappoint(store::Transaction& txn, const GridIdentity& identity);

}  // namespace gaards::access
