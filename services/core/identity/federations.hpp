#pragma once

#include "services/core/identity/core.hpp"

// Federations' metadata. A provider in it becomes one of Dorian's at its first login, and its keys
// are always read from here. These check no caller's role.
namespace gaards::identity {

struct FederationRecord {
  std::string name;
  std::string url;
  bool is_mdq = false;
  std::vector<std::string> certificates;
  std::vector<std::string> categories;
  std::string policy_class;
  std::optional<Time> loaded;
  std::optional<Time> valid_until;
  std::string problem;

  bool is_in_force(Time now) const { return loaded && now < valid_until.value_or(Time::max()); }
  /// Whether this provider of it can be used now.
  bool admits(const saml::Entity& entity, Time now) const;

  static void fields(auto& archive, auto& r) {
    archive(r.name, r.url, r.is_mdq, r.certificates, r.categories, r.policy_class, r.loaded,
            r.valid_until, r.problem);
  }
};

std::vector<FederationRecord> federations(const Reader& reader);
std::optional<FederationRecord> find_federation(const Reader& reader, const std::string& name);
void save_federation(Transaction& txn, const FederationRecord& federation);
/// Its entities are left for erase_entity.
void erase_federation(Transaction& txn, const std::string& name);

/// Gives its providers that have the first policy the second.
void change_policy(Transaction& txn, const FederationRecord& federation, const std::string& former);

/// Whether or not the federation admits it.
std::optional<saml::Entity> stored_entity(const Reader& reader, const std::string& federation,
                                          const std::string& id);
void save_entity(Transaction& txn, const std::string& federation, const saml::Entity& entity);
void erase_entity(Transaction& txn, const std::string& federation, const std::string& id);

/// At most so many of those that are wanted, without their certificates. It holds up no writer.
std::vector<saml::Entity> list_entities(
    store::Store& store, const std::string& federation, std::size_t most,
    FunctionRef<bool(const Reader&, const saml::Entity&)> wanted);

/// Whether its name, id or scopes have each word of a folded text.
bool matches_words(const saml::Entity& entity, std::string_view words);

/// The provider with this entity id. One that a federation has and that nobody has logged in at
/// comes with the id 0.
std::optional<IdpRecord> provider_with_entity(const Reader& reader, const std::string& entity_id,
                                              Time now);

/// What is known of a provider now. Throws an Error if its metadata has expired or dropped it.
saml::Entity entity_of(const Reader& reader, const IdpRecord& idp, Time now);

/// Makes one with the id 0 a provider of Dorian's, named after its domain.
IdpRecord adopt_provider(const Core& core, IdpRecord idp);

/// Whatever its metadata says, cut to what caGrid's record takes.
std::string display_name_for(const saml::Entity& entity, const std::string& otherwise);

}  // namespace gaards::identity
