#pragma once

#include "services/grouper/edit.hpp"
#include "services/platform/soap/service.hpp"
#include "services/platform/store/follower.hpp"

namespace gaards::grouper {

/// Grid Grouper. Its operations are functions of a View or an Edit, in the other headers here;
/// this runs each in one transaction, on a graph that has every commit before it.
class Registry {
 public:
  Registry(store::Store& store, const Clock& clock, Settings settings)
      : store_(store),
        clock_(clock),
        settings_(std::move(settings)),
        trail_(store, clock, "grouper") {}

  template <class Query, class... Arguments>
  auto ask(const Caller& caller, const Query& query, const Arguments&... arguments) {
    return store_.read([&](const store::Reader& reader) {
      return follower_.with(reader, [&](const Graph& graph) {
        View view(reader, graph, settings_, caller, clock_.now());
        return query(view, arguments...);
      });
    });
  }

  template <class Change, class... Arguments>
  auto change(const Caller& caller, const Change& operation, const Arguments&... arguments) {
    return store_.write([&](store::Transaction& txn) {
      return follower_.with(txn, [&](const Graph& graph) {
        Edit edit(txn, graph, settings_, caller, clock_.now(), trail_);
        edit.on_request = on_request;
        return operation(edit, arguments...);
      });
    });
  }

  /// The identities in the wheel group. Call it before the transaction writes.
  std::vector<GridIdentity> administrators(const store::Reader& reader);

  /// The caller that holds every privilege, for the server's own questions.
  static Caller system() { return {GridIdentity(std::string(superuser))}; }

  /// Makes the root and the wheel group if they are missing, and gives that a lasting member.
  void set_up(const GridIdentity& administrator);

  /// Loads the graph or brings it up to date, and drops abandoned imports.
  void tidy();

  std::vector<AuditRecord> search_audit(const Caller& caller, const AuditFilter& filter);

  /// Set before the first call, if at all.
  RequestListener on_request;

 private:
  store::Store& store_;
  const Clock& clock_;
  Settings settings_;
  audit::Trail trail_;
  store::Follower<Graph> follower_;
};

/// The registry as the container hosts it.
container::Service standard_service(Registry& registry);
container::Service extension_service(Registry& registry);

}  // namespace gaards::grouper
