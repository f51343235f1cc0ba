#include "services/gts/upstreams.hpp"

#include <algorithm>

#include "model/common/url.hpp"
#include "services/gts/authorities.hpp"

namespace gaards::gts {
namespace {

void check_upstream(const Core& core, const Upstream& upstream) {
  or_fault(illegal_authority, "The authority is refused", [&] {
    if (Url::parse(upstream.url).scheme != "https")
      throw Error("its address must start with https://");
    if (upstream.url == core.settings.url) throw Error("a trust service cannot follow itself");
    const auto lease = upstream.time_to_live.value_or(HoursMinutesSeconds{}).total();
    if (lease < core.settings.sync_interval || lease > std::chrono::days(3650)) {
      throw Error(at_field("time to live"),
                  "its time to live must be from {}, the time between rounds, to ten years",
                  format_duration(core.settings.sync_interval));
    }
    if (upstream.perform_authorization &&
        is_blank(upstream.identity.value_or(GridIdentity()).str())) {
      throw Error(at_field("identity"), "to perform authorization, its identity must be given");
    }
  });
}

Upstream existing_upstream(const Reader& reader, const std::string& url) {
  auto upstream = tables::upstreams.find(reader, url);
  if (!upstream) throw Fault(invalid_authority, "This service does not follow {}.", quote(url));
  return *upstream;
}

std::string upstream_summary(const Upstream& upstream) {
  return fmt::format("Priority {}; time to live {}; known by {}.", upstream.priority,
                     format_duration(upstream.time_to_live.value_or(HoursMinutesSeconds{}).total()),
                     upstream.perform_authorization
                         ? upstream.identity.value_or(GridIdentity()).str()
                         : "its host name");
}

}  // namespace

void store_in_order(Transaction& txn, std::vector<Upstream> ordered) {
  int priority = 0;
  for (auto& upstream : ordered) {
    upstream.priority = ++priority;
    tables::upstreams.put(txn, upstream, upstream.url);
  }
}

std::vector<Upstream> upstreams_in_order(const Reader& reader) {
  auto upstreams = tables::upstreams.all(reader);
  std::ranges::sort(upstreams, {}, &Upstream::priority);
  return upstreams;
}

std::vector<Upstream> all_upstreams(const Core& core) {
  return core.store.read([](const Reader& reader) { return upstreams_in_order(reader); });
}

void add_upstream(const Core& core, const Caller& caller, const Upstream& upstream) {
  core.write(caller, rule("addAuthority"), [&](Transaction& txn) {
    check_upstream(core, upstream);
    if (tables::upstreams.has(txn, upstream.url))
      throw Fault(illegal_authority, "This service follows {} already.", quote(upstream.url));
    auto ordered = upstreams_in_order(txn);
    if (upstream.priority < 1 || upstream.priority > std::ssize(ordered) + 1) {
      throw Fault(illegal_authority, "The priority must be from 1 to {}.", ordered.size() + 1);
    }
    ordered.insert(ordered.begin() + (upstream.priority - 1), upstream);
    store_in_order(txn, ordered);
    core.trail.record(txn,
                      {"AuthorityAdded", upstream.url, caller.label(), upstream_summary(upstream)});
  });
}

void update_upstream(const Core& core, const Caller& caller, const Upstream& upstream) {
  core.write(caller, rule("updateAuthority"), [&](Transaction& txn) {
    check_upstream(core, upstream);
    if (existing_upstream(txn, upstream.url).priority != upstream.priority) {
      throw Fault(illegal_authority,
                  "Priorities are changed all at once, with updateAuthorityPriorities.");
    }
    tables::upstreams.put(txn, upstream, upstream.url);
    core.trail.record(
        txn, {"AuthorityUpdated", upstream.url, caller.label(), upstream_summary(upstream)});
  });
}

void reorder_upstreams(const Core& core, const Caller& caller,
                       const std::vector<UpstreamPriority>& priorities) {
  core.write(caller, rule("updateAuthorityPriorities"), [&](Transaction& txn) {
    const auto stored = upstreams_in_order(txn);
    std::vector<Upstream> ordered(stored.size());
    for (const auto& upstream : stored) {
      if (std::ranges::count(priorities, upstream.url, &UpstreamPriority::url) != 1) {
        throw Fault(illegal_authority, "{} must be given one priority.", quote(upstream.url));
      }
      const int priority =
          std::ranges::find(priorities, upstream.url, &UpstreamPriority::url)->priority;
      if (priority < 1 || priority > std::ssize(ordered) || !ordered[priority - 1].url.empty()) {
        throw Fault(illegal_authority, "Each priority from 1 to {} must be used once.",
                    ordered.size());
      }
      ordered[priority - 1] = upstream;
      if (priority == upstream.priority) continue;
      core.trail.record(txn, {"AuthorityUpdated", upstream.url, caller.label(),
                              fmt::format("Priority {}.", priority)});
    }
    store_in_order(txn, ordered);
  });
}

void remove_upstream(const Core& core, const Caller& caller, const std::string& url) {
  core.write(caller, rule("removeAuthority"), [&](Transaction& txn) {
    tables::upstreams.erase(txn, existing_upstream(txn, url).url);
    store_in_order(txn, upstreams_in_order(txn));
    for (const auto& record : tables::authorities.all(txn)) {
      if (record.origin.source_gts == url)
        drop_authority(core, txn, record.name, caller.label(), "Its source is no longer followed.");
    }
    core.trail.record(txn, {"AuthorityRemoved", url, caller.label(), "No longer followed."});
  });
}

}  // namespace gaards::gts
