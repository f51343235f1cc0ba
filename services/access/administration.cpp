#include "services/access/administration.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "model/access/text.hpp"
#include "model/grouper/expression.hpp"
#include "services/access/evaluators.hpp"
#include "services/access/names.hpp"
#include "services/core/identity/standing.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::access {
namespace {

using store::Reader;
using store::Transaction;

constexpr const char* administrator_role = "ADMIN";
constexpr std::size_t longest_listing = 100'000;

template <class Step>
void checking(std::string_view what, const Step& step) {
  or_fault(faults::invalid_request, fmt::format("The {} is refused", what), step);
}

/// Runs `step`, which returns what to audit, in a transaction.
template <class Step>
void change(const Decider& decider, const Caller& caller, std::string_view event,
            const std::string& resource, const Step& step) {
  decider.parts.store.write([&](Transaction& txn) {
    decider.trail.record(txn, {event, resource, caller.label(), step(txn)});
  });
}

ResourceType existing_type(const Reader& reader, std::string_view resource) {
  auto type = tables::types.find(reader, type_of(resource));
  if (!type)
    throw Fault(faults::invalid_request, at_field("resource"), "There is no type {}.",
                quote(type_of(resource)));
  return *type;
}

void refuse_own_type(std::string_view resource) {
  if (type_of(resource) == own_type)
    throw Fault(faults::invalid_request, "Of the type '{}', only rights can be changed.", own_type);
}

/// Calls `visit` for the records of a resource and of all below it, until it returns false.
template <class Record, class Visit>
void visit_tree(const Reader& reader, const store::Table<Record>& table,
                const std::string& resource, const Visit& visit) {
  auto prefix = table.key(resource);
  for (const char separator : {'\0', '/'}) {
    prefix.back() = separator;
    reader.scan(prefix, "", [&](std::string_view, std::string_view bytes) {
      return visit(store::decode<Record>(bytes));
    });
  }
}

template <class Record>
void collect(const Reader& reader, const store::Table<Record>& table, const std::string& resource,
             std::vector<Record>& found) {
  visit_tree(reader, table, resource, [&](Record record) {
    if (found.size() == longest_listing) {
      throw Fault(faults::invalid_request, "There are more than {} rules; ask for a part of them.",
                  longest_listing);
    }
    found.push_back(std::move(record));
    return true;
  });
}

/// Without its role an exception would mean nothing, and what it withheld would be open.
void require_roles_kept(const Reader& reader, const ResourceType& type) {
  for (const auto& table : {tables::own_rights, tables::group_rights}) {
    visit_tree(reader, table, type.name, [&](const Right& right) {
      if (std::ranges::count(type.roles, right.role, &Role::name) > 0) return true;
      throw Fault(faults::invalid_request, "The role is in use: on {}, {}.", right.resource,
                  describe(right));
    });
  }
}

void require_administrator_left(const Reader& reader) {
  if (!identity::can_any_act(reader, administrators(reader))) {
    throw Fault(faults::invalid_request, "This would leave no identity as {} of '{}'.",
                administrator_role, own_type);
  }
}

}  // namespace

void set_up(const Decider& decider, const std::vector<GridIdentity>& administrators) {
  const std::string name(own_type);
  decider.parts.store.write([&](Transaction& txn) {
    if (tables::types.has(txn, name)) return;
    tables::types.put(
        txn,
        {name,
         {{administrator_role, {may::ask, may::list, may::grant, may::assign, may::define}, {}},
          {"SERVICE", {may::ask, may::assign}, {}},
          {"AUDITOR", {may::ask, may::list}, {}}},
         {}},
        name);
    tables::policies.put(txn, {name, Combinator::any, {{EvaluatorKind::roles}}}, name);
    for (const auto& identity : administrators) {
      const Right right{name, administrator_role, identity.str()};
      tables::own_rights.put(txn, right, name, identity, right.role);
      decider.trail.record(txn, {"RightSet", name, std::string(system_reporter), describe(right)});
    }
  });
}

std::vector<GridIdentity> administrators(const Reader& reader) {
  std::vector<GridIdentity> found;
  for (const auto& right : tables::own_rights.all(reader, own_type)) {
    if (right.role == administrator_role) found.emplace_back(right.subject);
  }
  return found;
}

void reappoint(Transaction& txn, const GridIdentity& identity) {
  const std::string name(own_type);
  if (tables::types.has(txn, name))
    tables::own_rights.put(txn, {name, administrator_role, identity.str()}, name, identity,
                           administrator_role);
}

bool administers_any(const Decider& decider, const Caller& caller) {
  std::vector<Right> rights;
  decider.parts.store.read([&](const Reader& reader) {
    for (const auto& table : {tables::own_rights, tables::group_rights})
      collect(reader, table, std::string(own_type), rights);
  });
  return std::ranges::any_of(rights, [&](const Right& right) {
    const auto administered = right.resource.substr(right.resource.find('/') + 1);
    return (!is_identity(right.subject) || right.subject == caller.label()) &&
           decider.may_administer(caller, administered, may::list);
  });
}

void define_type(const Decider& decider, const Caller& caller, const ResourceType& type) {
  decider.require(caller, type.name, may::define);
  checking("type", [&] { check_type(type); });
  refuse_own_type(type.name);
  change(decider, caller, "TypeDefined", type.name, [&](Transaction& txn) {
    require_roles_kept(txn, type);
    if (!tables::types.has(txn, type.name)) {
      tables::policies.put(
          txn, {type.name, Combinator::any, {{EvaluatorKind::roles}, {EvaluatorKind::owner}}},
          type.name);
    }
    tables::types.put(txn, type, type.name);
    std::vector<std::string> parts{"owner=" + join(type.owner_operations, ",")};
    for (const auto& role : type.roles) parts.push_back(describe(role));
    return join(parts, " ");
  });
}

void remove_type(const Decider& decider, const Caller& caller, const std::string& name) {
  decider.require(caller, name, may::define);
  checking("type", [&] { check_word("a type", name); });
  refuse_own_type(name);
  change(decider, caller, "TypeRemoved", name, [&](Transaction& txn) {
    require_roles_kept(txn, {existing_type(txn, name).name, {}, {}});
    Rules rules;
    collect(txn, tables::policies, name, rules.policies);
    collect(txn, tables::owners, name, rules.ownerships);
    for (const auto& policy : rules.policies) tables::policies.erase(txn, policy.resource);
    for (const auto& ownership : rules.ownerships) tables::owners.erase(txn, ownership.resource);
    tables::types.erase(txn, name);
    return "Removed, with its policies and owners.";
  });
}

std::vector<ResourceType> list_types(const Decider& decider, const Caller& caller) {
  auto types =
      decider.parts.store.read([](const Reader& reader) { return tables::types.all(reader); });
  std::erase_if(types, [&](const auto& type) {
    return !decider.may_administer(caller, type.name, may::list);
  });
  return types;
}

void set_policy(const Decider& decider, const Caller& caller, const Policy& policy) {
  decider.require(caller, policy.resource, may::define);
  refuse_own_type(policy.resource);
  checking("policy", [&] { check_policy(policy, caller, decider.parts.sources); });
  change(decider, caller, "PolicySet", policy.resource, [&](Transaction& txn) {
    existing_type(txn, policy.resource);
    tables::policies.put(txn, policy, policy.resource);
    return describe(policy);
  });
}

void remove_policy(const Decider& decider, const Caller& caller, const std::string& resource) {
  decider.require(caller, resource, may::define);
  refuse_own_type(resource);
  change(decider, caller, "PolicyRemoved", resource, [&](Transaction& txn) {
    const auto policy = tables::policies.find(txn, resource);
    if (!policy)
      throw Fault(faults::invalid_request, "{} has no policy of its own.", quote(resource));
    tables::policies.erase(txn, resource);
    return describe(*policy);
  });
}

void set_right(const Decider& decider, const Caller& caller, const Right& right) {
  decider.require(caller, right.resource, may::grant);
  checking("right", [&] {
    if (right.is_exception && type_of(right.resource) == own_type)
      throw Error("an exception on '{}' could lock its administrators out", own_type);
    if (is_identity(right.subject)) return check_grid_identity(right.subject);
    decider.parts.sources.groups.require_usable(caller, "", grouper::GroupName(right.subject));
  });
  change(decider, caller, "RightSet", right.resource, [&](Transaction& txn) {
    const auto type = existing_type(txn, right.resource);
    if (std::ranges::count(type.roles, right.role, &Role::name) == 0)
      throw Fault(faults::invalid_request, at_field("role"), "The type {} has no role {}.",
                  type.name, quote(right.role));
    tables::rights_of(right.subject).put(txn, right, right.resource, right.subject, right.role);
    return describe(right);
  });
}

void remove_right(const Decider& decider, const Caller& caller, const Right& right) {
  decider.require(caller, right.resource, may::grant);
  change(decider, caller, "RightRemoved", right.resource, [&](Transaction& txn) {
    const auto& table = tables::rights_of(right.subject);
    const auto stored = table.find(txn, right.resource, right.subject, right.role);
    if (!stored) throw Fault(faults::invalid_request, "There is no such right or exception.");
    table.erase(txn, right.resource, right.subject, right.role);
    if (right.resource == own_type) require_administrator_left(txn);
    return describe(*stored);
  });
}

void set_owner(const Decider& decider, const Caller& caller, const Ownership& ownership) {
  const auto& resource = ownership.resource;
  decider.require(caller, resource, may::assign);
  refuse_own_type(resource);
  if (ownership.owner) checking("owner", [&] { check_grid_identity(ownership.owner->str()); });
  change(decider, caller, "OwnerSet", resource, [&](Transaction& txn) {
    existing_type(txn, resource);
    ownership.owner ? tables::owners.put(txn, ownership, resource)
                    : tables::owners.erase(txn, resource);
    return ownership.owner.value_or(GridIdentity("None of its own.")).str();
  });
}

Rules rules_naming(const Decider& decider, const std::string& subject) {
  const auto is_it = [&](const std::string& name) {
    return is_identity(subject) ? name == subject : fold(name) == fold(subject);
  };
  const auto names_it = [&](const Evaluator& evaluator) {
    return evaluator.kind == EvaluatorKind::groups &&
           decider.parts.sources.groups.is_local(evaluator.url.value_or("")) &&
           std::ranges::any_of(
               groups_in(grouper::parse_expression(evaluator.argument.value_or(""))), is_it,
               &grouper::GroupName::str);
  };
  const auto select = [&](const auto& table, const auto& wanted) {
    return find_page(decider.parts.store, table, {.size = SIZE_MAX},
                     [&](const Reader&, const auto& each) { return wanted(each); })
        .records;
  };
  return {
      select(tables::policies,
             [&](const Policy& each) { return std::ranges::any_of(each.evaluators, names_it); }),
      select(tables::rights_of(subject), [&](const Right& each) { return is_it(each.subject); }),
      select(tables::owners,
             [&](const Ownership& each) { return each.owner == GridIdentity(subject); })};
}

Rules find_rules(const Decider& decider, const Caller& caller, const std::string& resource) {
  decider.require(caller, resource, may::list);
  return decider.parts.store.read([&](const Reader& reader) {
    Rules rules;
    collect(reader, tables::policies, resource, rules.policies);
    collect(reader, tables::own_rights, resource, rules.rights);
    collect(reader, tables::group_rights, resource, rules.rights);
    collect(reader, tables::owners, resource, rules.ownerships);
    return rules;
  });
}

}  // namespace gaards::access
