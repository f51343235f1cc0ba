#include "services/federation/loading.hpp"

#include "model/common/url.hpp"
#include "services/federation/federations.hpp"
#include "services/federation/sources.hpp"
#include "services/platform/log.hpp"

namespace gaards::federation {
namespace {

constexpr std::size_t entities_a_write = 100;

std::string entities_url(const FederationRecord& federation) {
  auto base = federation.url.substr(0, federation.url.find_last_not_of('/') + 1);
  return base.ends_with("/entities") ? base : base + "/entities";
}

std::optional<saml::Entity> query(const Core& core, const FederationRecord& federation,
                                  const std::string& id) {
  auto metadata = try_metadata(core, entities_url(federation) + "/" + percent_encoded(id),
                               federation.certificates, core.settings.timeout);
  if (!metadata) return std::nullopt;
  const auto found = std::ranges::find(metadata->entities, id, &saml::Entity::id);
  if (found == metadata->entities.end()) return std::nullopt;
  return ending_by(std::move(*found), metadata->valid_until);
}

std::vector<saml::Entity> all_entities(const Core& core, const std::string& name) {
  return identity::list_entities(core.people.store, name, SIZE_MAX,
                                 [](const Reader&, const saml::Entity&) { return true; });
}

template <class Item>
void in_slices(std::span<const Item> items, FunctionRef<void(std::span<const Item>)> step) {
  for (std::size_t start = 0; start < items.size(); start += entities_a_write)
    step(items.subspan(start, std::min(entities_a_write, items.size() - start)));
}

}  // namespace

FederationRecord existing_federation(const Reader& reader, const std::string& name) {
  auto federation = identity::find_federation(reader, name);
  if (!federation) throw Fault(faults::invalid_request, "There is no federation {}.", quote(name));
  return std::move(*federation);
}

void require_providers(const saml::Metadata& metadata) {
  if (metadata.entities.empty()) throw Error("it has no SAML 2.0 identity provider");
}

saml::Metadata download(const Core& core, const FederationRecord& federation) {
  const auto& signers = federation.certificates;
  if (!federation.is_mdq) {
    auto metadata = fetch_metadata(core, federation.url, signers);
    require_providers(metadata);
    return metadata;
  }
  try {
    if (auto all =
            try_metadata(core, entities_url(federation), signers, core.settings.download_time))
      return std::move(*all);
  } catch (const Error& error) {
    if (!error.is_because(not_offered)) throw;
  }
  saml::Metadata known;
  for (const auto& each : all_entities(core, federation.name)) {
    if (auto entity = query(core, federation, each.id))
      known.entities.push_back(std::move(*entity));
  }
  return known;
}

std::size_t store_entities(const Core& core, const std::string& name,
                           std::span<const saml::Entity> entities) {
  std::size_t changed = 0;
  in_slices<saml::Entity>(entities, [&](std::span<const saml::Entity> slice) {
    changed += core.people.store.write([&](Transaction& txn) {
      existing_federation(txn, name);
      return std::ranges::count_if(slice, [&](const saml::Entity& each) {
        if (identity::stored_entity(txn, name, each.id) == each) return false;
        identity::save_entity(txn, name, each);
        return true;
      });
    });
  });
  return changed;
}

std::size_t drop_entities_but(const Core& core, const std::string& name,
                              std::vector<std::string> kept) {
  std::ranges::sort(kept);
  const auto gone = identity::list_entities(core.people.store, name, SIZE_MAX,
                                            [&](const Reader&, const saml::Entity& each) {
                                              return !std::ranges::binary_search(kept, each.id);
                                            });
  in_slices<saml::Entity>(gone, [&](std::span<const saml::Entity> slice) {
    core.people.store.write([&](Transaction& txn) {
      for (const auto& each : slice) identity::erase_entity(txn, name, each.id);
    });
  });
  return gone.size();
}

void note_loaded(const Core& core, const std::string& name, std::optional<Time> valid_until,
                 const std::string& reporter, const std::string& changes) {
  core.people.store.write([&](Transaction& txn) {
    auto federation = existing_federation(txn, name);
    federation.loaded = core.people.clock.now();
    federation.valid_until = valid_until;
    federation.problem.clear();
    identity::save_federation(txn, federation);
    if (!changes.empty())
      core.people.federation_audit.record(txn, {"IdPUpdated", federation.name, reporter,
                                                "The federation's metadata is loaded: " + changes});
  });
}

void load(const Core& core, const std::string& name, const saml::Metadata& metadata,
          const std::string& reporter) {
  for (const auto& problem : metadata.problems)
    log::write(log::Level::info, "a provider of {} is left out, at {}", quote(name), problem);
  const auto changed = store_entities(core, name, metadata.entities);
  std::vector<std::string> kept(metadata.entities.size());
  std::ranges::transform(metadata.entities, kept.begin(), &saml::Entity::id);
  const auto dropped = drop_entities_but(core, name, std::move(kept));
  note_loaded(core, name, metadata.valid_until, reporter,
              changed + dropped == 0
                  ? ""
                  : fmt::format("{} providers are new or changed, and {} gone.", changed, dropped));
}

void refresh_federations(const Core& core) {
  for (const auto& each : core.people.store.read(identity::federations)) {
    if (each.url.empty()) continue;
    try {
      const auto metadata = download(core, each);
      const auto now = core.people.store.read(
          [&](const Reader& reader) { return existing_federation(reader, each.name); });
      if (now.url == each.url && now.certificates == each.certificates)
        load(core, each.name, metadata, std::string(system_reporter));
    } catch (const Error& error) {
      log::write(log::Level::warning,
                 "cannot refresh the federation {}, whose last good copy stays: {}",
                 quote(each.name), error.what());
      core.people.store.write([&](Transaction& txn) {
        auto federation = identity::find_federation(txn, each.name);
        if (!federation) return;
        federation->problem = printable(error.what());
        identity::save_federation(txn, *federation);
      });
    }
  }
}

void query_entity(const Core& core, const std::string& entity_id) {
  // An entity id is a URI, which also keeps ".." and the like out of the address.
  if (entity_id.find(':') == std::string::npos || entity_id.size() > saml::longest_entity_id ||
      has_controls(entity_id))
    return;
  auto& store = core.people.store;
  for (const auto& each : store.read(identity::federations)) {
    if (!each.is_mdq) continue;
    const auto known = store.read([&](const Reader& reader) {
      return identity::stored_entity(reader, each.name, entity_id);
    });
    if (known && known->valid_until.value_or(Time::max()) > core.people.clock.now()) continue;
    try {
      if (const auto entity = query(core, each, entity_id))
        store_entities(core, each.name, {&*entity, 1});
    } catch (const Error& error) {
      log::write(log::Level::warning, "cannot ask the federation {} about {}: {}", quote(each.name),
                 quote(entity_id), error.what());
    }
  }
}

}  // namespace gaards::federation
