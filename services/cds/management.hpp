#pragma once

#include "services/cds/core.hpp"

// What owners and administrators do with delegations that exist.
namespace gaards::cds {

/// Makes these the administrators, if there are none yet.
void set_up(const Core& core, const std::vector<GridIdentity>& administrators);

/// Throws `refusal` if there is none.
Delegation existing(const Reader& reader, std::int64_t id, const FaultType& refusal);

/// Who it admits, in words.
std::string describe(const Policy& policy);

/// Whoever is no administrator gets only her own.
std::vector<Delegation> find(const Core& core, const Caller& caller, Filter filter);

/// The live ones that admit the members of a group of this server. It checks no caller.
std::vector<Delegation> delegations_to(const Core& core, const std::string& group);

void set_status(const Core& core, const Caller& caller, std::int64_t id,
                std::optional<Status> status);
/// Suspends all her approved delegations, as their certificates are revoked.
void suspend_all_of(const Core& core, Transaction& txn, const GridIdentity& owner,
                    const Caller& caller);
void destroy(const Core& core, const Caller& caller, std::optional<std::int64_t> id);
void remove(const Core& core, const Caller& caller, std::int64_t id);
std::vector<Event> events(const Core& core, const Caller& caller, const EventFilter& filter);

void add_admin(const Core& core, const Caller& caller, const GridIdentity& identity);
void remove_admin(const Core& core, const Caller& caller, const GridIdentity& identity);
std::vector<GridIdentity> admins(const Core& core, const Caller& caller);

/// Throws if she has as many delegations as she may, once her lapsed ones are erased.
void make_room(const Core& core, Transaction& txn, const GridIdentity& owner);

/// Erases the keys of lapsed delegations, and later their records. To be called now and then.
void tidy(const Core& core);

}  // namespace gaards::cds
