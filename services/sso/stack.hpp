#pragma once

#include "services/platform/audit/trail.hpp"
#include "services/sso/plugin.hpp"

namespace gaards::sso {

/// The plugins in their order, and the hooks that they have yet to run. A pending hook is stored
/// before it could be needed, so that a crash at any point is mended like a failure.
class Stack {
 public:
  struct Named {
    std::string name;
    std::unique_ptr<Plugin> plugin;
  };

  Stack(store::Store& store, const audit::Trail& trail, std::vector<Named> plugins)
      : store_(store), trail_(trail), plugins_(std::move(plugins)) {}

  /// Throws if any plugin cannot be installed.
  void install();

  /// For `login` and `resume`. If a plugin does not agree to a login, the earlier ones are told of
  /// a logout. `open` stores the session. A login without a password was checked by an institution.
  void log_in(Step& step, const std::function<void()>& open);
  void resume(Step& step);
  void check_user(const std::string& provider, const Event& event);

  /// For what adds or changes. Every plugin must agree, or what the earlier ones did is undone.
  void add(Step& step);

  /// For what takes away. Only the plugin that keeps the record can refuse; the others are tried
  /// until they succeed. Returns those that have not yet.
  std::vector<Retry> remove(Step& step);

  /// Notes that plugins must hear of an event, for `run_pending` to tell them. False if none must.
  bool enqueue(store::Transaction& txn, const Event& event) const;

  /// Runs the pending hooks, oldest first, and returns those that still fail.
  std::vector<Retry> run_pending();
  void run_pending_session(const std::string& id);
  std::vector<Retry> retries() const;
  void refresh();

  /// The first plugin that checks passwords and knows this user id.
  const Named* provider_of(const std::string& user_id) const;

  Details application_fields() const;
  std::vector<std::string> names() const;
  bool slows_resuming() const;

 private:
  struct PendingHook;
  using Concerns = std::function<bool(const Event&)>;

  void run(const Named& named, Step& step) const;
  void prepare(Step& step) const;

  /// Returns the numbers of the pending hooks that would undo it.
  std::vector<std::int64_t> ask_others(Step& step);
  std::vector<Retry> run_pending_where(const Concerns& concerns);
  void record(store::Transaction& txn, const Step& step) const;

  store::Store& store_;
  const audit::Trail& trail_;
  std::vector<Named> plugins_;
};

}  // namespace gaards::sso
