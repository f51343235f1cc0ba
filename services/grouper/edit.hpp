#pragma once

#include "services/grouper/view.hpp"
#include "services/platform/audit/trail.hpp"

namespace gaards::grouper {

class Edit;

/// Told of each new state of a request to join, in its transaction.
using RequestListener = std::function<void(Edit&, const GroupNode&, const RequestRecord&)>;

/// A View in a transaction. The graph shows the registry as it was before the first write.
class Edit : public View {
 public:
  Edit(store::Transaction& its_txn, const Graph& its_graph, const Settings& its_settings,
       const Caller& who, Time instant, const audit::Trail& trail)
      : View(its_txn, its_graph, its_settings, who, instant), txn(its_txn), trail_(trail) {}

  Stamp stamp() const { return {caller.subject, now}; }

  StemRecord record_of(const StemNode& stem) const {
    return tables::stems.get(txn, fold_name(stem.name()));
  }
  GroupRecord record_of(const GroupNode& group) const {
    return tables::groups.get(txn, uuid(group));
  }

  /// These mark the record as modified by the caller.
  void save(StemRecord& record) const;
  void save(GroupRecord& record) const;

  /// Descriptors of records that the graph does not have yet.
  Stem describe(const StemRecord& record) const;
  Group describe(const GroupRecord& record);
  using View::describe;

  void audit(std::string_view type, const std::string& target, std::string message) const {
    trail_.record(txn, {type, target, caller.subject.str(), std::move(message)});
  }

  store::Transaction& txn;
  RequestListener on_request;

 private:
  Folder describe_folder(const FolderRecord& record) const;

  const audit::Trail& trail_;
};

/// Throws `refusal` unless the text can be an extension or a display extension.
void check_extension(const std::string& text, std::string_view what, const FaultType& refusal);

/// Throws `refusal` for a description, note or value that is too long.
void check_length(const std::string& text, std::string_view what, const FaultType& refusal);

/// The record of a new stem or group, made by the caller. Throws `refusal` if its name is too long.
FolderRecord new_folder(const Stamp& made, const StemName& parent, const std::string& extension,
                        const std::string& display_extension, const FaultType& refusal);

}  // namespace gaards::grouper
