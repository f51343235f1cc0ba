#include "services/grouper/pages.hpp"

#include <algorithm>

#include "services/core/identity/standing.hpp"
#include "services/grouper/history.hpp"
#include "services/grouper/listings.hpp"

namespace gaards::grouper {
namespace {

std::size_t page_size(const PageRequest& request) {
  const int size = request.limit.value_or(usual_page);
  if (size < 1 || size > largest_page)
    throw Fault(runtime_fault, "A page holds 1 to {} entries.", largest_page);
  return size;
}

/// Picks the page out of items in any order, and describes only those.
template <class Item, class Key, class Describe>
auto page_of(std::vector<Item> items, const PageRequest& request, const Key& key,
             const Describe& describe) {
  if (request.after)
    std::erase_if(items, [&](const Item& item) { return key(item) <= *request.after; });
  const auto size = std::min(page_size(request), items.size());
  std::ranges::partial_sort(items, items.begin() + static_cast<std::ptrdiff_t>(size), {}, key);
  Page<decltype(describe(items.front()))> page;
  for (std::size_t i = 0; i < size; ++i) page.entries.push_back(describe(items[i]));
  if (size < items.size()) page.next = key(items[size - 1]);
  return page;
}

/// A group that has the subject as an immediate member, on some path by which it is in `group`.
const GroupNode& holder_within(const View& view, Belonging& belonging, const GroupNode& group) {
  if (group.composite) {
    const auto& left = *view.graph.group(group.composite->left);
    return holder_within(view, belonging,
                         belonging.is(left) ? left : *view.graph.group(group.composite->right));
  }
  if (belonging.is(group, MemberFilter::immediate)) return group;
  return holder_within(view, belonging, *belonging.ways_into(group, true).at(0));
}

MemberEntry member_entry(View& view, const GroupNode& group, NodeId id, MemberFilter kind) {
  auto member = view.party(id);
  const auto* holder = &group;
  if (kind == MemberFilter::effective) holder = member.belonging.ways_into(group, true).at(0);
  if (kind != MemberFilter::immediate) holder = &holder_within(view, member.belonging, *holder);
  const auto record = tables::members.get(view.reader, view.uuid(*holder), member.subject);
  return describe_holding(view, group, member.subject, {view.uuid(*holder), record});
}

}  // namespace

Page<std::pair<std::string, bool>> search_names(View& view,
                                                FunctionRef<bool(std::string_view)> is_wanted,
                                                const PageRequest& request) {
  using Item = std::pair<std::string, bool>;
  std::vector<Item> items;
  for (const auto& [key, stem] : view.graph.stems()) {
    if (auto name = stem.name(); !name.empty() && is_wanted(name))
      items.emplace_back(std::move(name), false);
    for (const auto& [extension, id] : stem.groups) {
      const auto& group = *view.graph.group(id);
      if (auto name = group.name(); is_wanted(name) && view.may(group, Privilege::view))
        items.emplace_back(std::move(name), true);
    }
  }
  // A stem and a group may have the same name.
  return page_of(
      std::move(items), request,
      [](const Item& item) { return item.first + (item.second ? " " : ""); },
      [](const Item& item) { return item; });
}

Page<MemberEntry> list_members(View& view, const GroupName& name, MemberFilter kind,
                               const PageRequest& request) {
  return search_members(
      view, name, kind, [](std::string_view) { return true; }, request);
}

std::vector<InactiveIdentity> list_inactive_members(View& view, const GroupName& name) {
  const auto& group = view.group(name);
  view.require(group, Privilege::read);
  NodeSet ids;
  std::ranges::set_union(MemberSets(view.graph, view.now).of(group), group.people,
                         std::back_inserter(ids));
  std::vector<GridIdentity> identities;
  for (const auto id : ids) identities.emplace_back(view.graph.subject(id));
  return identity::inactive_among(view.reader, identities);
}

Page<MemberEntry> search_members(View& view, const GroupName& name, MemberFilter kind,
                                 FunctionRef<bool(std::string_view)> is_wanted,
                                 const PageRequest& request) {
  const auto& group = view.group(name);
  view.require(group, Privilege::read);
  NodeSet ids;
  if (kind == MemberFilter::immediate) {
    std::ranges::merge(group.people, group.subgroups, std::back_inserter(ids));
  } else {
    ids = MemberSets(view.graph, view.now).of(group, kind);
  }
  std::erase_if(ids, [&](NodeId id) {
    const auto* inner = view.graph.group(id);
    return inner == nullptr ? !is_wanted(view.graph.subject(id)) : !is_wanted(view.label(*inner));
  });
  return page_of(
      std::move(ids), request,
      [&](NodeId id) -> const std::string& { return view.graph.subject(id); },
      [&](NodeId id) { return member_entry(view, group, id, kind); });
}

Page<MemberEntry> list_past_members(View& view, const GroupName& name, std::optional<Time> at,
                                    const PageRequest& request) {
  const auto& group = view.group(name);
  view.require(group, Privilege::read);
  const auto members = members_at(view.reader, view.uuid(group), required(at, "time"));
  using Item = const Holdings::value_type*;
  std::vector<Item> items;
  items.reserve(members.size());
  for (const auto& member : members) items.push_back(&member);
  return page_of(
      std::move(items), request, [](Item item) -> const std::string& { return item->first.str(); },
      [&](Item item) { return describe_holding(view, group, item->first, item->second); });
}

Page<Group> list_groups(View& view, const StemName& name, const PageRequest& request) {
  const auto& groups = view.stem(name).groups;
  const auto size = page_size(request);
  Page<Group> page;
  for (auto at = request.after ? groups.upper_bound(*request.after) : groups.begin();
       at != groups.end(); ++at) {
    const auto& group = *view.graph.group(at->second);
    if (!view.may(group, Privilege::view)) continue;
    if (page.entries.size() == size) {
      page.next = fold(page.entries.back().extension);
      break;
    }
    page.entries.push_back(view.describe(group));
  }
  return page;
}

Page<Group> list_groups_of(View& view, const Subject& subject, const PageRequest& request) {
  using Item = std::pair<std::string, const GroupNode*>;
  std::vector<Item> items;
  for (const auto* group : groups_of(view, subject, MembershipType::any))
    items.emplace_back(group->name(), group);
  return page_of(
      std::move(items), request, [](const Item& item) -> const std::string& { return item.first; },
      [&](const Item& item) { return view.describe(*item.second); });
}

}  // namespace gaards::grouper
