#include "services/core/identity/roles.hpp"

#include "gsi/base/text.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::identity {
namespace {

constexpr store::Table<RoleGrant> roles("identity/role/");  // service, role, folded target, holder

}  // namespace

bool RoleList::has(const store::Reader& reader, const GridIdentity& holder) const {
  return roles.has(reader, service, role, fold(target), holder);
}

std::vector<GridIdentity> RoleList::holders(const store::Reader& reader) const {
  std::vector<GridIdentity> found;
  for (const auto& grant : roles.all(reader, service, role, fold(target)))
    found.emplace_back(grant.holder);
  return found;
}

void RoleList::add(store::Transaction& txn, const GridIdentity& holder) const {
  roles.put(txn, {std::string(service), std::string(role), std::string(target), holder.str()},
            service, role, fold(target), holder);
}

void RoleList::remove(store::Transaction& txn, const GridIdentity& holder) const {
  roles.erase(txn, service, role, fold(target), holder);
}

std::vector<RoleGrant> role_grants(const store::Reader& reader, std::string_view service) {
  return service.empty() ? roles.all(reader) : roles.all(reader, service);
}

}  // namespace gaards::identity
