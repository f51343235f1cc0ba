#pragma once

#include "model/common/faults.hpp"
#include "services/core/identity/core.hpp"
#include "services/grouper/registry.hpp"
#include "services/vo/records.hpp"
#include "services/vo/settings.hpp"

namespace gaards::vo {

using grouper::Edit;
using grouper::View;

inline constexpr std::string_view pages_path = "/vo/";
inline constexpr std::string_view downloads_path = "/vo-ca/";

/// What the operations share. Each runs inside Grid Grouper's transaction, so that it sees groups,
/// accounts and grants as they were at one instant.
struct Core {
  const identity::Core& dorian;
  grouper::Registry& registry;
  Settings settings;
  std::string origin;
  audit::Trail trail{dorian.store, dorian.clock, "vo"};

  /// Called after an operation that may have revoked something, before its caller is answered.
  std::function<void()> on_revocation;

  auto read(const auto& body) const { return registry.ask(grouper::Registry::system(), body); }
  auto write(const auto& body) const { return registry.change(grouper::Registry::system(), body); }

  std::string issuer_of(const std::string& vo) const {
    return fmt::format("{}{}{}", origin, pages_path, vo);
  }
  const Profile& profile() const { return dorian.installation.profile; }

  Signer keep(const x509::Credential& credential) const;
  x509::Credential open(const Signer& signer) const;
};

bool is_open(const store::Reader& reader, const std::string& name);

/// Throws InvalidRequestFault unless it is there, and not closed.
VoRecord open_organisation(const store::Reader& reader, const std::string& name);

/// Whether she is in the organisation's group with this extension.
bool is_in(View& view, const std::string& vo, std::string_view extension,
           const GridIdentity& identity);

/// The identities in VO:members at a time, in order.
std::vector<GridIdentity> members_of(const View& view, const std::string& vo, Time at);

/// Her groups of the organisation's stem and her roles, in order. Nothing if she is no member.
std::optional<Scope> attributes_of(View& view, const std::string& vo, const GridIdentity& identity);

bool is_attribute(std::string_view entry);
bool has(const Scope& scope, std::string_view entry);

/// Those of `available` that are asked for. Throws InvalidRequestFault for an entry of no known
/// form.
Scope narrowed(const Scope& available, const Scope& asked);

}  // namespace gaards::vo
