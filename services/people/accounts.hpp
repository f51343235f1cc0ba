#pragma once

#include "services/people/core.hpp"
#include "services/platform/store/staging.hpp"

// Local accounts that administrators make, and the addresses of those that users make.
namespace gaards::people {

inline constexpr std::string_view address_page = "/console/confirm";

/// Through the plugin stack, where there is one. Returns whether she is mailed a link.
bool add_account(const Core& core, const Caller& caller, const Account& account,
                 const std::optional<Secret>& password);

/// Keeps a part aside. With the last, it makes all the accounts, or none and names the bad lines.
/// The site's plugins cannot refuse one, and hear of them afterwards.
Imported import_accounts(const Core& core, const Caller& caller,
                         const store::BatchPart<Account>& part, const ImportOptions& options);

/// Likewise through the plugin stack.
void approve_account(const Core& core, const Caller& caller, const std::string& user_id);

void send_password_link(const Core& core, const Caller& caller, const std::string& user_id);

void request_address_link(const Core& core, const Caller& caller);
/// Only for the account that asked, or a stranger could have another's address confirmed by her
/// click.
void confirm_address(const Core& core, const Caller& caller, const Secret& token);

/// Drops abandoned imports and expired links.
void tidy_accounts(const Core& core);

}  // namespace gaards::people
