#include "services/core/identity/federations.hpp"

#include "services/core/identity/idps.hpp"
#include "services/platform/store/paging.hpp"

namespace gaards::identity {
namespace tables {

constexpr Table<FederationRecord> federations("identity/federation/");  // folded name
constexpr Table<saml::Entity> entities("identity/entity/");             // that, entity id
constexpr Table<saml::Entity> entity_names("identity/entity-name/");    // the same, without keys

}  // namespace tables

namespace {

/// A domain of its own, or else the host in its entity id.
std::string short_name_for(const saml::Entity& entity) {
  std::string_view text = entity.scopes.empty() ? entity.id : entity.scopes.front();
  if (const auto scheme = text.find("://"); scheme != std::string_view::npos)
    text = text.substr(scheme + 3, text.find_first_of(":/", scheme + 3) - scheme - 3);
  auto name = lower_ascii(text.substr(0, 44));
  std::ranges::replace_if(
      name, [](unsigned char c) { return std::isalnum(c) == 0 && c != '.'; }, '-');
  // With a dot it cannot take a name such as Services, nor pose as one that an administrator chose.
  return name.size() < 3 || name.find('.') == std::string::npos ? name.substr(0, 40) + ".idp"
                                                                : name;
}

}  // namespace

bool FederationRecord::admits(const saml::Entity& entity, Time now) const {
  return is_in_force(now) && now < entity.valid_until.value_or(Time::max()) &&
         std::ranges::all_of(categories, [&](const std::string& category) {
           return std::ranges::count(entity.categories, category) > 0;
         });
}

std::vector<FederationRecord> federations(const Reader& reader) {
  return tables::federations.all(reader);
}

std::optional<FederationRecord> find_federation(const Reader& reader, const std::string& name) {
  return tables::federations.find(reader, fold(name));
}

void save_federation(Transaction& txn, const FederationRecord& federation) {
  tables::federations.put(txn, federation, fold(federation.name));
}

void erase_federation(Transaction& txn, const std::string& name) {
  tables::federations.erase(txn, fold(name));
}

void change_policy(Transaction& txn, const FederationRecord& federation,
                   const std::string& former) {
  for (auto& idp : tables::idps.all(txn)) {
    if (fold(idp.connection.federation) != fold(federation.name) || idp.policy_class != former)
      continue;
    idp.policy_class = federation.policy_class;
    tables::idps.put(txn, idp, idp.id);
  }
}

std::optional<saml::Entity> stored_entity(const Reader& reader, const std::string& federation,
                                          const std::string& id) {
  return tables::entities.find(reader, fold(federation), id);
}

void save_entity(Transaction& txn, const std::string& federation, const saml::Entity& entity) {
  tables::entities.put(txn, entity, fold(federation), entity.id);
  auto named = entity;
  named.certificates.clear();
  tables::entity_names.put(txn, named, fold(federation), entity.id);
}

void erase_entity(Transaction& txn, const std::string& federation, const std::string& id) {
  tables::entities.erase(txn, fold(federation), id);
  tables::entity_names.erase(txn, fold(federation), id);
}

std::vector<saml::Entity> list_entities(
    store::Store& store, const std::string& federation, std::size_t most,
    FunctionRef<bool(const Reader&, const saml::Entity&)> wanted) {
  return find_page(store, tables::entity_names, {.size = most}, wanted, fold(federation)).records;
}

bool matches_words(const saml::Entity& entity, std::string_view words) {
  const auto text = without_accents(
      fmt::format("{} {} {}", entity.display_name, entity.id, join(entity.scopes, " ")));
  return std::ranges::all_of(split(words, ' '), [&](std::string_view word) {
    // She may type her e-mail address.
    return text.find(without_accents(word.substr(word.find('@') + 1))) != std::string::npos;
  });
}

std::optional<IdpRecord> provider_with_entity(const Reader& reader, const std::string& entity_id,
                                              Time now) {
  if (entity_id.size() > saml::longest_entity_id || has_controls(entity_id)) return std::nullopt;
  if (const auto id = tables::idp_entities.find(reader, entity_id))
    return tables::idps.find(reader, *id);
  for (const auto& federation : federations(reader)) {
    auto entity = stored_entity(reader, federation.name, entity_id);
    if (!entity || !federation.admits(*entity, now)) continue;
    IdpRecord idp{usual_provider()};
    idp.name = short_name_for(*entity);
    idp.display_name = display_name_for(*entity, idp.name);
    idp.policy_class = federation.policy_class;
    idp.connection = {
        .entity = std::move(*entity), .is_from_metadata = true, .federation = federation.name};
    return idp;
  }
  return std::nullopt;
}

saml::Entity entity_of(const Reader& reader, const IdpRecord& idp, Time now) {
  const auto& connection = idp.connection;
  const auto require_before = [&](const std::optional<Time>& end, const std::string& name) {
    if (end && now >= *end)
      throw Error("the metadata of {} expired at {}", quote(name), format_time(*end));
  };
  if (connection.federation.empty()) {
    require_before(connection.entity.valid_until, idp.name);
    return connection.entity;
  }
  const auto federation = find_federation(reader, connection.federation);
  auto entity = stored_entity(reader, connection.federation, connection.entity.id);
  if (federation) require_before(federation->valid_until, federation->name);
  if (entity) require_before(entity->valid_until, idp.name);
  if (!federation || !entity || !federation->admits(*entity, now))
    throw Error("{} is no longer a provider of the federation {}", quote(idp.name),
                quote(connection.federation));
  return std::move(*entity);
}

IdpRecord adopt_provider(const Core& core, IdpRecord idp) {
  return core.store.write([&](Transaction& txn) {
    if (const auto id = tables::idp_entities.find(txn, idp.connection.entity.id))
      return tables::idps.get(txn, *id);
    auto made = idp;
    for (int number = 2; tables::idp_names.has(txn, made.name); ++number)
      made.name = fmt::format("{}-{}", idp.name, number);
    made.id = tables::idp_ids.next(txn);
    made.published = false;
    set_connection(txn, made, idp.connection);
    tables::idps.put(txn, made, made.id);
    tables::idp_names.put(txn, made.id, made.name);
    core.federation_audit.record(
        txn, {"IdPAdded", made.name, std::string(system_reporter),
              fmt::format("Added with the id {} at its first login, as {} of the federation {}.",
                          made.id, idp.connection.entity.id, idp.connection.federation)});
    return made;
  });
}

std::string display_name_for(const saml::Entity& entity, const std::string& otherwise) {
  auto name = entity.display_name;
  while (count_characters(name) > 60 || !is_utf8(name)) name.pop_back();
  return count_characters(trim(name)) < 3 || has_controls(name) ? otherwise
                                                                : std::string(trim(name));
}

}  // namespace gaards::identity
