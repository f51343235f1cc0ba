#include "services/sso/stack.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/platform/log.hpp"

namespace gaards::sso {

using store::Transaction;

/// An event that one plugin has yet to carry out.
struct Stack::PendingHook {
  std::int64_t number = 0;
  std::string plugin;
  Event event;
  std::int64_t attempts = 0;
  std::string cause;

  static constexpr store::Counter numbers{"sso/next-debt/"};
  static store::Table<PendingHook> table() { return store::Table<PendingHook>("sso/debt/"); }

  static void fields(auto& archive, auto& r) {
    archive(r.number, r.plugin, r.event, r.attempts, r.cause);
  }

  static std::int64_t add(Transaction& txn, const std::string& plugin, const Event& event) {
    const PendingHook pending{numbers.next(txn), plugin, event};
    table().put(txn, pending, pending.number);
    return pending.number;
  }

  Retry describe() const {
    return {plugin, std::string(name_of(event.hook)),
            std::string(trim(event.group + " " + event.user_id)), attempts, cause};
  }
};

namespace {

/// One change at a time, and no retry in the middle of one.
constexpr const char* changing = "a change through the plugins";

Event inverse_of(const Step& step) {
  auto event = step.event;
  event.details = step.former_details;
  event.action = GroupAction::remove;
  if (event.hook == Hook::useradd) event.hook = Hook::userdel;
  if (event.hook == Hook::groupadd) event.hook = Hook::groupdel;
  if (event.hook == Hook::login) event.hook = Hook::logout;
  return event;
}

/// Whether the order of the two matters.
bool overlap(const Event& one, const Event& other) {
  if (!one.session_id.empty() || !other.session_id.empty()) return false;
  return (!one.user_id.empty() && fold(one.user_id) == fold(other.user_id)) ||
         (!one.group.empty() && fold(one.group) == fold(other.group));
}

}  // namespace

// A plugin's failure is the site's own, so only the log has its cause.
void Stack::run(const Named& named, Step& step) const {
  try {
    named.plugin->run(step);
  } catch (const Fault&) {
    throw;
  } catch (const store::Unavailable&) {
    throw;
  } catch (const std::exception& error) {
    throw Error("the plugin {} failed at {}: {}", named.name, name_of(step.event.hook),
                error.what());
  }
}

void Stack::install() {
  for (const auto& named : plugins_) {
    Step step;
    run(named, step);
  }
}

const Stack::Named* Stack::provider_of(const std::string& user_id) const {
  const auto found = std::ranges::find_if(
      plugins_, [&](const Named& named) { return named.plugin->knows(user_id); });
  return found == plugins_.end() ? nullptr : &*found;
}

void Stack::log_in(Step& step, const std::function<void()>& open) {
  // An unknown user id goes to the last that checks passwords, and fails there like any other.
  const auto* provider = step.password ? provider_of(step.event.user_id) : nullptr;
  const auto last = std::find_if(plugins_.rbegin(), plugins_.rend(), [](const Named& named) {
    return named.plugin->checks_passwords();
  });
  if (last == plugins_.rend()) throw Error("no plugin checks passwords");
  if (step.password) step.provider = (provider == nullptr ? *last : *provider).name;
  const auto typed = step.event.user_id;
  std::vector<std::string> reached;
  try {
    for (const auto& named : plugins_) {
      const bool may_act =
          named.plugin->acts_outside(Hook::login) && named.plugin->acts_outside(Hook::logout);
      if (may_act) reached.push_back(named.name);
      run(named, step);
      // Portals go by the user id, so an alias must not give her another's.
      if (named.name == step.provider && step.event.user_id != typed &&
          provider_of(step.event.user_id) != &named) {
        throw Fault(faults::permission_denied, "Your user id is also someone else's here.");
      }
    }
    open();
  } catch (const std::exception&) {
    if (reached.empty()) throw;
    store_.write([&](Transaction& txn) {
      for (const auto& name : reached) PendingHook::add(txn, name, inverse_of(step));
    });
    run_pending_session(step.event.session_id);
    throw;
  }
}

void Stack::resume(Step& step) {
  for (const auto& named : plugins_) run(named, step);
}

void Stack::check_user(const std::string& provider, const Event& event) {
  const auto named = std::ranges::find(plugins_, provider, &Named::name);
  if (named != plugins_.end()) named->plugin->check_user(event);
}

void Stack::prepare(Step& step) const {
  for (const auto& named : plugins_) {
    if (named.plugin->keeps_records()) run(named, step);
  }
  if (!step.commit) {
    throw Fault(faults::invalid_request, "No plugin in this server's stack keeps records for {}.",
                name_of(step.event.hook));
  }
  store::rehearse([&] { step.commit([](Transaction&) { throw store::Rehearsed(); }); });
}

void Stack::record(Transaction& txn, const Step& step) const {
  const auto& event = step.event;
  const bool is_membership = event.hook == Hook::groupmod;
  trail_.record(txn, {name_of(event.hook), event.group.empty() ? event.user_id : event.group,
                      step.caller.label(),
                      is_membership ? fmt::format("{} {}", name_of(event.action), event.user_id)
                                    : "Done through the plugin stack."});
}

void Stack::add(Step& step) {
  // A directory that does not answer is waited for here, where no other change is held up.
  if (step.event.hook == Hook::useradd) provider_of(step.event.user_id);
  const auto claim = store_.claim(changing);
  prepare(step);
  const auto concerns = [&](const Event& event) { return overlap(event, step.event); };
  // Or a removal that comes late would take away what is added now.
  if (const auto waiting = run_pending_where(concerns); !waiting.empty()) {
    throw Fault(faults::invalid_request,
                "The plugin {} has yet to carry out {} {}; see the status.", waiting[0].plugin,
                waiting[0].hook, waiting[0].subject);
  }
  try {
    const auto undo_hooks = ask_others(step);
    step.commit([&](Transaction& txn) {
      for (const auto number : undo_hooks) PendingHook::table().erase(txn, number);
      record(txn, step);
    });
  } catch (const std::exception&) {
    run_pending_where(concerns);
    throw;
  }
  refresh();
}

std::vector<std::int64_t> Stack::ask_others(Step& step) {
  const auto inverse = inverse_of(step);
  std::vector<std::int64_t> undo_hooks;
  for (const auto& named : plugins_) {
    if (named.plugin->keeps_records()) continue;
    const bool needs_undoing =
        named.plugin->acts_outside(step.event.hook) && named.plugin->acts_outside(inverse.hook);
    if (needs_undoing)
      undo_hooks.push_back(store_.write(
          [&](Transaction& txn) { return PendingHook::add(txn, named.name, inverse); }));
    try {
      run(named, step);
    } catch (const Fault&) {
      if (needs_undoing)
        store_.write([&](Transaction& txn) { PendingHook::table().erase(txn, undo_hooks.back()); });
      throw;
    }
  }
  return undo_hooks;
}

std::vector<Retry> Stack::remove(Step& step) {
  const auto claim = store_.claim(changing);
  prepare(step);
  step.commit([&](Transaction& txn) {
    enqueue(txn, step.event);
    record(txn, step);
  });
  refresh();
  return run_pending_where([&](const Event& event) { return overlap(event, step.event); });
}

bool Stack::enqueue(Transaction& txn, const Event& event) const {
  bool is_pending = false;
  for (const auto& [name, plugin] : plugins_) {
    if (plugin->acts_outside(event.hook)) is_pending = PendingHook::add(txn, name, event) > 0;
  }
  return is_pending;
}

std::vector<Retry> Stack::run_pending() {
  const auto claim = store_.claim(changing);
  return run_pending_where([](const Event&) { return true; });
}

void Stack::run_pending_session(const std::string& id) {
  const auto claim = store_.claim(changing);
  run_pending_where([&](const Event& event) { return event.session_id == id; });
}

std::vector<Retry> Stack::run_pending_where(const Concerns& concerns) {
  std::vector<PendingHook> left;
  for (auto& pending :
       store_.read([](const store::Reader& reader) { return PendingHook::table().all(reader); })) {
    if (!concerns(pending.event)) continue;
    // A plugin that has just failed is not asked again in this round, which also keeps the order.
    if (std::ranges::count(left, pending.plugin, &PendingHook::plugin) > 0) {
      left.push_back(std::move(pending));
      continue;
    }
    const auto named = std::ranges::find(plugins_, pending.plugin, &Named::name);
    try {
      Step step{.event = pending.event};
      if (named != plugins_.end()) run(*named, step);
      store_.write([&](Transaction& txn) { PendingHook::table().erase(txn, pending.number); });
    } catch (const Error& error) {
      log::write(log::Level::warning, "{}; it will be tried again", error.what());
      ++pending.attempts;
      pending.cause = printable(error.what());
      store_.write(
          [&](Transaction& txn) { PendingHook::table().put(txn, pending, pending.number); });
      left.push_back(std::move(pending));
    }
  }
  std::vector<Retry> described;
  std::ranges::transform(left, std::back_inserter(described), &PendingHook::describe);
  return described;
}

std::vector<Retry> Stack::retries() const {
  std::vector<Retry> described;
  std::ranges::transform(
      store_.read([](const store::Reader& reader) { return PendingHook::table().all(reader); }),
      std::back_inserter(described), &PendingHook::describe);
  return described;
}

void Stack::refresh() {
  for (const auto& [name, plugin] : plugins_) {
    try {
      plugin->refresh();
    } catch (const Error& error) {
      log::write(log::Level::warning, "the plugin {} is behind, and will try again: {}", name,
                 error.what());
    }
  }
}

Details Stack::application_fields() const {
  Details fields;
  for (const auto& named : plugins_) {
    for (auto& field : named.plugin->application_fields()) set_detail(fields, std::move(field));
  }
  return fields;
}

std::vector<std::string> Stack::names() const {
  std::vector<std::string> listed;
  std::ranges::transform(plugins_, std::back_inserter(listed), &Named::name);
  return listed;
}

bool Stack::slows_resuming() const {
  return std::ranges::any_of(plugins_,
                             [](const Named& named) { return named.plugin->slows_resuming(); });
}

}  // namespace gaards::sso
