#include "services/cds/management.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/core/identity/standing.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::cds {
namespace {

constexpr Duration keep_unapproved = std::chrono::hours(1);

bool is_admin(const Reader& reader, const Caller& caller) {
  return admin_list.has(reader, caller.identity);
}

void require_admin(const Reader& reader, const Caller& caller) {
  if (!is_admin(reader, caller))
    throw Fault(permission_denied,
                "This is only for the delegation service's administrators. Ask one of them.");
}

Time lapse_of(const Delegation& delegation) {
  return delegation.status == Status::pending ? delegation.initiated + approval_window
                                              : delegation.expires;
}

std::vector<Delegation> delegations_of(const Reader& reader, const GridIdentity& owner) {
  std::vector<Delegation> found;
  for (const auto id : tables::owned_by.all(reader, owner))
    found.push_back(tables::delegations.get(reader, id));
  return found;
}

void erase(Transaction& txn, const Delegation& delegation) {
  tables::delegations.erase(txn, delegation.id);
  tables::sealed_keys.erase(txn, delegation.id);
  tables::owned_by.erase(txn, delegation.owner, delegation.id);
}

void change_status(const Core& core, Transaction& txn, const Caller& caller, Delegation& delegation,
                   Status status) {
  core.audit(txn, EventType::status_updated, delegation.id, caller,
             fmt::format("From {} to {}.", name_of(delegation.status), name_of(status)));
  delegation.status = status;
  tables::delegations.put(txn, delegation, delegation.id);
}

}  // namespace

void set_up(const Core& core, const std::vector<GridIdentity>& administrators) {
  core.store.write([&](Transaction& txn) {
    if (!admin_list.holders(txn).empty()) return;
    for (const auto& identity : administrators) {
      admin_list.add(txn, identity);
      core.trail.record(txn, {"AdminAdded", identity.str(), std::string(system_reporter), ""});
    }
  });
}

Delegation existing(const Reader& reader, std::int64_t id, const FaultType& refusal) {
  auto delegation = tables::delegations.find(reader, id);
  if (!delegation)
    throw Fault(refusal, "There is no delegation {}. List yours to find its number.", id);
  return std::move(*delegation);
}

std::string describe(const Policy& policy) {
  if (policy.kind == PolicyKind::group)
    return fmt::format("the members of {} at {}", policy.group, policy.grouper_url);
  std::vector<std::string> parties;
  std::ranges::transform(policy.parties, std::back_inserter(parties), &GridIdentity::str);
  return join(parties, ", ");
}

std::vector<Delegation> find(const Core& core, const Caller& caller, Filter filter) {
  // The schema demands these two, so toolkits send empty ones for any.
  if (filter.id == 0) filter.id.reset();
  if (filter.owner == GridIdentity()) filter.owner.reset();
  auto found = core.store.read([&](const Reader& reader) {
    if (!is_admin(reader, caller)) filter.owner = caller.identity;
    return filter.owner ? delegations_of(reader, *filter.owner) : tables::delegations.all(reader);
  });
  std::erase_if(found, [&, now = core.clock.now()](const Delegation& each) {
    const auto expiry = each.chain.empty()
                            ? std::nullopt
                            : std::optional(now < each.expires ? Expiry::valid : Expiry::expired);
    return each.id != filter.id.value_or(each.id) ||
           each.status != filter.status.value_or(each.status) ||
           (filter.expiry && filter.expiry != expiry);
  });
  return found;
}

std::vector<Delegation> delegations_to(const Core& core, const std::string& group) {
  return find_page(core.store, tables::delegations, {.size = SIZE_MAX},
                   [&](const Reader&, const Delegation& each) {
                     const auto& policy = each.terms.policy;
                     return core.is_live(each) && policy.kind == PolicyKind::group &&
                            fold(policy.group) == fold(group) &&
                            core.groups.is_local(policy.grouper_url);
                   })
      .records;
}

void set_status(const Core& core, const Caller& caller, std::int64_t id,
                std::optional<Status> status) {
  if (!status) throw Fault(delegation_fault, "The status is missing.");
  core.store.write([&](Transaction& txn) {
    auto delegation = existing(txn, id, delegation_fault);
    const bool is_owners_right = delegation.owner == caller.identity &&
                                 delegation.status == Status::approved &&
                                 status == Status::suspended;
    if (!is_owners_right && !is_admin(txn, caller))
      throw Fault(permission_denied, "You may only suspend an approved delegation of your own.");
    if (status == Status::pending)
      throw Fault(delegation_fault,
                  "A delegation never becomes Pending again. Choose Approved or Suspended.");
    if (status == Status::approved && delegation.chain.empty())
      throw Fault(delegation_fault,
                  "Its owner never signed this delegation, so it cannot be approved.");
    change_status(core, txn, caller, delegation, *status);
  });
}

void suspend_all_of(const Core& core, Transaction& txn, const GridIdentity& owner,
                    const Caller& caller) {
  for (auto& each : delegations_of(txn, owner)) {
    if (core.is_live(each)) change_status(core, txn, caller, each, Status::suspended);
  }
}

void destroy(const Core& core, const Caller& caller, std::optional<std::int64_t> id) {
  core.store.write([&](Transaction& txn) {
    auto delegation = existing(txn, id.value_or(0), resource_unknown);
    if (delegation.owner != caller.identity)
      throw Fault(not_destroyed, "Only its owner may destroy a delegation.");
    if (!core.is_live(delegation)) throw Fault(resource_unknown, "The delegation is not live.");
    change_status(core, txn, caller, delegation, Status::suspended);
  });
}

void remove(const Core& core, const Caller& caller, std::int64_t id) {
  core.store.write([&](Transaction& txn) {
    require_admin(txn, caller);
    const auto delegation = existing(txn, id, internal_fault);
    erase(txn, delegation);
    core.trail.record(txn, {"DelegationDeleted", std::to_string(id), caller.label(),
                            "Of " + delegation.owner.str()});
  });
}

std::vector<Event> events(const Core& core, const Caller& caller, const EventFilter& filter) {
  core.store.read([&](const Reader& reader) {
    if (is_admin(reader, caller)) return;
    if (!filter.id)
      throw Fault(permission_denied,
                  "Name one of your delegations: only administrators search them all.");
    if (existing(reader, *filter.id, delegation_fault).owner != caller.identity)
      throw Fault(permission_denied,
                  "Only its owner and the administrators may read a delegation's history.");
  });
  AuditFilter wanted{.from = filter.from, .until = filter.until};
  if (filter.id) wanted.target = std::to_string(*filter.id);
  if (filter.source) wanted.reporter = filter.source->str();
  if (filter.type) wanted.type = name_of(*filter.type);
  std::vector<Event> found;
  for (auto& record : core.trail.search(wanted)) {
    // caGrid's clients know only its own five types.
    if (std::ranges::count(enum_names(EventType{}), record.type) == 0) continue;
    found.push_back({parse_integer(record.target).value(), GridIdentity(record.reporter),
                     parse_enum<EventType>(record.type), record.time, std::move(record.message)});
  }
  return found;
}

void add_admin(const Core& core, const Caller& caller, const GridIdentity& identity) {
  core.store.write([&](Transaction& txn) {
    require_admin(txn, caller);
    or_fault(internal_fault, "The administrator is refused", [&] {
      check_grid_identity(identity.str());
      if (admin_list.has(txn, identity)) throw Error("she is one already");
    });
    admin_list.add(txn, identity);
    core.trail.record(txn, {"AdminAdded", identity.str(), caller.label(), ""});
  });
}

void remove_admin(const Core& core, const Caller& caller, const GridIdentity& identity) {
  core.store.write([&](Transaction& txn) {
    require_admin(txn, caller);
    if (!admin_list.has(txn, identity)) return;
    admin_list.remove(txn, identity);
    if (!identity::can_any_act(txn, admin_list.holders(txn)))
      throw Fault(permission_denied,
                  "The last administrator cannot be removed. Appoint another first.");
    core.trail.record(txn, {"AdminRemoved", identity.str(), caller.label(), ""});
  });
}

std::vector<GridIdentity> admins(const Core& core, const Caller& caller) {
  return core.store.read([&](const Reader& reader) {
    require_admin(reader, caller);
    return admin_list.holders(reader);
  });
}

void make_room(const Core& core, Transaction& txn, const GridIdentity& owner) {
  const auto hers = delegations_of(txn, owner);
  auto count = hers.size();
  for (const auto& each : hers) {
    if (count < core.settings.per_owner || core.clock.now() <= lapse_of(each)) continue;
    erase(txn, each);
    --count;
  }
  if (count >= core.settings.per_owner)
    throw Fault(delegation_fault, "You have the limit of {} delegations that have not lapsed.",
                core.settings.per_owner);
}

void tidy(const Core& core) {
  const auto now = core.clock.now();
  const auto is_forgotten = [&](const Delegation& each) {
    return now >
           lapse_of(each) + (each.chain.empty() ? keep_unapproved : core.settings.keep_expired);
  };
  const auto due = core.store.read([&](const Reader& reader) {
    auto lapsed = tables::delegations.select(
        reader, [&](const Delegation& each) { return now > lapse_of(each); });
    std::erase_if(lapsed, [&](const auto& each) {
      return !is_forgotten(each) && !tables::sealed_keys.has(reader, each.id);
    });
    return lapsed;
  });
  if (due.empty()) return;
  core.store.write([&](Transaction& txn) {
    for (const auto& each : due)
      is_forgotten(each) ? erase(txn, each) : tables::sealed_keys.erase(txn, each.id);
  });
}

}  // namespace gaards::cds
