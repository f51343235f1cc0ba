#include <algorithm>
#include <set>

#include "model/common/faults.hpp"
#include "model/people/naming.hpp"
#include "services/audit/service.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/platform/audit/trail.hpp"

namespace gaards::audit {
namespace {

/// Whether the identity stands in the text, and not only as the start of a longer one.
bool mentions(std::string_view text, std::string_view identity) {
  for (auto at = text.find(identity); at != std::string_view::npos;
       at = text.find(identity, at + 1)) {
    auto rest = text.substr(at + identity.size());
    if (rest.starts_with('.')) rest.remove_prefix(1);
    if (rest.empty() || std::string_view(" ,;:')").find(rest.front()) != std::string_view::npos)
      return true;
  }
  return false;
}

/// The trail knows a person by her identities, and within one source by a user id or a number.
struct Aliases {
  std::vector<std::string> identities;
  std::set<std::pair<std::string, std::string>> by_source;

  void add(const store::Reader& reader, const people::Login& login) {
    identities.push_back(login.identity.str());
    by_source.emplace(login.is_local ? "dorian-idp" : "authn", login.user_id);
    if (login.is_local || !identity::find_local_account(reader, login.user_id))
      by_source.emplace("sso", login.user_id);
    for (const auto& each : identity::certificates_issued_to(reader, login.identity))
      by_source.emplace("dorian", std::to_string(each.serial));
    for (const auto& each : identity::hosts_owned_by(reader, login.identity))
      by_source.emplace("dorian", std::to_string(each.id));
  }

  bool operator()(const std::string& source, const AuditRecord& record) const {
    return by_source.contains({source, record.target}) ||
           by_source.contains({source, record.reporter}) ||
           std::ranges::any_of(identities, [&](const std::string& each) {
             return record.target == each || record.reporter == each ||
                    record.reporter.starts_with(each + " at ") || mentions(record.message, each);
           });
  }
};

Aliases aliases_of(const identity::Core& core, const store::Reader& reader,
                   const std::string& name) {
  Aliases aliases;
  const auto found = identity::find_people(core, reader, name);
  if (!found.empty()) {
    people::identity_for(name, {found});
    for (const auto& login : found.front().logins) aliases.add(reader, login);
  } else if (const auto holder = name.starts_with('/')
                                     ? identity::holder_of(reader, GridIdentity(name))
                                     : std::nullopt;
             holder && holder->idp_id == identity::own_idp_id) {
    aliases.add(reader, {"", holder->name, GridIdentity(name), true});
  } else if (name.starts_with('/')) {
    aliases.identities = {name};
  } else if (identity::was_user_id_used(reader, name)) {
    const auto applicant = identity::find_local_account(reader, name);
    const auto user_id = applicant ? applicant->user_id : name;
    aliases.add(reader,
                {"", user_id, identity_of(core, reader, {identity::own_idp_id, user_id}), true});
  } else {
    people::identity_for(name, {});
  }
  return aliases;
}

}  // namespace

std::vector<NumberedRecord> Oversight::search(const Search& wanted) const {
  if (!wanted.person) return search_all(store, wanted);
  const auto& name = *wanted.person;
  const auto aliases = store.read([&](const store::Reader& reader) {
    return or_fault(faults::invalid_request, "The search is refused", [&] {
      if (has_controls(name)) throw Error("a name holds no control character");
      return people == nullptr ? Aliases{{people::identity_for(name, {}).str()}}
                               : aliases_of(*people, reader, name);
    });
  });
  return search_all(store, wanted, aliases);
}

}  // namespace gaards::audit
