#include "services/grouper/graph.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "gsi/x509/name.hpp"
#include "services/grouper/settings.hpp"

namespace gaards::grouper {
namespace {

std::uint64_t edge_key(NodeId group, NodeId member) { return std::uint64_t{group} << 32 | member; }

void set_presence(NodeSet& set, NodeId id, bool present) {
  const auto place = std::ranges::lower_bound(set, id);
  const bool is_there = place != set.end() && *place == id;
  if (present && !is_there) set.insert(place, id);
  if (!present && is_there) set.erase(place);
}

}  // namespace

std::string FolderNode::name() const {
  return parent == nullptr || parent->parent == nullptr ? extension
                                                        : parent->name() + ":" + extension;
}

std::string fold_name(std::string_view name) {
  std::vector<std::string> parts;
  for (const auto part : split(name, ':')) parts.push_back(fold(part));
  return join(parts, ":");
}

bool is_group_subject(std::string_view subject) {
  return subject.size() == 36 && subject.front() != '/';
}

NodeId Graph::find(std::string_view subject) const {
  const auto found = ids_.find(subject);
  return found == ids_.end() ? no_node : found->second;
}

NodeId Graph::find_any_spelling(std::string_view subject) const {
  if (const auto id = find(subject); id != no_node || !subject.starts_with('/')) return id;
  const auto usual = x509::usual_spelling(subject);
  const auto found = respelt_.find(usual);
  return found != respelt_.end() ? found->second : usual == subject ? no_node : find(usual);
}

const StemNode* Graph::stem_named(std::string_view name) const {
  if (name.size() > 4 * longest_name) return nullptr;
  const auto found = stems_.find(name == ":" ? "" : fold_name(name));
  return found == stems_.end() ? nullptr : &found->second;
}

const GroupNode* Graph::group_named(std::string_view name) const {
  const auto colon = name.rfind(':');
  const auto* stem = colon == std::string_view::npos ? nullptr : stem_named(name.substr(0, colon));
  if (stem == nullptr) return nullptr;
  const auto found = stem->group_index.find(fold(name.substr(colon + 1)));
  return found == stem->group_index.end() ? nullptr : group(found->second);
}

bool Graph::is_in_force(NodeId group, NodeId member, Time now) const {
  const auto term = terms_.find(edge_key(group, member));
  return term == terms_.end() || (term->second.first <= now && now < term->second.second);
}

bool Graph::is_immediate(const GroupNode& group, NodeId member, Time now) const {
  if (member == no_node) return false;
  // Either list answers it. The shorter is quicker, and either can be very long.
  const auto& members = nodes_[member].group ? group.subgroups : group.people;
  const auto& above = parents(member);
  return (above.size() < members.size() ? std::ranges::binary_search(above, group.id)
                                        : std::ranges::binary_search(members, member)) &&
         is_in_force(group.id, member, now);
}

NodeId Graph::intern(std::string_view subject) {
  if (const auto known = find(subject); known != no_node) return known;
  const auto id = static_cast<NodeId>(nodes_.size());
  ids_.emplace(nodes_.emplace_back(Node{std::string(subject), {}, nullptr}).subject, id);
  if (auto usual = x509::usual_spelling(subject); usual != subject)
    respelt_.emplace(std::move(usual), id);
  return id;
}

void Graph::fill(FolderNode& node, FolderRecord& record) {
  node.extension = std::move(record.extension);
  node.display_extension = std::move(record.display_extension);
  node.description = std::move(record.description);
  node.creator = intern(record.created.by.str());
  node.modifier = intern(record.modified.by.str());
  node.created = record.created.at;
  node.modified = record.modified.at;
  node.grants.clear();
  node.grants.reserve(record.grants.size());
  for (const auto& grant : record.grants)
    node.grants.push_back({grant.privilege, intern(grant.subject.str())});
}

// Keys come in order, and a stem's key is the start of its children's, so its parent is there.
void Graph::put_stem(const std::string& key, StemRecord& record) {
  auto& stem = stems_[key];
  if (!key.empty()) {
    auto& parent = stems_.at(fold_name(record.folder.parent.str()));
    parent.stems[fold(record.folder.extension)] = &stem;
    stem.parent = &parent;
  }
  stem.uuid = record.folder.uuid;
  stem.renamed = record.renamed;
  fill(stem, record.folder);
}

void Graph::drop_stem(const std::string& key) {
  const auto found = stems_.find(key);
  if (found == stems_.end()) return;
  const_cast<StemNode*>(found->second.parent)->stems.erase(fold(found->second.extension));
  stems_.erase(found);
}

void Graph::put_group(GroupRecord& record) {
  const auto ensure_group = [&](const std::string& uuid) -> GroupNode& {
    const auto id = intern(uuid);
    auto& held = nodes_[id].group;
    if (!held) held = std::make_unique<GroupNode>();
    held->id = id;
    return *held;
  };
  auto& node = ensure_group(record.folder.uuid);
  auto& stem = stems_.at(fold_name(record.folder.parent.str()));
  const auto entry = stem.groups.insert_or_assign(fold(record.folder.extension), node.id).first;
  stem.group_index[entry->first] = node.id;
  node.parent = &stem;
  fill(node, record.folder);
  if (!record.composite) return;
  auto& left = ensure_group(record.composite->left.str());
  auto& right = ensure_group(record.composite->right.str());
  node.composite = {record.composite->type, left.id, right.id};
  set_presence(left.factor_of, node.id, true);
  set_presence(right.factor_of, node.id, true);
}

/// Takes a group out of its stem and off its factors, ready for put_group or for deletion.
void Graph::unhook_group(NodeId id) {
  auto* node = id == no_node ? nullptr : nodes_[id].group.get();
  if (node == nullptr) return;
  auto& stem = *const_cast<StemNode*>(node->parent);
  stem.group_index.erase(fold(node->extension));
  stem.groups.erase(fold(node->extension));
  if (const auto composite = std::exchange(node->composite, std::nullopt)) {
    for (const auto factor : {composite->left, composite->right})
      set_presence(nodes_[factor].group->factor_of, id, false);
  }
}

void Graph::set_term(NodeId group, NodeId member, const MemberRecord& record) {
  if (record.starts || record.ends) {
    terms_[edge_key(group, member)] = {record.starts.value_or(Time::min()),
                                       record.ends.value_or(Time::max())};
  } else if (!terms_.empty()) {
    terms_.erase(edge_key(group, member));
  }
}

void Graph::set_member(std::string_view key, const std::optional<MemberRecord>& record) {
  const auto group_id = find(tables::members.part(key, 0));
  const auto text = tables::members.part(key, 1);
  const auto member = record ? intern(text) : find(text);
  if (group(group_id) == nullptr || member == no_node) return;  // It came and went unseen.
  auto& node = *nodes_[group_id].group;
  set_presence(is_group_subject(text) ? node.subgroups : node.people, member, record.has_value());
  set_presence(nodes_[member].parents, group_id, record.has_value());
  set_term(group_id, member, record.value_or(MemberRecord{}));
}

void Graph::load(const store::Reader& reader) {
  tables::stems.each(reader, [&](std::string_view key, StemRecord& record) {
    put_stem(std::string(tables::stems.part(key, 0)), record);
  });
  tables::groups.each(reader, [&](auto /*key*/, GroupRecord& record) { put_group(record); });
  // Sorting once at the end keeps a very large group from costing quadratic time.
  GroupNode* node = nullptr;
  tables::members.each(reader, [&](std::string_view key, const MemberRecord& record) {
    const auto uuid = tables::members.part(key, 0);
    if (node == nullptr || subject(node->id) != uuid) node = nodes_.at(find(uuid)).group.get();
    const auto text = tables::members.part(key, 1);
    const auto member = intern(text);
    (is_group_subject(text) ? node->subgroups : node->people).push_back(member);
    nodes_[member].parents.push_back(node->id);
    set_term(node->id, member, record);
  });
  const auto settle = [](NodeSet& set) {
    std::ranges::sort(set);
    set.shrink_to_fit();
  };
  for (auto& each : nodes_) {
    settle(each.parents);
    if (!each.group) continue;
    settle(each.group->people);
    settle(each.group->subgroups);
  }
}

// The keys may be those of many commits. So everything is added before anything is removed, and
// all old names are given up before any new one is taken.
void Graph::apply(const store::Reader& reader, const std::vector<std::string>& changed_keys) {
  std::vector<std::string> gone_stems;
  std::vector<NodeId> gone_groups;
  for (const auto& key : changed_keys) {
    if (tables::groups.owns(key)) unhook_group(find(tables::groups.part(key, 0)));
    if (!tables::stems.owns(key)) continue;
    const std::string name(tables::stems.part(key, 0));
    if (auto record = tables::stems.at_key(reader, key)) {
      put_stem(name, *record);
    } else {
      gone_stems.push_back(name);
    }
  }
  for (const auto& key : changed_keys) {
    if (!tables::groups.owns(key)) continue;
    if (auto record = tables::groups.at_key(reader, key)) {
      put_group(*record);
    } else {
      gone_groups.push_back(find(tables::groups.part(key, 0)));
    }
  }
  for (const auto& key : changed_keys) {
    if (tables::members.owns(key)) set_member(key, tables::members.at_key(reader, key));
  }
  for (const auto id : gone_groups) {
    if (id != no_node) nodes_[id].group.reset();
  }
  std::for_each(gone_stems.rbegin(), gone_stems.rend(), [&](const auto& key) { drop_stem(key); });
}

}  // namespace gaards::grouper
