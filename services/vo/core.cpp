#include "services/vo/core.hpp"

#include <algorithm>
#include <set>

#include "gsi/base/bytes.hpp"
#include "services/grouper/listings.hpp"

namespace gaards::vo {
namespace {

std::string purpose_of(const x509::Certificate& certificate) {
  return "the key of " + certificate.subject().slash_form();
}

bool lies_in(const grouper::FolderNode& folder, const grouper::StemNode* stem) {
  return folder.parent != nullptr && (folder.parent == stem || lies_in(*folder.parent, stem));
}

}  // namespace

Signer Core::keep(const x509::Credential& credential) const {
  return {credential.certificate().der(),
          seal(dorian.installation.sealing_key, purpose_of(credential.certificate()),
               credential.key.private_pem())};
}

x509::Credential Core::open(const Signer& signer) const {
  const auto certificate = x509::Certificate::from_der(signer.der);
  const auto key =
      unseal(dorian.installation.sealing_key, purpose_of(certificate), signer.sealed_key);
  return {{certificate}, x509::Bundle::parse_with_keys(key.reveal(), {}).keys.at(0)};
}

bool is_open(const store::Reader& reader, const std::string& name) {
  const auto record = tables::organisations.find(reader, name);
  return record && !record->is_closed;
}

VoRecord open_organisation(const store::Reader& reader, const std::string& name) {
  auto record = tables::organisations.find(reader, name);
  if (!record || record->is_closed)
    throw Fault(faults::invalid_request, "There is no virtual organisation {}, or it is closed.",
                quote(name));
  return std::move(*record);
}

bool is_in(View& view, const std::string& vo, std::string_view extension,
           const GridIdentity& identity) {
  const auto* group = view.graph.group_named(fmt::format("{}:{}", vo, extension));
  if (group == nullptr || identity.empty()) return false;
  auto party = view.party(grouper::Subject(identity.str()));
  return view.is_member(party, *group);
}

std::vector<GridIdentity> members_of(const View& view, const std::string& vo, Time at) {
  std::vector<GridIdentity> members;
  const auto* group = view.graph.group_named(vo + ":members");
  if (group == nullptr) return members;
  for (const auto id : grouper::MemberSets(view.graph, at).of(*group)) {
    if (view.graph.subject(id).starts_with('/')) members.emplace_back(view.graph.subject(id));
  }
  std::ranges::sort(members);
  return members;
}

std::optional<Scope> attributes_of(View& view, const std::string& vo,
                                   const GridIdentity& identity) {
  if (!is_in(view, vo, "members", identity)) return std::nullopt;
  std::set<std::string> found;
  const auto add_roles_of = [&](const std::string& subject) {
    for (const auto& each : tables::roles.all(view.reader, vo, subject))
      found.insert("role:" + each.role);
  };
  add_roles_of(identity.str());
  const auto* stem = view.graph.stem_named(vo);
  for (const auto* group :
       grouper::groups_of(view, grouper::Subject(identity.str()), grouper::MembershipType::any)) {
    if (!lies_in(*group, stem)) continue;
    add_roles_of(view.uuid(*group));
    if (group != view.graph.group_named(vo + ":members")) found.insert("group:" + group->name());
  }
  return Scope(found.begin(), found.end());
}

bool is_attribute(std::string_view entry) {
  return entry.starts_with("group:") || entry.starts_with("role:");
}

bool has(const Scope& scope, std::string_view entry) {
  return std::ranges::count(scope, entry) > 0;
}

Scope narrowed(const Scope& available, const Scope& asked) {
  for (const auto& entry : asked) {
    if (is_attribute(entry) || has({"groups", "roles", "credential", "home"}, entry)) continue;
    throw Fault(faults::invalid_request,
                "The scope {} is not groups, roles, group:NAME, role:NAME, credential or home.",
                quote(entry));
  }
  const std::set<std::string> wanted(asked.begin(), asked.end());
  Scope kept;
  std::ranges::copy_if(available, std::back_inserter(kept), [&](const std::string& entry) {
    return wanted.contains(entry) ||
           (is_attribute(entry) && wanted.contains(entry.substr(0, entry.find(':')) + "s"));
  });
  return kept;
}

}  // namespace gaards::vo
