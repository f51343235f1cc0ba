#include "services/grouper/spells.hpp"

#include <algorithm>

#include "services/grouper/history.hpp"

namespace gaards::grouper {
namespace {

using Spells = std::vector<Spell>;
using Roll = std::map<Subject, Spells>;

/// The parts of some spells that lie outside, or inside, the others.
Spells outside(Spells spells, const Spells& others) {
  for (const auto& other : others) {
    Spells left;
    for (const auto& each : spells) {
      if (each.from < other.from)
        left.push_back({each.from, std::min(each.until, other.from), each.reason});
      if (other.until < each.until)
        left.push_back({std::max(each.from, other.until), each.until, each.reason});
    }
    spells = std::move(left);
  }
  return spells;
}

Spells inside(const Spells& spells, const Spells& others) {
  return outside(spells, outside(spells, others));
}

/// What is there already stays, so that the nearest path is the one told.
void add_spells(Roll& roll, const Subject& subject, const Spells& spells,
                const std::string& preface = "") {
  if (spells.empty()) return;
  auto& hers = roll[subject];
  for (auto& each : outside(spells, hers))
    hers.push_back({each.from, each.until, preface + each.reason});
}

/// A time is narrowed on the way down, and no cycle stands at any one instant, so the walk ends.
class RollKeeper {
 public:
  explicit RollKeeper(View& view) : view_(view) {}

  const Roll& roll_of(const std::string& uuid, Time from, Time until) {
    const auto [entry, is_new] = known_.try_emplace({uuid, from, until});
    if (!is_new || from >= until) return entry->second;
    view_.limit_paths(known_.size());
    add_members(entry->second, uuid, from, until);
    auto composites = tables::past_composites.all(view_.reader, uuid);
    if (const auto group = tables::groups.find(view_.reader, uuid); group && group->composite)
      composites.push_back(*group->composite);
    for (const auto& each : composites)
      add_composite(entry->second, each, std::max(from, each.made.at),
                    std::min(until, each.removed));
    view_.limit_listing(entry->second.size());
    return entry->second;
  }

 private:
  std::string label(const Subject& group) { return name_of_subject(view_, group.str(), false); }

  void add_members(Roll& roll, const std::string& uuid, Time from, Time until) {
    std::vector<std::pair<Subject, Spell>> subgroups;
    each_membership(
        view_.reader, uuid, [&](const Subject& subject, const MemberRecord& record, Time removed) {
          const Spell spell{std::max({from, record.granted.at, record.starts.value_or(from)}),
                            std::min({until, removed, record.ends.value_or(until)}),
                            fmt::format("added by {} at {}", record.granted.by.str(),
                                        format_time(record.granted.at))};
          if (spell.from >= spell.until) return;
          is_group_subject(subject.str()) ? subgroups.push_back({subject, spell})
                                          : add_spells(roll, subject, {spell});
        });
    for (const auto& [group, spell] : subgroups) {
      const auto preface = fmt::format("through {}, ", label(group));
      for (const auto& [subject, spells] : roll_of(group.str(), spell.from, spell.until))
        add_spells(roll, subject, spells, preface);
    }
  }

  void add_composite(Roll& roll, const CompositeRecord& composite, Time from, Time until) {
    const auto& left = roll_of(composite.left.str(), from, until);
    const auto& right = roll_of(composite.right.str(), from, until);
    const auto in_left = fmt::format("through {}, ", label(composite.left));
    const auto second = label(composite.right);
    for (const auto& [subject, spells] : left) {
      const auto found = right.find(subject);
      const auto others = found == right.end() ? Spells() : found->second;
      if (composite.type == CompositeType::set_union) add_spells(roll, subject, spells, in_left);
      if (composite.type == CompositeType::intersection)
        add_spells(roll, subject, inside(spells, others),
                   fmt::format("in {}, and {}", second, in_left));
      if (composite.type == CompositeType::complement)
        add_spells(roll, subject, outside(spells, others),
                   fmt::format("not in {}, and {}", second, in_left));
    }
    if (composite.type != CompositeType::set_union) return;
    for (const auto& [subject, spells] : right)
      add_spells(roll, subject, spells, fmt::format("through {}, ", second));
  }

  View& view_;
  std::map<std::tuple<std::string, Time, Time>, Roll> known_;
};

}  // namespace

std::map<Subject, std::vector<Spell>> spells_of_members(View& view, const GroupName& name,
                                                        Time from, Time until) {
  const auto& group = view.group(name);
  view.require(group, Privilege::read);
  auto roll = RollKeeper(view).roll_of(view.uuid(group), from, until);
  for (auto& [subject, spells] : roll) std::ranges::sort(spells, {}, &Spell::from);
  return roll;
}

}  // namespace gaards::grouper
