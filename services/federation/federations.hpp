#pragma once

#include "services/federation/core.hpp"

// Administering federations, and keeping their metadata current. A copy is verified whole before
// any of it is stored, and is then stored in small transactions.
namespace gaards::federation {

/// `metadata` is a whole document, for one that has no address.
FederationStatus add_federation(const Core& core, const Caller& caller, const Federation& given,
                                const std::optional<std::string>& metadata = {});
FederationStatus update_federation(const Core& core, const Caller& caller, const Federation& given,
                                   const std::optional<std::string>& metadata = {});
void remove_federation(const Core& core, const Caller& caller, const std::string& name);
std::vector<FederationStatus> list_federations(const Core& core, const Caller& caller);
FederationStatus refresh_federation(const Core& core, const Caller& caller,
                                    const std::string& name);

void put_entities(const Core& core, const Caller& caller, const std::string& name,
                  const std::vector<saml::Entity>& entities);
FederationStatus finish_loading(const Core& core, const Caller& caller, const std::string& name,
                                const std::vector<std::string>& kept,
                                std::optional<Time> valid_until);
std::vector<saml::Entity> find_entities(const Core& core, const Caller& caller,
                                        const std::string& name, const std::string& words);

/// One that fails keeps its last good copy, with the cause.
void refresh_federations(const Core& core);

/// Asks the MDQ services about a provider that is not known yet. A failure is only logged.
void query_entity(const Core& core, const std::string& entity_id);

}  // namespace gaards::federation
