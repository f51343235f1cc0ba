#pragma once

#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <set>
#include <unordered_map>

#include "services/grouper/facts.hpp"

namespace gaards::grouper {

/// A subject's place in the graph.
using NodeId = std::uint32_t;
inline constexpr NodeId no_node = UINT32_MAX;

/// In ascending order, each once.
using NodeSet = std::vector<NodeId>;

struct Grant {
  Privilege privilege;
  NodeId grantee;
};

struct StemNode;

/// What stems and groups both have. Subjects are nodes, to keep a large registry small.
struct FolderNode {
  const StemNode* parent = nullptr;
  std::string extension;
  std::string display_extension;
  std::string description;
  NodeId creator = no_node;
  NodeId modifier = no_node;
  Time created;
  Time modified;
  std::vector<Grant> grants;

  std::string name() const;
};

struct StemNode : FolderNode {
  std::string uuid;
  Stamp renamed;
  std::map<std::string, const StemNode*> stems;       ///< By folded extension.
  std::map<std::string, NodeId, std::less<>> groups;  ///< Likewise.

  /// The same again, viewing those keys, since finding one of very many in a tree is slow.
  std::unordered_map<std::string_view, NodeId> group_index;
};

struct Composite {
  CompositeType type;
  NodeId left;
  NodeId right;
};

struct GroupNode : FolderNode {
  NodeId id = no_node;
  NodeSet people;     ///< Its immediate members that are not groups.
  NodeSet subgroups;  ///< Those that are.
  NodeSet factor_of;
  std::optional<Composite> composite;
};

/// The form of a stem's or group's name by which it is looked up.
std::string fold_name(std::string_view name);

/// Whether a subject has the form of a group's UUID.
bool is_group_subject(std::string_view subject);

/// The stems, groups, immediate memberships and grants in memory, for store::Follower to keep.
class Graph {
 public:
  static constexpr std::string_view prefix = tables::graph_prefix;
  void load(const store::Reader& reader);
  void apply(const store::Reader& reader, const std::vector<std::string>& changed_keys);

  /// `no_node` for a subject that no fact has named.
  NodeId find(std::string_view subject) const;
  /// As `find`, but it also knows an identity that the facts spell in another way.
  NodeId find_any_spelling(std::string_view subject) const;
  const std::string& subject(NodeId id) const { return nodes_[id].subject; }

  /// The groups of which it is an immediate member, now or at another time.
  const NodeSet& parents(NodeId id) const { return nodes_[id].parents; }

  /// Null unless the node is a group.
  const GroupNode* group(NodeId id) const {
    return id == no_node ? nullptr : nodes_[id].group.get();
  }
  const GroupNode* group_named(std::string_view name) const;
  const StemNode* stem_named(std::string_view name) const;

  /// Whether an immediate membership that the graph holds is in force.
  bool is_in_force(NodeId group, NodeId member, Time now) const;

  /// Whether there is such a membership, and it is in force.
  bool is_immediate(const GroupNode& group, NodeId member, Time now) const;

  const std::map<std::string, StemNode, std::less<>>& stems() const { return stems_; }

 private:
  struct Node {
    std::string subject;
    NodeSet parents;
    std::unique_ptr<GroupNode> group;
  };

  NodeId intern(std::string_view subject);
  void fill(FolderNode& node, FolderRecord& record);
  void put_stem(const std::string& key, StemRecord& record);
  void drop_stem(const std::string& key);
  void put_group(GroupRecord& record);
  void unhook_group(NodeId id);
  void set_term(NodeId group, NodeId member, const MemberRecord& record);
  void set_member(std::string_view key, const std::optional<MemberRecord>& record);

  std::deque<Node> nodes_;
  std::unordered_map<std::string_view, NodeId> ids_;
  /// By x509::usual_spelling, the few identities that are stored in another.
  std::unordered_map<std::string, NodeId> respelt_;
  std::map<std::string, StemNode, std::less<>> stems_;

  /// Only the memberships that have a start or an end.
  std::unordered_map<std::uint64_t, std::pair<Time, Time>> terms_;
};

}  // namespace gaards::grouper
