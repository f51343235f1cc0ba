#include "clients/cli/consequences.hpp"

#include <algorithm>

namespace gaards::cli {
namespace {

struct Consequence {
  std::string_view words;
  std::string_view text;  ///< {ARGUMENT} stands for that argument.
  std::string only_with;  ///< An option without which it destroys nothing.
};

// What a "reinstate" undoes is not here. `group remove` asks by itself, once it has said what names
// the group.
const std::vector<Consequence>& consequences() {
  static const std::vector<Consequence> all{
      {"user remove",
       "The account {USER} will be removed for good, and her certificates and hosts revoked."},
      {"user update", "Every certificate, session, delegation and grant of {USER} will end.",
       "--revoke-all"},
      {"grid-user remove",
       "{IDENTITY} will be removed for good, and her certificates and hosts revoked."},
      {"grid-user reject", "{IDENTITY} will never get a credential."},
      {"grid-user revoke-all",
       "Every certificate, session, delegation and grant of {IDENTITY} will end."},
      {"unlink",
       "{IDENTITY} will be a person of its own again, and the credentials of the one that it was "
       "linked to revoked."},
      {"cert revoke", "That certificate and its proxies will stop working, for good."},
      {"cert remove", "The certificate {SERIAL} will be revoked, and its record deleted."},
      {"idp remove", "{NAME} and all its users will be removed for good."},
      {"federation remove", "Nobody will be able to log in at a provider of {NAME}."},
      {"group rule remove", "Those whom the rule has put into {GROUP} will leave it."},
      {"host reject", "The request {ID} will be rejected for good."},
      {"host revoke", "The certificate and key of host record {ID} will be revoked for good."},
      {"trust remove", "The grid will refuse every certificate from {NAME}."},
      {"trust level remove", "Every CA will lose the level {LEVEL}."},
      {"trust upstream remove", "The CAs that came from {URL} will no longer be trusted."},
      {"stem remove", "The stem {STEM} will be deleted, with the privileges on it."},
      {"group decompose", "{GROUP} will have no members."},
      {"group import", "The members of {GROUP} who are not in the sheet will be removed.",
       "--replace"},
      {"gridauth userdel",
       "The account {USER} will be removed for good, and her certificates and hosts revoked."},
      {"gridauth groupdel", "The group {GROUP} will be deleted for good."},
      {"access type remove", "The type {NAME} will be removed with its policies and owners."},
      {"access policy remove", "The policy of {RESOURCE} will be removed."},
      {"delegate remove", "The delegation {ID} will be erased with its key."},
      {"authn unenrol", "The one-time password of {USER} will be removed."},
      {"vo close", "{VO} will be closed for good, and its credentials revoked."},
      {"vo gateway remove",
       "{NAME} will act for nobody, and the credentials that it holds will be revoked."},
      {"vo policy remove", "The members of {VO} will no longer have to sign a policy."}};
  return all;
}

}  // namespace

void ask_before_destroying(Commands& commands) {
  for (const auto& each : consequences()) {
    auto& destroying =
        commands.at(std::ranges::find(commands, each.words, &Command::words) - commands.begin());
    destroying.options.push_back(command::yes_option);
    destroying.run = [&each, run = destroying.run](const Arguments& given) {
      std::string text(each.text);
      for (const auto& [name, values] : given.given)
        text = replace_all(text, fmt::format("{{{}}}", name), given.text(name));
      if ((each.only_with.empty() || given.has(each.only_with)) && !given.has("--dry-run"))
        command::confirm(given, text);
      run(given);
    };
  }
}

}  // namespace gaards::cli
