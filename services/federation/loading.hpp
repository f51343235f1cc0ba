#pragma once

#include <span>

#include "gsi/saml/metadata.hpp"
#include "services/core/identity/federations.hpp"
#include "services/federation/core.hpp"

// The steps by which a federation's metadata reaches the store. They check no caller's role.
namespace gaards::federation {

using identity::FederationRecord;

/// Throws InvalidRequestFault.
FederationRecord existing_federation(const Reader& reader, const std::string& name);

/// From its address. An MDQ service that offers no list is asked about each provider that is known.
saml::Metadata download(const Core& core, const FederationRecord& federation);

/// Throws an Error for an aggregate without providers, which would lock everyone out.
void require_providers(const saml::Metadata& metadata);

/// Writes those that have changed, and returns how many.
std::size_t store_entities(const Core& core, const std::string& name,
                           std::span<const saml::Entity> entities);
std::size_t drop_entities_but(const Core& core, const std::string& name,
                              std::vector<std::string> kept);

/// Puts what is stored in force. `changes` is for the audit trail, if there were any.
void note_loaded(const Core& core, const std::string& name, std::optional<Time> valid_until,
                 const std::string& reporter, const std::string& changes);

/// All three.
void load(const Core& core, const std::string& name, const saml::Metadata& metadata,
          const std::string& reporter);

}  // namespace gaards::federation
