#include "services/vo/administration.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/x509/issue.hpp"
#include "model/common/translation.hpp"
#include "services/core/identity/naming.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/members.hpp"
#include "services/grouper/privileges.hpp"
#include "services/grouper/stems.hpp"
#include "services/platform/web/page.hpp"
#include "services/vo/grants.hpp"

namespace gaards::vo {
namespace {

constexpr std::size_t most_redirects = 16;

void check_name(std::string_view what, const std::string& name, bool may_have_capitals) {
  const auto fits = [&](char c) {
    return (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || c == '-' || c == '_' ||
           (may_have_capitals && c >= 'A' && c <= 'Z');
  };
  if (name.empty() || name.size() > 40 || !std::ranges::all_of(name, fits)) {
    throw Error(at_field(what.substr(what.find(' ') + 1)),
                "the name of {} must be 1 to 40 {}letters, digits, - and _, and {} is not", what,
                may_have_capitals ? "" : "small ", quote(name));
  }
}

Organisation describe(const Core& core, const VoRecord& record) {
  return {record.name,
          record.description,
          core.issuer_of(record.name),
          x509::Certificate::from_der(record.ca.der).pem(),
          x509::Certificate::from_der(record.authority.der).pem(),
          record.is_closed};
}

Signer new_signer(const Core& core, x509::Purpose purpose, const std::string& common_name) {
  const auto now = core.dorian.clock.now();
  return core.keep(
      ca::make_self_signed({.purpose = purpose,
                            .subject = core.dorian.installation.prefix().with("CN", common_name),
                            .not_after = now + ca::authority_lifetime,
                            .path_length = 0},
                           core.profile().signing_digest(), now));
}

/// Each step is a transaction of its own, and does only what is missing, so a failure can be
/// retried.
void prepare_stem(grouper::Registry& registry, const Caller& caller, const std::string& vo,
                  const GridIdentity& administrator) {
  using namespace grouper;
  const StemName stem(vo);
  const GroupName admins(vo + ":admins");
  registry.change(caller, [&](Edit& edit) {
    if (edit.graph.stem_named(vo) == nullptr) add_stem(edit, {}, vo, vo);
  });
  for (const std::string extension : {"admins", "members"}) {
    const GroupName name(fmt::format("{}:{}", vo, extension));
    registry.change(caller, [&](Edit& edit) {
      if (edit.graph.group_named(name.str()) == nullptr)
        add_group(edit, stem, extension, extension);
    });
    const Subject to(registry.ask(caller, get_group, admins).uuid);
    const auto ensure = [&]<class Name>(const Name& target, const Subject& subject,
                                        Privilege privilege, bool is_wanted) {
      registry.change(caller, [&](Edit& edit) {
        if (Privileges<Name>::has(edit, target, subject, privilege) == is_wanted) return;
        (is_wanted ? Privileges<Name>::grant : Privileges<Name>::revoke)(edit, target, subject,
                                                                         privilege);
      });
    };
    for (const auto privilege : {Privilege::read, Privilege::view})
      ensure(name, Subject(std::string(everyone)), privilege, false);
    for (const auto privilege : {Privilege::stem, Privilege::create})
      ensure(stem, to, privilege, true);
    ensure(name, to, Privilege::admin, true);
  }
  registry.change(caller, [&](Edit& edit) {
    if (!is_in(edit, vo, "admins", administrator))
      add_member(edit, admins, Subject(administrator.str()));
  });
}

void require_federation_admin(const Core& core, const Caller& caller, std::string_view operation) {
  faults::in_own_faults([&] {
    core.dorian.require(caller, {operation, dorian::Role::federation_admin});
  });
}

/// A group goes by its UUID, so that another of the same name inherits nothing.
std::string subject_key(View& view, const std::string& vo, const std::string& subject) {
  return or_fault(faults::invalid_request, "The subject is refused", [&] {
    if (subject.starts_with('/')) return check_grid_identity(subject), subject;
    const auto* group =
        fold(subject).starts_with(vo + ":") ? view.graph.group_named(subject) : nullptr;
    if (group == nullptr)
      throw Error("{} is neither a grid identity nor a group in the stem {}", quote(subject), vo);
    return view.uuid(*group);
  });
}

/// Whoever an assertion names can present it, and assertions travel inside certificates. So no two
/// gateways, and no gateway and this server, may answer to one audience.
void check_audience(const Core& core, const store::Reader& reader, const Gateway& gateway) {
  const auto& audience = gateway.audience.value();
  identity::check_text("audience", audience);
  const auto others = tables::gateways.select(reader, [&](const Gateway& other) {
    return other.audience == audience && other.identity != gateway.identity;
  });
  if (!others.empty() || audience.starts_with(core.origin + "/") ||
      has(core.dorian.settings.audiences, audience))
    throw Error(at_field("audience"), "the audience {} is another's", quote(audience));
}

void check_gateway(const Core& core, const store::Reader& reader, const std::string& vo,
                   const Gateway& gateway) {
  check_name("a gateway", gateway.name, true);
  check_grid_identity(gateway.identity.str());
  if (gateway.audience) check_audience(core, reader, gateway);
  if (gateway.trust == Trust::full ? !gateway.audience : gateway.redirects.empty())
    throw Error("full trust needs its audience, and partial trust a redirect address");
  if (gateway.redirects.size() > most_redirects)
    throw Error("it may have at most {} redirect addresses", most_redirects);
  std::ranges::for_each(gateway.redirects, container::check_redirect_target);
  for (const auto& other : tables::gateways.all(reader, vo)) {
    if (other.identity == gateway.identity && other.name != gateway.name)
      throw Error(at_field("grid identity"), "{} has that identity", other.name);
  }
}

}  // namespace

void require_vo_admin(View& view, const Caller& caller, const std::string& vo) {
  open_organisation(view.reader, vo);
  if (!is_in(view, vo, "admins", caller.identity))
    throw Fault(faults::permission_denied, "You are not in {}:admins.", vo);
}

void administer(const Core& core, const Caller& caller, const std::string& vo,
                std::string_view event, const std::function<std::string(Edit&)>& step) {
  core.write([&](Edit& edit) {
    require_vo_admin(edit, caller, vo);
    core.trail.record(edit.txn, {event, vo, caller.label(), step(edit)});
    end_void_grants(core, edit);
  });
  if (core.on_revocation) core.on_revocation();
}

std::vector<std::pair<std::string, std::string>> roles_given_to(const store::Reader& reader,
                                                                const std::string& subject) {
  std::vector<std::pair<std::string, std::string>> found;
  for (const auto& organisation : tables::organisations.all(reader)) {
    for (const auto& each : tables::roles.all(reader, organisation.name, subject))
      found.emplace_back(organisation.name, each.role);
  }
  return found;
}

Organisation create(const Core& core, const Caller& caller, const std::string& name,
                    const std::string& description, const GridIdentity& administrator) {
  require_federation_admin(core, caller, "createOrganisation");
  const auto require_new = [&](const store::Reader& reader) {
    if (tables::organisations.has(reader, name))
      throw Fault(faults::invalid_request, "The name {} is taken, or once was.", quote(name));
  };
  or_fault(faults::invalid_request, "The organisation is refused", [&] {
    check_name("an organisation", name, false);
    identity::check_text("description", description);
    check_grid_identity(administrator.str());
  });
  core.dorian.store.read(require_new);
  faults::in_own_faults([&] { prepare_stem(core.registry, caller, name, administrator); });
  const VoRecord record{name, description,
                        new_signer(core, x509::Purpose::authority, name + " VO CA"),
                        new_signer(core, x509::Purpose::user, name + " VO Attribute Authority")};
  core.dorian.store.write([&](store::Transaction& txn) {
    require_new(txn);
    tables::organisations.put(txn, record, name);
    core.trail.record(txn,
                      {"OrganisationCreated", name, caller.label(), "For " + administrator.str()});
  });
  return describe(core, record);
}

void close(const Core& core, const Caller& caller, const std::string& vo) {
  require_federation_admin(core, caller, "closeOrganisation");
  core.write([&](Edit& edit) {
    auto record = open_organisation(edit.txn, vo);
    record.is_closed = true;
    record.authority.sealed_key.clear();
    tables::organisations.put(edit.txn, record, vo);
    tables::gateways.erase_all(edit.txn, vo);
    tables::roles.erase_all(edit.txn, vo);
    core.trail.record(edit.txn, {"OrganisationClosed", vo, caller.label(), ""});
    end_void_grants(core, edit);
  });
  if (core.on_revocation) core.on_revocation();
}

std::vector<Organisation> organisations(const Core& core) {
  std::vector<Organisation> found;
  for (const auto& record : core.dorian.store.read(
           [](const store::Reader& reader) { return tables::organisations.all(reader); }))
    found.push_back(describe(core, record));
  return found;
}

bool exists(const Core& core, const std::string& vo) {
  return core.dorian.store.read(
      [&](const store::Reader& reader) { return tables::organisations.has(reader, vo); });
}

std::vector<std::string> administered_by(const Core& core, const Caller& caller) {
  return core.read([&](View& view) {
    std::vector<std::string> hers;
    for (const auto& each : tables::organisations.all(view.reader)) {
      if (!each.is_closed && is_in(view, each.name, "admins", caller.identity))
        hers.push_back(each.name);
    }
    return hers;
  });
}

void assign_role(const Core& core, const Caller& caller, const std::string& vo,
                 const Assignment& assignment) {
  administer(core, caller, vo, "RoleAssigned", [&](Edit& edit) {
    or_fault(faults::invalid_request, "The role is refused",
             [&] { check_name("a role", assignment.role, true); });
    const auto key = subject_key(edit, vo, assignment.subject);
    tables::roles.put(edit.txn, {assignment.role, key}, vo, key, assignment.role);
    return fmt::format("{} to {}", assignment.role, assignment.subject);
  });
}

void remove_role(const Core& core, const Caller& caller, const std::string& vo,
                 const Assignment& assignment) {
  administer(core, caller, vo, "RoleRemoved", [&](Edit& edit) {
    const auto key = subject_key(edit, vo, assignment.subject);
    if (!tables::roles.has(edit.txn, vo, key, assignment.role))
      throw Fault(faults::invalid_request, "{} was not given that role.",
                  quote(assignment.subject));
    tables::roles.erase(edit.txn, vo, key, assignment.role);
    return fmt::format("{} from {}", assignment.role, assignment.subject);
  });
}

std::vector<Assignment> roles(const Core& core, const Caller& caller, const std::string& vo) {
  return core.read([&](View& view) {
    require_vo_admin(view, caller, vo);
    std::vector<Assignment> found;
    for (auto& each : tables::roles.all(view.reader, vo)) {
      const auto* group = view.graph.group(view.graph.find(each.subject));
      if (group != nullptr) each.subject = group->name();
      if (group != nullptr || each.subject.starts_with('/')) found.push_back(std::move(each));
    }
    return found;
  });
}

void set_gateway(const Core& core, const Caller& caller, const std::string& vo,
                 const Gateway& gateway) {
  administer(core, caller, vo, "GatewaySet", [&](Edit& edit) {
    or_fault(faults::invalid_request, "The gateway is refused",
             [&] { check_gateway(core, edit.txn, vo, gateway); });
    tables::gateways.put(edit.txn, gateway, vo, gateway.name);
    return fmt::format("{} is {}, with {} trust, the audience {} and the addresses {}",
                       gateway.name, gateway.identity.str(), name_of(gateway.trust.value()),
                       quote(gateway.audience.value_or("")), join(gateway.redirects, " "));
  });
}

void remove_gateway(const Core& core, const Caller& caller, const std::string& vo,
                    const std::string& name) {
  administer(core, caller, vo, "GatewayRemoved", [&](Edit& edit) {
    if (!tables::gateways.has(edit.txn, vo, name))
      throw Fault(faults::invalid_request, "There is no gateway {}.", quote(name));
    tables::gateways.erase(edit.txn, vo, name);
    return name;
  });
}

std::vector<Gateway> gateways(const Core& core, const Caller& caller, const std::string& vo) {
  return core.read([&](View& view) {
    require_vo_admin(view, caller, vo);
    return tables::gateways.all(view.reader, vo);
  });
}

}  // namespace gaards::vo
