#include "clients/gts/client.hpp"

#include <soapGTSExtensionPortTypeSOAPBindingProxy.h>
#include <soapGTSPortTypeSOAPBindingProxy.h>

#include <algorithm>
#include <map>

#include "clients/audit_call.hpp"
#include "model/gts/wire.hpp"

namespace gaards::gts {

using Proxy = GTSPortTypeSOAPBindingProxy;
using Extension = GTSExtensionPortTypeSOAPBindingProxy;
using std::vector;
using wire::take;

Client::Client(const std::string& url, ClientSecurity security)
    : ports_(std::make_shared<Ports>(url, std::move(security), gts_port, gts_extension_port)) {}

const std::string& Client::url() const { return ports_->standard.url(); }

void Client::validate(const x509::Chain& chain, const AuthorityFilter& filter) {
  Call call(ports_->standard, &Proxy::validate);
  for (const auto& certificate : chain)
    call.put(certificate.pem(), call.in.chain.X509Certificate.emplace_back());
  call.put(filter, call.in.filter.TrustedAuthorityFilter);
  if (!take<bool>(call.send().response)) throw Fault(validation_failed, "The chain is not valid.");
}

vector<TrustLevel> Client::trust_levels() {
  Call call(ports_->standard, &Proxy::getTrustLevels);
  return take<vector<TrustLevel>>(call.send().TrustLevel);
}

void Client::add_trust_level(const TrustLevel& level) {
  Call call(ports_->standard, &Proxy::addTrustLevel);
  call.put(level, call.in.trustLevel.TrustLevel);
  call.send();
}

void Client::update_trust_level(const TrustLevel& level) {
  Call call(ports_->standard, &Proxy::updateTrustLevel);
  call.put(level, call.in.trustLevel.TrustLevel);
  call.send();
}

void Client::remove_trust_level(const std::string& name) {
  Call call(ports_->standard, &Proxy::removeTrustLevel);
  call.put(name, call.in.trustLevelName);
  call.send();
}

vector<TrustedAuthority> Client::find_authorities(const AuthorityFilter& filter) {
  Call call(ports_->standard, &Proxy::findTrustedAuthorities);
  call.put(filter, call.in.filter.TrustedAuthorityFilter);
  return take<vector<TrustedAuthority>>(call.send().TrustedAuthority);
}

TrustedAuthority Client::add_authority(const TrustedAuthority& authority) {
  Call call(ports_->standard, &Proxy::addTrustedAuthority);
  call.put(authority, call.in.ta.TrustedAuthority);
  return take<TrustedAuthority>(call.send().TrustedAuthority);
}

void Client::update_authority(const TrustedAuthority& authority) {
  Call call(ports_->standard, &Proxy::updateTrustedAuthority);
  call.put(authority, call.in.ta.TrustedAuthority);
  call.send();
}

void Client::update_crl(const std::string& name, const std::string& crl) {
  Call call(ports_->standard, &Proxy::updateCRL);
  call.put(name, call.in.trustedAuthorityName);
  call.put(crl, call.in.crl.X509CRL);
  call.send();
}

void Client::remove_authority(const std::string& name) {
  Call call(ports_->standard, &Proxy::removeTrustedAuthority);
  call.put(name, call.in.trustedAuthorityName);
  call.send();
}

vector<AuthorityWithPolicy> Client::fetch_authorities(const vector<AuthorityFilter>& filters) {
  std::map<std::string, TrustedAuthority> found;
  for (const auto& filter : filters) {
    for (auto& authority : find_authorities(filter)) found.try_emplace(authority.name, authority);
  }
  // Only a server without the extension has no policies. Any other failure must not pass for
  // that, or a CA would lose its limits.
  std::optional<vector<AuthorityPolicy>> known;
  try {
    known = policies();
  } catch (const Fault& refusal) {
    if (!refusal.is(no_service)) throw;
  }
  vector<AuthorityWithPolicy> entries;
  for (auto& [name, authority] : found) {
    if (!known) {
      entries.push_back({std::move(authority), {.name = name}});
    } else if (const auto policy = std::ranges::find(*known, name, &AuthorityPolicy::name);
               policy != known->end()) {  // If not, it was removed between the two calls.
      entries.push_back({std::move(authority), *policy});
    }
  }
  return entries;
}

vector<AuthorityPolicy> Client::policies() {
  Call call(ports_->extension, &Extension::getAuthorityPolicies);
  return take<vector<AuthorityPolicy>>(call.send().policy);
}

void Client::set_policy(const AuthorityPolicy& policy) {
  Call call(ports_->extension, &Extension::setAuthorityPolicy);
  call.put(policy, call.in.policy);
  call.send();
}

ImportOutcome Client::import_authority(const AuthorityWithPolicy& entry) {
  Call call(ports_->extension, &Extension::importAuthority);
  call.put(entry.authority, call.in.authority);
  call.put(entry.policy, call.in.policy);
  return parse_enum<ImportOutcome>(take<std::string>(call.send().outcome));
}

vector<Permission> Client::find_permissions(const Permission& filter) {
  Call call(ports_->standard, &Proxy::findPermissions);
  call.put(filter, call.in.filter.PermissionFilter);
  return take<vector<Permission>>(call.send().Permission);
}

void Client::add_permission(const Permission& permission) {
  Call call(ports_->standard, &Proxy::addPermission);
  call.put(permission, call.in.permission.Permission);
  call.send();
}

void Client::revoke_permission(const Permission& permission) {
  Call call(ports_->standard, &Proxy::revokePermission);
  call.put(permission, call.in.permission.Permission);
  call.send();
}

vector<Upstream> Client::upstreams() {
  Call call(ports_->standard, &Proxy::getAuthorities);
  return take<vector<Upstream>>(call.send().AuthorityGTS);
}

void Client::add_upstream(const Upstream& upstream) {
  Call call(ports_->standard, &Proxy::addAuthority);
  call.put(upstream, call.in.authorityGTS.AuthorityGTS);
  call.send();
}

void Client::update_upstream(const Upstream& upstream) {
  Call call(ports_->standard, &Proxy::updateAuthority);
  call.put(upstream, call.in.authorityGTS.AuthorityGTS);
  call.send();
}

void Client::reorder_upstreams(const vector<UpstreamPriority>& priorities) {
  Call call(ports_->standard, &Proxy::updateAuthorityPriorities);
  call.put(priorities, call.in.authorityPriorityUpdate.AuthorityPriorityUpdate);
  call.send();
}

void Client::remove_upstream(const std::string& url) {
  Call call(ports_->standard, &Proxy::removeAuthority);
  call.put(url, call.in.serviceURI);
  call.send();
}

vector<Notice> Client::synchronise() {
  Call call(ports_->extension, &Extension::synchronise);
  return take<vector<Notice>>(call.send().notice);
}

Acceptance Client::check_acceptance(const x509::Certificate& authority) {
  Call call(ports_->extension, &Extension::checkAcceptance);
  call.put(authority.pem(), call.in.certificate);
  return take<Acceptance>(call.send());
}

vector<Notice> Client::refresh_crls() {
  Call call(ports_->extension, &Extension::refreshCrls);
  return take<vector<Notice>>(call.send().notice);
}

vector<Notice> Client::find_warnings(Duration within) {
  Call call(ports_->extension, &Extension::findWarnings);
  call.put(within.count(), call.in.withinSeconds);
  return take<vector<Notice>>(call.send().notice);
}

vector<AuditRecord> Client::search_audit(const AuditFilter& filter) {
  return call_search_audit<Extension>(ports_->extension, filter);
}

}  // namespace gaards::gts
