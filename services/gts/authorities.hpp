#pragma once

#include "services/gts/submission.hpp"
#include "services/platform/store/paging.hpp"

// Changes to the trusted CAs. Questions about them are answered by anchors.hpp.
namespace gaards::gts {

TrustedAuthority add_authority(const Core& core, const Caller& caller,
                               const TrustedAuthority& authority);
void update_authority(const Core& core, const Caller& caller, const TrustedAuthority& authority);
void remove_authority(const Core& core, const Caller& caller, const std::string& name);
void update_crl(const Core& core, const Caller& caller, const std::string& name,
                const std::string& crl);
void set_policy(const Core& core, const Caller& caller, const AuthorityPolicy& policy);

/// Adds a CA, or gives one with the same certificate the policy, any newer CRL and any further
/// levels. Its status is kept, so that importing a bundle again revives no suspended CA.
ImportOutcome import_authority(const Core& core, const Caller& caller,
                               const TrustedAuthority& authority, const AuthorityPolicy& policy);

/// As update_crl, for the server's own work, which needs no permission. True if it was new.
bool deliver_crl(const Core& core, const std::string& name, std::string_view crl);

/// In PEM, and empty if it has none. Nothing unless the CA was added here.
std::optional<std::string> crl_held_for(const Core& core, const std::string& name);

std::optional<AuthorityRecord> stored_authority(const Reader& reader, const x509::Name& subject);

/// As store::find_page.
store::Found<AuthorityRecord> page_of_authorities(
    const Core& core, const store::PageWanted& wanted,
    FunctionRef<bool(const Reader&, const AuthorityRecord&)> matches);

/// Stores a new CA that was made here.
AuthorityRecord insert_authority(const Core& core, Transaction& txn, const Submission& submission,
                                 const std::string& reporter);

/// Deletes a CA with its CRL and its permissions.
void drop_authority(const Core& core, Transaction& txn, const std::string& name,
                    const std::string& reporter, const std::string& why);

TrustedAuthority shown_authority(const Core& core, const AuthorityRecord& record,
                                 std::optional<std::string> crl);

}  // namespace gaards::gts
