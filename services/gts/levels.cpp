#include "services/gts/levels.hpp"

#include <set>

namespace gaards::gts {
namespace {

TrustLevel existing_level(const Reader& reader, const std::string& name) {
  auto level = tables::levels.find(reader, fold(name));
  if (!level) throw Fault(invalid_trust_level, "There is no trust level {}.", quote(name));
  return *level;
}

}  // namespace

void check_level(const TrustLevel& level) {
  if (fold(level.name).empty() || has_controls(level.name) || count_characters(level.name) > 255) {
    throw Error("its name must be one line of 1 to 255 characters");
  }
  if (count_characters(level.description) > 4000)
    throw Error(at_field("description"), "its description may have at most 4000 characters");
}

std::vector<TrustLevel> all_levels(const Core& core) {
  auto levels = core.store.read([](const Reader& reader) { return tables::levels.all(reader); });
  for (auto& level : levels) level.origin = core.shown(level.origin);
  return levels;
}

void add_level(const Core& core, const Caller& caller, const TrustLevel& level) {
  core.write(caller, rule("addTrustLevel"), [&](Transaction& txn) {
    or_fault(illegal_trust_level, "The trust level is refused", [&] { check_level(level); });
    if (tables::levels.has(txn, fold(level.name)))
      throw Fault(illegal_trust_level, "The trust level {} exists already.", quote(level.name));
    tables::levels.put(txn, {level.name, level.description, made_here(), core.clock.now()},
                       fold(level.name));
    core.trail.record(txn, {"TrustLevelAdded", level.name, caller.label(), level.description});
  });
}

void update_level(const Core& core, const Caller& caller, const TrustLevel& level) {
  core.write(caller, rule("updateTrustLevel"), [&](Transaction& txn) {
    auto stored = existing_level(txn, level.name);
    core.require_own(stored.origin, level.origin, illegal_trust_level);
    or_fault(illegal_trust_level, "The trust level is refused", [&] { check_level(level); });
    if (is_blank(level.description) || level.description == stored.description) return;
    stored.description = level.description;
    stored.last_updated = core.clock.now();
    tables::levels.put(txn, stored, fold(stored.name));
    core.trail.record(txn, {"TrustLevelUpdated", stored.name, caller.label(), stored.description});
  });
}

void remove_level(const Core& core, const Caller& caller, const std::string& name) {
  core.write(caller, rule("removeTrustLevel"), [&](Transaction& txn) {
    drop_level(core, txn, existing_level(txn, name), caller.label());
  });
}

void drop_level(const Core& core, Transaction& txn, const TrustLevel& level,
                const std::string& reporter) {
  int unlinked = 0;
  for (auto& record : tables::authorities.all(txn)) {
    if (std::erase_if(record.levels,
                      [&](const auto& name) { return fold(name) == fold(level.name); }) == 0)
      continue;
    record.last_updated = core.clock.now();
    tables::authorities.put(txn, record, fold(record.name));
    ++unlinked;
  }
  tables::levels.erase(txn, fold(level.name));
  core.trail.record(
      txn, {"TrustLevelRemoved", level.name, reporter, fmt::format("Taken off {} CAs.", unlinked)});
}

std::vector<std::string> known_levels(const Reader& reader,
                                      const std::vector<std::string>& wanted) {
  std::set<std::string> spelled;
  for (const auto& name : wanted) {
    const auto level = tables::levels.find(reader, fold(name));
    if (!level) throw Error("there is no trust level {}", quote(name));
    spelled.insert(level->name);
  }
  return {spelled.begin(), spelled.end()};
}

}  // namespace gaards::gts
