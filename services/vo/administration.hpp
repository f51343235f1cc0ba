#pragma once

#include "services/vo/core.hpp"

namespace gaards::vo {

// For the federation's administrators.

/// The stem and its two groups are made with the caller's own privileges, unless they are there.
Organisation create(const Core& core, const Caller& caller, const std::string& name,
                    const std::string& description, const GridIdentity& administrator);
void close(const Core& core, const Caller& caller, const std::string& vo);

/// For anyone.
std::vector<Organisation> organisations(const Core& core);
/// Also one that is closed.
bool exists(const Core& core, const std::string& vo);

/// The open ones that the caller administers.
std::vector<std::string> administered_by(const Core& core, const Caller& caller);

/// The roles that she, or a group with this UUID, is given directly. Each comes after its VO.
std::vector<std::pair<std::string, std::string>> roles_given_to(const store::Reader& reader,
                                                                const std::string& subject);

void require_vo_admin(View& view, const Caller& caller, const std::string& vo);

/// Runs `step`, which returns what to audit, for one of its administrators. Then it ends the grants
/// that this has made void.
void administer(const Core& core, const Caller& caller, const std::string& vo,
                std::string_view event, const std::function<std::string(Edit&)>& step);

// For the members of VO:admins, and nobody else.

void assign_role(const Core& core, const Caller& caller, const std::string& vo,
                 const Assignment& assignment);
void remove_role(const Core& core, const Caller& caller, const std::string& vo,
                 const Assignment& assignment);
std::vector<Assignment> roles(const Core& core, const Caller& caller, const std::string& vo);
void set_gateway(const Core& core, const Caller& caller, const std::string& vo,
                 const Gateway& gateway);
void remove_gateway(const Core& core, const Caller& caller, const std::string& vo,
                    const std::string& name);
std::vector<Gateway> gateways(const Core& core, const Caller& caller, const std::string& vo);

}  // namespace gaards::vo
