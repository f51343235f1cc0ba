#include "services/sso/commands.hpp"

#include "model/common/translation.hpp"
#include "services/core/identity/core.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/sso/plugins.hpp"

namespace gaards::sso {

void Commands::require_administrator(const Caller& caller, std::string_view command) const {
  faults::in_own_faults([&] { core_.require(caller, {command, dorian::Role::idp_admin}); });
}

std::vector<Retry> Commands::run(Step step, bool takes_away) const {
  require_administrator(step.caller, name_of(step.event.hook));
  return faults::in_own_faults([&] {
    auto& event = step.event;
    if (event.hook == Hook::groupmod) {
      const auto* provider = stack_.provider_of(event.user_id);
      if (provider == nullptr)
        throw Fault(faults::invalid_request, "There is no user {}.", quote(event.user_id));
      event.identity = provider->plugin->identify(event.user_id);
    }
    if (takes_away) return stack_.remove(step);
    stack_.add(step);
    return std::vector<Retry>();
  });
}

void Commands::set_user(const Caller& caller, Hook hook, const Account& account,
                        const std::optional<Secret>& password) const {
  // No plugin may stand in the way of a suspension.
  const auto& details = account.details;
  const bool only_suspends = hook == Hook::usermod && !password && details.size() == 1 &&
                             details[0].name == "status" &&
                             lower_ascii(details[0].value) == "suspended";
  run({{.hook = hook, .user_id = account.user_id, .details = details}, caller, password},
      only_suspends);
}

void Commands::add_user(const Caller& caller, const identity::LocalAccount& account,
                        const std::optional<Secret>& password) const {
  run({.event = {.hook = Hook::useradd,
                 .user_id = account.user_id,
                 .details = given_details(account)},
       .caller = caller,
       .password = password,
       .contact = account.contact},
      false);
}

void Commands::approve(const Caller& caller, const std::string& user_id) const {
  run({.event = {.hook = Hook::useradd, .user_id = user_id}, .caller = caller, .is_approval = true},
      false);
}

std::vector<Retry> Commands::delete_user(const Caller& caller, const std::string& user_id) const {
  return run({{.hook = Hook::userdel, .user_id = user_id}, caller}, true);
}

void Commands::add_group(const Caller& caller, const std::string& group) const {
  run({{.hook = Hook::groupadd, .group = group}, caller}, false);
}

std::vector<Retry> Commands::change_group(const Caller& caller, const std::string& group,
                                          const std::string& action,
                                          const std::string& user_id) const {
  const auto chosen = or_fault(faults::invalid_request, "The action is refused",
                               [&] { return parse_enum<GroupAction>(action); });
  return run(
      {{.hook = Hook::groupmod, .user_id = user_id, .group = group, .action = chosen}, caller},
      chosen == GroupAction::remove);
}

std::vector<Retry> Commands::delete_group(const Caller& caller, const std::string& group) const {
  return run({{.hook = Hook::groupdel, .group = group}, caller}, true);
}

Status Commands::status(const Caller& caller) const {
  require_administrator(caller, "status");
  return {stack_.names(), sessions_.count(), stack_.retries()};
}

std::vector<Account> Commands::list(const Caller& caller) const {
  require_administrator(caller, "list");
  const auto active = identity::page_of<identity::LocalAccount>(
      core_.store, {.size = SIZE_MAX},
      [](const auto&, const auto& each) { return each.status == dorian::AccountStatus::active; });
  std::vector<Account> accounts;
  accounts.reserve(active.records.size());
  for (const auto& each : active.records) accounts.push_back({each.user_id, details_of(each)});
  return accounts;
}

}  // namespace gaards::sso
