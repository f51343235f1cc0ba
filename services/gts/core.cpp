#include "services/gts/core.hpp"

#include "services/gts/permissions.hpp"

namespace gaards::gts {

void Core::require(const Reader& reader, const Caller& caller, const AccessRule& rule,
                   const std::string& authority) {
  if (rule.role == Access::anyone) return;
  if (caller.is_anonymous())
    throw Fault(permission_denied, "This needs a grid credential, and none was presented.");
  if (holders_of(Role::service_admin, whole_service).has(reader, caller.identity)) return;
  if (rule.role == Access::admin)
    throw Fault(permission_denied, "You are not an administrator of this trust service.");
  if (!holders_of(Role::authority_manager, authority).has(reader, caller.identity)) {
    throw Fault(permission_denied,
                "You are neither an administrator of this trust service nor a manager of {}.",
                quote(authority));
  }
}

void Core::require(const Caller& caller, const AccessRule& rule,
                   const std::string& authority) const {
  store.read([&](const Reader& reader) { require(reader, caller, rule, authority); });
}

void Core::require_own(const Origin& stored, const Origin& given, const FaultType& refusal) const {
  if (!is_local(stored)) {
    throw Fault(refusal, "This is a copy. Change it where it was made, at {}.",
                stored.authority_gts.value_or(""));
  }
  const auto differs = [&](const std::optional<std::string>& url) {
    return url && !is_blank(*url) && *url != settings.url;
  };
  if (given.is_authority == false || differs(given.authority_gts) || differs(given.source_gts)) {
    throw Fault(refusal, "Where a record comes from cannot be changed.");
  }
}

}  // namespace gaards::gts
