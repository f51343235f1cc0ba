#include "services/vo/use_policy.hpp"

#include "services/core/identity/naming.hpp"
#include "services/vo/administration.hpp"

namespace gaards::vo {
namespace {

constexpr std::size_t longest_policy = 20'000;
constexpr Duration longest_period = std::chrono::days(3660);

void check_policy(const UsePolicy& policy) {
  identity::check_text("version", policy.version);
  if (is_blank(policy.text) || policy.text.size() > longest_policy)
    throw Error(at_field("text"), "its text must have 1 to {} bytes", longest_policy);
  if (policy.period_seconds < 1 || policy.period_seconds > longest_period.count())
    throw Error(at_field("period"), "its period must be more than nothing and at most {}",
                format_duration(longest_period));
}

Signature signature_of(const View& view, const std::string& vo, const GridIdentity& member) {
  const auto record = tables::signatures.find(view.reader, vo, member);
  if (!record) return {member};
  const auto until = signed_until(view.reader, vo, member);
  return {member, record->version, record->signed_at,
          until == Time() || until == Time::max() ? std::nullopt : std::optional(until),
          view.now < until};
}

PolicyStanding standing_with(const View& view, const std::string& vo, const GridIdentity& member) {
  const auto policy = tables::policies.find(view.reader, vo);
  auto standing =
      policy ? PolicyStanding{*policy, signature_of(view, vo, member)} : PolicyStanding();
  standing.requires_mfa = open_organisation(view.reader, vo).requires_mfa;
  return standing;
}

}  // namespace

Time signed_until(const store::Reader& reader, const std::string& vo, const GridIdentity& member) {
  const auto policy = tables::policies.find(reader, vo);
  if (!policy) return Time::max();
  const auto signature = tables::signatures.find(reader, vo, member);
  return signature && signature->edition == policy->edition
             ? signature->signed_at + Duration(policy->period_seconds)
             : Time();
}

void set_use_policy(const Core& core, const Caller& caller, const std::string& vo,
                    const std::optional<UsePolicy>& policy) {
  administer(core, caller, vo, policy ? "UsePolicySet" : "UsePolicyRemoved",
             [&](Edit& edit) -> std::string {
               const auto former = tables::policies.find(edit.txn, vo);
               if (!policy && !former)
                 throw Fault(faults::invalid_request, "{} has no policy.", vo);
               if (!policy)
                 return tables::policies.erase(edit.txn, vo), "Version " + former->version;
               or_fault(faults::invalid_request, "The policy is refused",
                        [&] { check_policy(*policy); });
               PolicyRecord record{*policy};
               record.text = trim(replace_all(policy->text, "\r\n", "\n"));
               const bool is_same = former && former->version == policy->version;
               if (is_same && former->text != record.text)
                 throw Fault(faults::invalid_request, at_field("version"),
                             "Members have signed another text as version {}. Give a new version.",
                             quote(policy->version));
               record.edition = is_same ? former->edition : tables::editions.next(edit.txn);
               tables::policies.put(edit.txn, record, vo);
               return fmt::format("Version {}, for {} at a time, with the SHA-256 {}",
                                  record.version, format_duration(Duration(record.period_seconds)),
                                  to_hex(sha256(record.text)));
             });
}

void set_requires_mfa(const Core& core, const Caller& caller, const std::string& vo,
                      bool is_required) {
  administer(core, caller, vo, "OrganisationUpdated", [&](Edit& edit) -> std::string {
    auto record = open_organisation(edit.txn, vo);
    record.requires_mfa = is_required;
    tables::organisations.put(edit.txn, record, vo);
    return is_required ? "It demands MFA." : "It does not demand MFA.";
  });
}

std::vector<Signature> signatures(const Core& core, const Caller& caller, const std::string& vo) {
  return core.read([&](View& view) {
    require_vo_admin(view, caller, vo);
    std::vector<Signature> found;
    for (const auto& member : members_of(view, vo, view.now))
      found.push_back(signature_of(view, vo, member));
    view.limit_listing(found.size());
    return found;
  });
}

PolicyStanding use_policy(const Core& core, const Caller& caller, const std::string& vo) {
  return core.read([&](View& view) {
    return standing_with(view, open_organisation(view.reader, vo).name, caller.identity);
  });
}

Signature sign_use_policy(const Core& core, const Caller& caller, const std::string& vo,
                          const std::string& version) {
  return core.write([&](Edit& edit) {
    const auto policy = tables::policies.find(edit.txn, open_organisation(edit.txn, vo).name);
    if (!policy) throw Fault(faults::invalid_request, "{} has no policy.", vo);
    if (policy->version != version)
      throw Fault(faults::invalid_request,
                  "The policy of {} is now version {}. Read that, and sign it.", vo,
                  quote(policy->version));
    tables::signatures.put(edit.txn, {version, policy->edition, edit.now}, vo, caller.identity);
    core.trail.record(edit.txn, {"UsePolicySigned", vo, caller.label(), "Version " + version});
    return signature_of(edit, vo, caller.identity);
  });
}

std::map<std::string, PolicyStanding> policies_of(const Core& core, const GridIdentity& member) {
  return core.read([&](View& view) {
    std::map<std::string, PolicyStanding> hers;
    for (const auto& each : tables::organisations.all(view.reader)) {
      if (!each.is_closed && tables::policies.has(view.reader, each.name) &&
          is_in(view, each.name, "members", member))
        hers[each.name] = standing_with(view, each.name, member);
    }
    return hers;
  });
}

}  // namespace gaards::vo
