#pragma once

#include "model/access/types.hpp"
#include "services/platform/store/table.hpp"

// The access decision service's part of the store. Names are compared exactly.
namespace gaards::store {

template <>
struct Layout<access::Role> {
  static void fields(auto& archive, auto& r) {
    archive(r.name, r.operations, r.operations_if_owner);
  }
};

template <>
struct Layout<access::ResourceType> {
  static void fields(auto& archive, auto& r) { archive(r.name, r.roles, r.owner_operations); }
};

template <>
struct Layout<access::Evaluator> {
  static void fields(auto& archive, auto& r) { archive(r.kind, r.operations, r.argument, r.url); }
};

template <>
struct Layout<access::Policy> {
  static void fields(auto& archive, auto& r) { archive(r.resource, r.combinator, r.evaluators); }
};

template <>
struct Layout<access::Right> {
  static void fields(auto& archive, auto& r) {
    archive(r.resource, r.role, r.subject, r.is_exception);
  }
};

template <>
struct Layout<access::Ownership> {
  static void fields(auto& archive, auto& r) { archive(r.resource, r.owner); }
};

}  // namespace gaards::store

namespace gaards::access {

inline bool is_identity(std::string_view subject) { return subject.starts_with('/'); }

namespace tables {
using store::Table;

inline constexpr Table<ResourceType> types("access/type/");         // name
inline constexpr Table<Policy> policies("access/policy/");          // resource
inline constexpr Table<Ownership> owners("access/owner/");          // resource
inline constexpr Table<Right> own_rights("access/right/");          // resource, identity, role
inline constexpr Table<Right> group_rights("access/group-right/");  // resource, group, role

inline const Table<Right>& rights_of(std::string_view subject) {
  return is_identity(subject) ? own_rights : group_rights;
}

}  // namespace tables
}  // namespace gaards::access
