#pragma once

#include "services/sso/sessions.hpp"

namespace gaards::sso {

/// GridAuth's commands, for the administrators of Dorian's local accounts.
class Commands {
 public:
  Commands(const identity::Core& core, Stack& stack, const Sessions& sessions)
      : core_(core), stack_(stack), sessions_(sessions) {}

  /// `hook` is useradd or usermod.
  void set_user(const Caller& caller, Hook hook, const Account& account,
                const std::optional<Secret>& password) const;
  /// A `useradd` of an account that was drafted.
  void add_user(const Caller& caller, const identity::LocalAccount& account,
                const std::optional<Secret>& password) const;

  /// A `useradd` of someone who has applied, with the details that she gave.
  void approve(const Caller& caller, const std::string& user_id) const;

  std::vector<Retry> delete_user(const Caller& caller, const std::string& user_id) const;
  void add_group(const Caller& caller, const std::string& group) const;
  std::vector<Retry> change_group(const Caller& caller, const std::string& group,
                                  const std::string& action, const std::string& user_id) const;
  std::vector<Retry> delete_group(const Caller& caller, const std::string& group) const;
  Status status(const Caller& caller) const;
  std::vector<Account> list(const Caller& caller) const;

 private:
  void require_administrator(const Caller& caller, std::string_view command) const;
  std::vector<Retry> run(Step step, bool takes_away) const;

  const identity::Core& core_;
  Stack& stack_;
  const Sessions& sessions_;
};

}  // namespace gaards::sso
