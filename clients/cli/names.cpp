#include "clients/cli/names.hpp"

#include <algorithm>

#include "clients/dorian/client.hpp"
#include "clients/http.hpp"
#include "clients/people/client.hpp"
#include "model/people/naming.hpp"

namespace gaards::cli {
namespace {

std::string identity_named(const Session& session, const std::string& name) {
  const auto match = look_up(session, {name}, true).front();
  const auto identity = people::identity_for(name, match);
  if (match.warning) command::warn(*match.warning);
  return identity.str();
}

/// A user id may look like an address, and then stands for itself unless that is another's.
std::string local_user_named(const Session& session, const std::string& name) {
  if (!name.starts_with('/') && name.find('@') == std::string::npos) return name;
  const auto found = unless_missing([&] {
    return people::Client(session.origin(), session.identified()).find({name}, true).front();
  });
  const bool is_user_id =
      !name.starts_with('/') &&
      dorian::Client(session.url(), session.anonymous()).local_user_exists(name);
  if (!found || (is_user_id && found->people.empty())) return name;
  if (found->people.empty() && name.starts_with('/'))
    throw Error("{}", found->warning.value_or(name + " has no account here"));
  const auto identity = people::identity_for(name, *found);
  std::vector<std::string> user_ids;
  for (const auto& login : found->people.front().logins) {
    if (login.is_local && (login.identity == identity || !name.starts_with('/')))
      user_ids.push_back(login.user_id);
  }
  if (is_user_id && std::ranges::count(user_ids, fold(name), fold) > 0) return name;
  if (is_user_id)
    throw Error("{} is one account's user id, and the address of {}; give a grid identity",
                quote(name), identity.str());
  if (user_ids.empty())
    throw Error("{} has no local account; see: gaards grid-user --help", identity.str());
  if (user_ids.size() > 1)
    throw Error("{} has the local accounts {}; give one's user id", identity.str(),
                join(user_ids, ", "));
  return user_ids.front();
}

}  // namespace

std::vector<people::Match> look_up(const Session& session, const std::vector<std::string>& names,
                                   bool wants_warnings) {
  const auto ask = [&] {
    return people::Client(session.origin(), session.identified()).find(names, wants_warnings);
  };
  const auto needed =
      std::ranges::find_if(names, [](const std::string& name) { return !name.starts_with('/'); });
  if (needed != names.end()) {
    if (auto matches = unless_missing(ask)) return std::move(*matches);
    throw Error("this server cannot look up {}; give a grid identity, such as /O=Grid/CN=name",
                quote(*needed));
  }
  try {
    return ask();
  } catch (const Unreachable&) {
    throw;
  } catch (const Error&) {
    return std::vector<people::Match>(names.size());
  }
}

Arguments with_people_found(const Arguments& given, const Options& options) {
  const Session session(given);
  auto found = given;
  for (const auto& option : options) {
    if (option.sort.empty() || !given.has(option.name())) continue;
    for (auto& name : found.given[option.name()]) {
      if (option.sort == a_local_user) {
        name = local_user_named(session, name);
      } else if (name.starts_with('/') || people::is_short_name(name) ||
                 (option.sort == a_person && !name.empty())) {
        name = identity_named(session, name);
      }
    }
  }
  return found;
}

}  // namespace gaards::cli
