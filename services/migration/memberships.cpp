// Grid Grouper's memberships, grants and requests. Only immediate facts are kept, and what follows
// from them is compared with what caGrid had worked out.

#include <algorithm>

#include "services/grouper/belonging.hpp"
#include "services/grouper/settings.hpp"
#include "services/migration/folders.hpp"

namespace gaards::migration {
namespace {

using grouper::Subject;
using store::Transaction;

class Memberships {
 public:
  explicit Memberships(const Carrier& carrier)
      : carrier_(carrier), report_(carrier.report), folders_(carrier) {}

  void carry() {
    carrier_.write_each("grouper_memberships",
                        [&](Transaction& txn, const Row& row) { carry_row(txn, row); });
    for (auto& [key, group] : folders_.groups) height_of(group, 0);
    carrier_.store.write([&](Transaction& txn) {
      namespace tables = grouper::tables;
      for (const auto& [key, stem] : folders_.stems)
        tables::stems.put(txn, stem, grouper::fold_name(stem.folder.name()));
      for (const auto& [key, group] : folders_.groups)
        tables::groups.put(txn, group, group.folder.uuid);
      for (const auto& [outer, inner] : cut_) tables::members.erase(txn, outer, inner);
    });
    if (carrier_.from.has("gridgrouper_membershiprequest")) carry_requests();
    compare();
  }

 private:
  void carry_row(Transaction& txn, const Row& row) {
    if (row.text("mship_type") != "immediate") return;
    auto* folder = folders_.folder(row.text("owner_id"));
    if (folder == nullptr) return;
    const auto list = row.text("list_name");
    const auto subject = folders_.subject(row.text("member_id"));
    const auto group = folders_.groups.find(row.text("owner_id"));
    const auto leave = [&](const char* why) {
      report_.left_out(
          fmt::format("{} in the {} of {}", folders_.subject_label(row.text("member_id")), list,
                      folder->name()),
          why);
    };
    if (!subject) return leave("It is a deleted group, or no grid identity.");
    const bool is_group = group != folders_.groups.end();
    if (list != "members") {
      const auto lists = names("admins", "optins", "optouts", "readers", "updaters", "viewers",
                               "creators", "stemmers");
      const auto* found = std::ranges::find(lists, list);
      const grouper::GrantRecord grant{static_cast<grouper::Privilege>(found - lists.begin()),
                                       *subject};
      if (found == lists.end() || is_group == (grant.privilege >= grouper::Privilege::create))
        return leave("There is no such privilege.");
      if (std::ranges::count(folder->grants, grant) == 0) folder->grants.push_back(grant);
      return report_.carried("privileges");
    }
    if (!is_group || group->second.composite)
      return leave("A stem or composite has no members of its own.");
    if (grouper::fold_name(folder->name()) == grouper::wheel_group &&
        (subject->str() == grouper::everyone || subject->str() == grouper::anonymous_subject))
      return leave("It would make everyone an administrator.");
    grouper::tables::members.put(
        txn, {folders_.stamp(row.text("creator_id"), row.time("create_time")), {}, {}},
        folder->uuid, *subject);
    if (folders_.group_keys.contains(subject->str()))
      subgroups_[folder->uuid].push_back(subject->str());
    report_.carried("memberships");
  }

  /// Cuts each link that closes a loop or nests too deeply. Nothing for a group that is such.
  std::optional<int> height_of(grouper::GroupRecord& group, int depth) {
    const auto& uuid = group.folder.uuid;
    if (const auto known = heights_.find(uuid); known != heights_.end()) return known->second;
    if (depth > grouper::deepest_nesting) return std::nullopt;
    heights_[uuid] = std::nullopt;
    int height = 0;
    const auto may_hold = [&](const std::string& inner) {
      auto& record = folders_.groups.at(folders_.group_keys.at(inner));
      const auto below = height_of(record, depth + 1).value_or(grouper::deepest_nesting);
      if (below < grouper::deepest_nesting) {
        height = std::max(height, below + 1);
        return true;
      }
      report_.left_out(fmt::format("{} in {}", record.folder.name(), group.folder.name()),
                       "It makes a loop, or nests too deeply.");
      return false;
    };
    if (group.composite &&
        !(may_hold(group.composite->left.str()) && may_hold(group.composite->right.str())))
      group.composite.reset();
    for (const auto& inner : subgroups_[uuid]) {
      if (!may_hold(inner)) cut_.emplace_back(uuid, inner);
    }
    return heights_[uuid] = height;
  }

  grouper::RequestStateRecord state_in(const Row& row, std::string_view time_column) const {
    const auto reviewer = folders_.subject(row.text("reviewer_id"));
    return {row.text("id"),
            row.choice<grouper::RequestStatus>("status"),
            {reviewer.value_or(Subject()), row.time(time_column)},
            row.maybe("public_note"),
            row.maybe("admin_note")};
  }

  void carry_requests() {
    std::unordered_map<std::string, std::vector<grouper::RequestStateRecord>> histories;
    carrier_.from.each("gridgrouper_membershiprequest_history", [&](const Row& row) {
      histories[row.text("membershiprequest_id")].push_back(state_in(row, "update_date"));
    });
    carrier_.write_each("gridgrouper_membershiprequest", [&](Transaction& txn, const Row& row) {
      const auto group = folders_.groups.find(row.text("group_id"));
      const Subject asker(row.text("requestor"));
      if (group == folders_.groups.end() || !asker.str().starts_with('/') ||
          !grouper::is_grid_subject(asker.str()))
        return report_.left_out("request by " + asker.str(),
                                "Its group is gone, or it is anonymous.");
      auto& history = histories[row.text("id")];
      std::ranges::stable_sort(history, {}, [](const auto& each) { return each.stamp.at; });
      grouper::tables::requests.put(
          txn, {{asker, row.time("request_time")}, state_in(row, "review_time"), history},
          group->second.folder.uuid, asker);
      report_.carried("requests to join");
    });
  }

  void compare() {
    grouper::Graph graph;
    carrier_.store.read([&](const store::Reader& reader) { graph.load(reader); });
    std::unordered_map<std::string, grouper::NodeSet> former;
    const auto differs = [&](const std::string& who, const std::string& key, bool is_in) {
      report_.note(fmt::format("{} in {}", who, folders_.groups.at(key).folder.name()),
                   is_in ? "A member now, and in caGrid not." : "A member in caGrid, and now not.");
    };
    carrier_.from.each("grouper_memberships", [&](const Row& row) {
      const auto key = row.text("owner_id");
      const auto subject = folders_.subject(row.text("member_id"));
      if (row.text("list_name") != "members" || !subject || !folders_.groups.contains(key)) return;
      const auto id = graph.find(subject->str());
      id == grouper::no_node ? differs(subject->str(), key, false) : former[key].push_back(id);
    });
    grouper::MemberSets sets(graph, system_clock().now());
    for (const auto& [key, group] : folders_.groups) {
      auto& before = former[key];
      std::ranges::sort(before);
      before.erase(std::unique(before.begin(), before.end()), before.end());
      const auto after = sets.of(*graph.group(graph.find(group.folder.uuid)));
      grouper::NodeSet changed;
      std::ranges::set_symmetric_difference(before, after, std::back_inserter(changed));
      for (const auto id : changed) {
        if (graph.group(id) == nullptr)
          differs(graph.subject(id), key, std::ranges::binary_search(after, id));
      }
    }
  }

  const Carrier& carrier_;
  Report& report_;
  Folders folders_;
  std::unordered_map<std::string, std::vector<std::string>> subgroups_;
  std::unordered_map<std::string, std::optional<int>> heights_;
  std::vector<std::pair<std::string, std::string>> cut_;
};

}  // namespace

void carry_groups(const Carrier& carrier) { Memberships(carrier).carry(); }

}  // namespace gaards::migration
