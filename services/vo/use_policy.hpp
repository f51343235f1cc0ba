#pragma once

#include "services/platform/mail/outbox.hpp"
#include "services/vo/core.hpp"

// A VO's acceptable-use policy, its members' signatures, and the reminders of what is to lapse.
namespace gaards::vo {

inline constexpr std::string_view policies_page = "/console/policies";

// For the members of VO:admins.
void set_use_policy(const Core& core, const Caller& caller, const std::string& vo,
                    const std::optional<UsePolicy>& policy);
void set_requires_mfa(const Core& core, const Caller& caller, const std::string& vo,
                      bool is_required);
std::vector<Signature> signatures(const Core& core, const Caller& caller, const std::string& vo);

// For anyone with a credential, who may read and sign before she is a member.
PolicyStanding use_policy(const Core& core, const Caller& caller, const std::string& vo);
Signature sign_use_policy(const Core& core, const Caller& caller, const std::string& vo,
                          const std::string& version);

/// The policies of the open VOs that she is a member of, by VO.
std::map<std::string, PolicyStanding> policies_of(const Core& core, const GridIdentity& member);

/// Until when the policy lets her have anything: for ever without one, and the epoch if she has not
/// signed its present version.
Time signed_until(const store::Reader& reader, const std::string& vo, const GridIdentity& member);

/// Mails each member once about a signature that is missing or soon lapses, and once about a
/// membership that soon ends. To be called now and then.
void send_reminders(const Core& core, const mail::Outbox& outbox);

}  // namespace gaards::vo
