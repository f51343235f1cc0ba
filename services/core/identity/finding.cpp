#include "services/core/identity/finding.hpp"

#include <algorithm>

#include "services/core/identity/naming.hpp"
#include "services/core/identity/people.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::identity {
namespace {

constexpr std::size_t longest_person_name = 1024;

/// Whether it was ever approved, or else has a grid account.
bool is_established(const Reader& reader, const LoginName& login) {
  const auto local = login.idp_id == own_idp_id
                         ? tables::local_accounts.find(reader, fold(login.user_id))
                         : std::nullopt;
  return !local || local->status == AccountStatus::active ||
         local->status == AccountStatus::suspended;
}

people::Person describe_person(const Core& core, const Reader& reader, const PersonRecord& record) {
  people::Person person{.id = record.id.str()};
  for (const auto& login : record.logins) {
    person.logins.push_back({tables::idps.get(reader, login.idp_id).name, login.user_id,
                             identity_of(core, reader, login), login.idp_id == own_idp_id});
  }
  person.identity = person.logins.front().identity;
  person.state = standing(reader, person.identity).state();
  const auto& first = record.logins.front();
  if (const auto local = first.idp_id == own_idp_id
                             ? tables::local_accounts.find(reader, fold(first.user_id))
                             : std::nullopt) {
    person.name = full_name(local->contact);
    person.address = local->contact.email;
    person.is_address_confirmed = local->is_address_confirmed();
  } else if (const auto account =
                 tables::grid_accounts.find(reader, first.idp_id, fold(first.user_id))) {
    person.name = full_name(*account);
    person.address = account->email;
    person.is_address_confirmed = first.idp_id != own_idp_id;
  }
  return person;
}

/// What tells one of our identities from another, or else the whole name.
std::string telling_part(const std::string& name) {
  const auto at = name.rfind("/OU=");
  return fold(name.starts_with('/') && at != std::string::npos ? name.substr(at) : name);
}

}  // namespace

GridIdentity identity_of(const Core& core, const Reader& reader, const LoginName& login) {
  if (const auto account = tables::grid_accounts.find(reader, login.idp_id, fold(login.user_id)))
    return account->identity;
  return user_subject(core.installation.prefix(), core.settings.identity_form,
                      tables::idps.get(reader, login.idp_id), login.user_id)
      .identity();
}

std::optional<people::Person> person_holding(const Core& core, const Reader& reader,
                                             const GridIdentity& identity) {
  if (!identity.str().starts_with('/') || has_controls(identity.str())) return std::nullopt;
  const GridIdentity usual(x509::usual_spelling(identity.str()));
  const auto holder = holder_of(reader, usual);
  const auto record = holder ? person_with(reader, {holder->idp_id, holder->name}) : std::nullopt;
  if (!record || !is_established(reader, {holder->idp_id, holder->name})) return std::nullopt;
  auto person = describe_person(core, reader, *record);
  if (std::ranges::count(person.logins, usual, &people::Login::identity) == 0) return std::nullopt;
  if (std::exchange(person.identity, usual) != usual)
    person.state = standing(reader, usual).state();
  return person;
}

people::Person describe_holder(const Core& core, const Reader& reader,
                               const GridIdentity& identity) {
  auto person = person_holding(core, reader, identity);
  return person ? std::move(*person) : people::Person{identity, standing(reader, identity).state()};
}

std::vector<people::Person> find_people(const Core& core, const Reader& reader,
                                        const std::string& name) {
  std::vector<people::Person> found;
  const auto key = fold(name);
  if (name.size() > longest_person_name || has_controls(name) || key.empty()) return found;
  if (name.starts_with('/')) {
    if (auto person = person_holding(core, reader, GridIdentity(name)))
      found.push_back(std::move(*person));
    return found;
  }
  auto logins = tables::addresses.all(reader, key);
  for (const auto& each : tables::logins.all(reader, key)) {
    // An applicant chooses her user id, and could choose another's address.
    const auto local = each.name.idp_id == own_idp_id && key.find('@') != std::string::npos
                           ? tables::local_accounts.find(reader, key)
                           : std::nullopt;
    if (!local || local->is_made_by_administrator) logins.push_back(each.name);
  }
  for (const auto& login : logins) {
    const auto record = person_with(reader, login).value();
    if (is_established(reader, login) &&
        std::ranges::count(found, record.id.str(), &people::Person::id) == 0)
      found.push_back(describe_person(core, reader, record));
  }
  return found;
}

bool is_unheld(const Core& core, const Reader& reader, const GridIdentity& identity) {
  const auto usual = has_controls(identity.str()) ? "" : x509::usual_spelling(identity.str());
  if (!fold(usual).starts_with(fold(core.installation.prefix().slash_form()) + "/")) return false;
  const auto holder = tables::identities.find(reader, fold(usual));
  return holder ? holder->idp_id != 0 && standing(reader, identity).bar == Bar::other_case
                : !person_holding(core, reader, identity);
}

std::vector<std::optional<GridIdentity>> nearest_people(const Core& core,
                                                        const std::vector<std::string>& names) {
  struct Best {
    std::string wanted;
    std::size_t distance;
    std::optional<LoginName> login;
  };
  std::vector<Best> best;
  best.reserve(names.size());
  for (const auto& name : names)
    best.push_back(
        {telling_part(name.substr(0, longest_person_name)), name.starts_with('/') ? SIZE_MAX : 3});
  std::map<std::int64_t, std::string> units;
  const auto compare = [&](const Reader& reader, const LoginRecord& record) {
    const auto& login = record.name;
    auto& unit = units[login.idp_id];
    if (unit.empty())
      unit = core.settings.identity_form == IdentityForm::name
                 ? tables::idps.get(reader, login.idp_id).name
                 : fmt::format("IdP [{}]", login.idp_id);
    const auto tail = fold(fmt::format("/OU={}/CN={}", unit, login.user_id));
    for (auto& [wanted, least, nearest] : best) {
      const auto distance =
          edit_distance(wanted, wanted.starts_with('/')                 ? tail
                                : wanted.find('@') != std::string::npos ? record.address
                                                                        : fold(login.user_id));
      if (distance < least && is_established(reader, login))
        std::tie(least, nearest) = std::pair(distance, login);
    }
    return false;
  };
  if (!names.empty()) find_page(core.store, tables::logins, {}, compare);
  return core.store.read([&](const Reader& reader) {
    std::vector<std::optional<GridIdentity>> nearest;
    nearest.reserve(best.size());
    for (const auto& each : best) {
      const auto person = each.login ? person_with(reader, *each.login) : std::nullopt;
      nearest.push_back(person ? std::optional(identity_of(core, reader, person->logins.front()))
                               : std::nullopt);
    }
    return nearest;
  });
}

}  // namespace gaards::identity
