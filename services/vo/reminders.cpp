#include <algorithm>

#include "services/core/identity/finding.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::vo {
namespace {

struct Reminder {
  GridIdentity member;
  std::string_view kind;
  std::string occasion;  ///< She gets one reminder of each kind for each.
  std::string subject;
  std::string text;
};

/// When, before the horizon, she stops being a member by any path.
Time end_of_membership(const View& view, const std::string& vo, const GridIdentity& member,
                       Time horizon) {
  const auto& group = *view.graph.group_named(vo + ":members");
  for (auto from = view.now; horizon - from > std::chrono::milliseconds(1);) {
    const auto middle = from + (horizon - from) / 2;
    (grouper::Belonging(view.graph, view.graph.find(member.str()), middle).is(group) ? from
                                                                                     : horizon) =
        middle;
  }
  return horizon;
}

Reminder about_membership(const std::string& vo, const GridIdentity& member, Time end) {
  return {
      member, "membership", format_time(end), fmt::format("Your membership of {} ends soon", vo),
      fmt::format("Your membership of {} ends at {}. From then on you get no credential or token "
                  "from it.\nIf you still need it, ask its administrators to extend it.\n",
                  vo, format_time(end))};
}

Reminder about_signature(const Core& core, const std::string& vo, const GridIdentity& member,
                         const PolicyRecord& policy, Time until) {
  const auto state = until == Time()
                         ? "You have not signed it, and get no credential or token until you do."
                         : fmt::format(
                               "Your signature lasts until {}. After that you get no credential or "
                               "token until you sign again.",
                               format_time(until));
  return {member, "signature", fmt::format("{} {}", policy.edition, format_time(until)),
          fmt::format("Please sign the policy of {}", vo),
          fmt::format("{} has an acceptable-use policy, now in version {}.\n{}\n\nRead and sign it "
                      "at {}{}\nor with: gaards vo policy show {}\n",
                      vo, policy.version, state, core.origin, policies_page, vo)};
}

std::vector<Reminder> reminders_due(const Core& core, View& view, const std::string& vo) {
  const auto horizon = view.now + core.settings.remind_before;
  const auto staying = members_of(view, vo, horizon);
  const auto policy = tables::policies.find(view.reader, vo);
  std::vector<Reminder> due;
  for (const auto& member : members_of(view, vo, view.now)) {
    if (!std::ranges::binary_search(staying, member))
      due.push_back(about_membership(vo, member, end_of_membership(view, vo, member, horizon)));
    if (!policy) continue;
    // Under a short period she is not reminded as soon as she has signed.
    const auto until = signed_until(view.reader, vo, member);
    if (until < std::min<Time>(horizon, view.now + Duration(policy->period_seconds) / 2))
      due.push_back(about_signature(core, vo, member, *policy, until));
  }
  std::erase_if(due, [&](const Reminder& each) {
    return tables::reminders.find(view.reader, vo, each.member, each.kind) == each.occasion ||
           !identity::standing(view.reader, each.member).may_act();
  });
  return due;
}

}  // namespace

void send_reminders(const Core& core, const mail::Outbox& outbox) {
  for (const auto& each : core.dorian.store.read(
           [](const store::Reader& reader) { return tables::organisations.all(reader); })) {
    const auto due = each.is_closed ? std::vector<Reminder>() : core.read([&](View& view) {
      return reminders_due(core, view, each.name);
    });
    core.dorian.store.write([&](store::Transaction& txn) {
      for (const auto& reminder : due) {
        const auto person = identity::person_holding(core.dorian, txn, reminder.member);
        if (!person) continue;
        tables::reminders.put(txn, reminder.occasion, each.name, reminder.member, reminder.kind);
        outbox.notify(txn, person->address, reminder.subject, reminder.text);
        core.trail.record(txn, {"ReminderSent", reminder.member.str(), std::string(system_reporter),
                                reminder.subject});
      }
    });
  }
}

}  // namespace gaards::vo
