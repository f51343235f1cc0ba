#pragma once

#include "gsi/base/text.hpp"
#include "model/grouper/faults.hpp"
#include "services/grouper/belonging.hpp"
#include "services/grouper/settings.hpp"
#include "services/platform/caller.hpp"

namespace gaards::grouper {

/// Whether a subject has the form of a caller's.
bool is_grid_subject(std::string_view text);

/// A subject that is well-formed, with what the graph knows of it.
struct Party {
  Subject subject;
  Belonging belonging;
  const GroupNode* group = nullptr;

  NodeId id() const { return belonging.subject(); }
  MemberType type() const;
};

/// The registry as one caller finds it at one instant: names resolved, privileges checked.
class View {
 public:
  View(const store::Reader& its_reader, const Graph& its_graph, const Settings& its_settings,
       const Caller& who, Time instant);

  /// Throws StemNotFoundFault.
  const StemNode& stem(const StemName& name) const;

  /// Throws GroupNotFoundFault, also for a group that the caller may not view.
  const GroupNode& group(const GroupName& name);

  /// Throws GridGrouperRuntimeFault for text that names no subject.
  Party party(const Subject& subject) const;
  Party party(NodeId id) const {
    return {Subject(graph.subject(id)), {graph, id, now}, graph.group(id)};
  }

  /// Also true for everyone where GrouperAll is such a member.
  bool is_member(Party& who, const GroupNode& of, MemberFilter kind = MemberFilter::all);

  /// Whether exactly this privilege is granted to the party, to everyone or to a group of its; or
  /// the party is in the wheel group.
  bool holds(Party& who, const FolderNode& target, Privilege privilege);

  /// Whether the caller holds this privilege, or one that implies it.
  bool may(const FolderNode& target, Privilege privilege);

  /// Throws InsufficientPrivilegeFault unless `may`.
  void require(const FolderNode& target, Privilege privilege);

  bool is_wheel(Party& who) const;
  void require_wheel();
  const GroupNode* wheel() const { return graph.group_named(wheel_group); }

  Stem describe(const StemNode& stem) const;
  Group describe(const GroupNode& group);
  Member describe(const Party& member) const;

  /// A group's name for a message, unless the caller may not view it.
  std::string label(const GroupNode& group);

  const std::string& uuid(const GroupNode& group) const { return graph.subject(group.id); }

  /// Throws GridGrouperRuntimeFault if a listing has grown past its limit.
  void limit_listing(std::size_t entries) const;
  void limit_paths(std::size_t paths) const;

  const store::Reader& reader;
  const Graph& graph;
  const Settings& settings;
  const Time now;
  Party caller;
  Party all;  ///< GrouperAll.

 private:
  bool is_granted(Party& who, const FolderNode& target, unsigned privileges);
  void describe_folder(const FolderNode& node, Folder& folder) const;
};

/// Throws GridGrouperRuntimeFault for a value that a request left out.
template <class T>
T required(const std::optional<T>& value, std::string_view what) {
  if (!value) throw Fault(runtime_fault, "The {} is missing.", what);
  return *value;
}

}  // namespace gaards::grouper
