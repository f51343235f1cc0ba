#include "services/federation/federations.hpp"

#include "services/core/identity/naming.hpp"
#include "services/federation/loading.hpp"
#include "services/federation/sources.hpp"

namespace gaards::federation {
namespace {

using identity::Actor;

constexpr std::string_view federation_refused = "The federation is refused";
constexpr std::size_t most_found = 1000;
constexpr std::size_t most_categories = 16;

FederationRecord with_given(const Core& core, FederationRecord record, const Federation& given) {
  record.url = given.url.value_or(record.url);
  record.is_mdq = given.is_mdq.value_or(record.is_mdq) && !record.url.empty();
  record.policy_class = given.policy_class.value_or(record.policy_class);
  if (!given.certificates.empty())
    record.certificates = pem_texts(parse_signers(given.certificates));
  if (!given.categories.empty()) record.categories = given.categories;
  std::erase_if(record.categories, is_blank);
  if (record.categories.size() > most_categories)
    throw Error(at_field("categories"), "it may demand at most {} categories", most_categories);
  for (const auto& each : record.categories) identity::check_text("category", each);
  if (record.certificates.empty())
    throw Error(at_field("certificate"), "the certificate that signs its metadata is missing");
  if (!record.url.empty()) check_source(record.url, true);
  if (core.people.installation.policy_named(record.policy_class) == nullptr)
    throw Error(at_field("user policy"), "there is no user policy {}", quote(record.policy_class));
  return record;
}

std::optional<saml::Metadata> verified(const Core& core, const FederationRecord& record,
                                       const std::optional<std::string>& document) {
  if (!document && record.url.empty()) return std::nullopt;
  return with_reason(at_field(document ? "metadata" : "address"), [&] {
    return or_fault(faults::invalid_request, "The metadata is refused", [&] {
      if (!document) return download(core, record);
      auto metadata = saml::read_metadata(*document, parse_signers(record.certificates),
                                          core.people.clock.now());
      require_providers(metadata);
      return metadata;
    });
  });
}

FederationRecord permitted(const Core& core, const Caller& caller, const dorian::AccessRule& access,
                           const std::string& name) {
  return core.people.read(caller, access, [&](const Reader& reader, const Actor&) {
    return existing_federation(reader, name);
  });
}

FederationStatus status_of(const Core& core, const std::string& name) {
  const auto record = core.people.store.read(
      [&](const Reader& reader) { return existing_federation(reader, name); });
  FederationStatus status{{record.name, record.url, record.is_mdq, record.certificates,
                           record.categories, record.policy_class},
                          0,
                          record.loaded,
                          record.valid_until,
                          record.problem};
  identity::list_entities(
      core.people.store, name, 1,
      [&, now = core.people.clock.now()](const Reader&, const saml::Entity& each) {
        status.providers += record.admits(each, now) ? 1 : 0;
        return false;
      });
  return status;
}

std::string summary_of(const FederationRecord& record) {
  return fmt::format(
      "from {}, signed by {}, with the policy {}{}.", record.url.empty() ? "a file" : record.url,
      parse_signers(record.certificates).front().public_key().fingerprint(), record.policy_class,
      record.categories.empty() ? "" : ", for " + join(record.categories, " and "));
}

}  // namespace

FederationStatus add_federation(const Core& core, const Caller& caller, const Federation& given,
                                const std::optional<std::string>& metadata) {
  core.people.require(caller, rule("addFederation"));
  const auto record = or_fault(faults::invalid_request, federation_refused, [&] {
    identity::check_idp_name(given.name);
    return with_given(
        core, {.name = given.name, .policy_class = std::string(identity::manual_approval_class)},
        given);
  });
  const auto require_unused = [&](const Reader& reader) {
    if (identity::find_federation(reader, record.name))
      throw Fault(faults::invalid_request, at_field("name"), "There is a federation {} already.",
                  quote(record.name));
  };
  core.people.store.read(require_unused);
  const auto loaded = verified(core, record, metadata);
  core.people.write(caller, rule("addFederation"), [&](Transaction& txn, const Actor& actor) {
    require_unused(txn);
    identity::save_federation(txn, record);
    core.people.federation_audit.record(
        txn, {"IdPAdded", record.name, actor.reporter, "A federation, " + summary_of(record)});
  });
  if (loaded) load(core, record.name, *loaded, caller.label());
  return status_of(core, record.name);
}

FederationStatus update_federation(const Core& core, const Caller& caller, const Federation& given,
                                   const std::optional<std::string>& metadata) {
  const auto former = permitted(core, caller, rule("updateFederation"), given.name);
  const auto changed = [&](const FederationRecord& stored) {
    return or_fault(faults::invalid_request, federation_refused,
                    [&] { return with_given(core, stored, given); });
  };
  const auto wanted = changed(former);
  const bool has_other_source = wanted.url != former.url || wanted.is_mdq != former.is_mdq ||
                                wanted.certificates != former.certificates;
  const auto loaded =
      metadata || has_other_source ? verified(core, wanted, metadata) : std::nullopt;
  core.people.write(caller, rule("updateFederation"), [&](Transaction& txn, const Actor& actor) {
    const auto stored = existing_federation(txn, given.name);
    const auto record = changed(stored);
    identity::save_federation(txn, record);
    if (record.policy_class != stored.policy_class)
      identity::change_policy(txn, record, stored.policy_class);
    core.people.federation_audit.record(txn, {"IdPUpdated", record.name, actor.reporter,
                                              "The federation is now " + summary_of(record)});
  });
  if (loaded) load(core, former.name, *loaded, caller.label());
  return status_of(core, former.name);
}

void remove_federation(const Core& core, const Caller& caller, const std::string& name) {
  core.people.write(caller, rule("removeFederation"), [&](Transaction& txn, const Actor& actor) {
    const auto record = existing_federation(txn, name);
    identity::erase_federation(txn, name);
    core.people.federation_audit.record(
        txn, {"IdPRemoved", record.name, actor.reporter, "The federation is removed."});
  });
  drop_entities_but(core, name, {});
}

std::vector<FederationStatus> list_federations(const Core& core, const Caller& caller) {
  core.people.require(caller, rule("getFederations"));
  std::vector<FederationStatus> all;
  for (const auto& each : core.people.store.read(identity::federations))
    all.push_back(status_of(core, each.name));
  return all;
}

FederationStatus refresh_federation(const Core& core, const Caller& caller,
                                    const std::string& name) {
  const auto metadata =
      verified(core, permitted(core, caller, rule("refreshFederation"), name), {});
  if (!metadata)
    throw Fault(faults::invalid_request,
                "The metadata of {} came from a file, so give it a new one.", quote(name));
  load(core, name, *metadata, caller.label());
  return status_of(core, name);
}

void put_entities(const Core& core, const Caller& caller, const std::string& name,
                  const std::vector<saml::Entity>& entities) {
  const auto record = permitted(core, caller, rule("putEntities"), name);
  or_fault(faults::invalid_request, "The providers are refused", [&] {
    if (entities.size() > most_entities_sent)
      throw Error("a call may hold at most {}", most_entities_sent);
    std::ranges::for_each(entities, saml::check_entity);
  });
  if (const auto changed = store_entities(core, name, entities); changed > 0)
    core.people.federation_audit.record(
        {"IdPUpdated", record.name, caller.label(),
         fmt::format("{} of the federation's providers are new or changed.", changed)});
}

FederationStatus finish_loading(const Core& core, const Caller& caller, const std::string& name,
                                const std::vector<std::string>& kept,
                                std::optional<Time> valid_until) {
  permitted(core, caller, rule("finishLoading"), name);
  const auto dropped = drop_entities_but(core, name, kept);
  note_loaded(core, name, valid_until, caller.label(),
              fmt::format("{} providers from a file, and {} gone.", kept.size(), dropped));
  return status_of(core, name);
}

std::vector<saml::Entity> find_entities(const Core& core, const Caller& caller,
                                        const std::string& name, const std::string& words) {
  const auto record = permitted(core, caller, rule("findEntities"), name);
  query_entity(core, words);
  return identity::list_entities(
      core.people.store, name, most_found,
      [&, now = core.people.clock.now()](const Reader&, const saml::Entity& each) {
        return record.admits(each, now) && identity::matches_words(each, words);
      });
}

}  // namespace gaards::federation
