#include "services/grouper/exposure.hpp"

#include <algorithm>

namespace gaards::grouper {

std::optional<std::string> exposure_warning(View& view) {
  std::size_t open = 0;
  auto stranger = view.party(Subject(std::string(anonymous_subject)));
  for (const auto& [name, stem] : view.graph.stems()) {
    for (const auto& [extension, id] : stem.groups) {
      const auto& group = *view.graph.group(id);
      open += view.holds(stranger, group, Privilege::read) ||
                      view.holds(stranger, group, Privilege::admin)
                  ? 1
                  : 0;
    }
  }
  const auto& usual = view.settings.granted_to_everyone;
  const bool opens_new =
      std::ranges::count(usual, Privilege::read) + std::ranges::count(usual, Privilege::admin) > 0;
  if (open == 0 && !opens_new) return std::nullopt;
  return fmt::format(
      "Strangers can list the members of {} group{}{}. {}To close one: gaards group revoke GROUP "
      "read GrouperAll",
      open, open == 1 ? "" : "s", opens_new ? ", and of each new one" : "",
      opens_new ? "To close new ones, set grouper.granted_to_everyone = []. " : "");
}

bool manages_any(View& view) {
  const auto is_hers = [&](const Grant& grant) {
    if (grant.privilege != Privilege::admin && grant.privilege != Privilege::update &&
        grant.privilege < Privilege::create)
      return false;
    const auto* group = view.graph.group(grant.grantee);
    return grant.grantee == view.caller.id() ||
           (group != nullptr && view.caller.belonging.is(*group));
  };
  if (view.is_wheel(view.caller)) return true;
  for (const auto& [name, stem] : view.graph.stems()) {
    if (std::ranges::any_of(stem.grants, is_hers)) return true;
    for (const auto& [extension, id] : stem.groups) {
      if (std::ranges::any_of(view.graph.group(id)->grants, is_hers)) return true;
    }
  }
  return false;
}

}  // namespace gaards::grouper
