#include "services/core/identity/unrecorded.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/issue.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/records.hpp"
#include "services/core/identity/standing.hpp"

namespace gaards::identity {
namespace {

/// When the CA came here. If its record does not say, the installation's own start.
Time arrival_of(const store::Reader& reader, const x509::Certificate& issuer) {
  for (const auto& record : ca::authority_records(reader)) {
    if (record.added != Time() && record.chain.starts_with(issuer.pem())) return record.added;
  }
  const auto asserter = tables::idps.get(reader, own_idp_id).certificate;
  return x509::Certificate::parse_familiar(asserter).not_before() + x509::backdating;
}

/// Since when the identity has had its present holder. Nothing if it has none.
std::optional<Time> held_since(const store::Reader& reader, const IdentityHolder& holder) {
  if (holder.idp_id == 0) {
    const auto id = tables::host_names.find(reader, host_key(holder.name));
    const auto issued = id ? tables::hosts.get(reader, *id).issued : std::nullopt;
    return issued ? std::optional(ca::time_of_issue(issued->not_before, issued->serial))
                  : std::nullopt;
  }
  if (holder.idp_id != own_idp_id) {
    const auto account = tables::grid_accounts.find(reader, holder.idp_id, fold(holder.name));
    return account ? std::optional(account->created) : std::nullopt;
  }
  const auto local = tables::local_accounts.find(reader, fold(holder.name));
  return local && local->status == AccountStatus::active ? std::optional(local->created)
                                                         : std::nullopt;
}

}  // namespace

std::optional<std::string> objection_to_unrecorded(const store::Reader& reader,
                                                   const x509::Certificate& certificate,
                                                   const x509::Certificate& issuer) {
  const auto identity = certificate.subject().identity();
  if (const auto state = standing(reader, identity).state())
    return fmt::format("its holder is {}", lower_ascii(name_of(*state)));
  const auto serial = parse_integer(certificate.serial()).value_or(0);
  const auto made = ca::time_of_issue(certificate.not_before(), serial);
  const bool is_adopted = serial < ca::least_own_serial || made < arrival_of(reader, issuer);
  const auto all_revoked = tables::credentials_revoked.find(reader, identity);
  if (all_revoked && (is_adopted ? certificate.not_before() : made) <= *all_revoked)
    return "all that its holder then had has been revoked";
  const auto holder = is_adopted ? std::nullopt : holder_of(reader, identity);
  if (!holder) return std::nullopt;
  const auto since = held_since(reader, *holder);
  if (!since) return "its holder has no account here";
  if (made < *since) return "it is older than the account or host that now has its name";
  return std::nullopt;
}

}  // namespace gaards::identity
