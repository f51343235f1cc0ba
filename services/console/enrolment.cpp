// Invitations, for those who send them and those who get them, and the VOs' policies.
#include "services/console/folders.hpp"
#include "services/people/invitations.hpp"
#include "services/vo/use_policy.hpp"

namespace gaards::console {
namespace {

Html invitation_note(const people::Invitation& invitation) {
  return html("<p>{} invites you to join the group <b>{}</b>{}.</p>",
              {invitation.invited_by.str(), invitation.group,
               invitation.until ? html(", until {}", {when(*invitation.until)}) : Html()});
}

/// Opening the link uses nothing up, since mail scanners open links too.
Html show_invitation(PageRequest& request) {
  const auto& token = request.asked("token");
  const auto invitation = people::invitation_with(request.with.people, Secret(token));
  return invitation_note(invitation) +
         html(
             R"(<p><a class="button" href="{}">Sign in, here or at your institution</a></p><h2>Or register an account</h2>)",
             {address_of("accept", {{"token", token}})}) +
         application_form(request, invitation.address, {});
}

Html show_accepting(PageRequest& request) {
  const auto invitation =
      people::invitation_with(request.with.people, Secret(request.asked("token")));
  return section(
      "",
      invitation_note(invitation) +
          request.button("accept", "Join as " + request.caller.identity.str().substr(
                                                    request.caller.identity.str().rfind('=') + 1)));
}

bool has_unsigned_policy(const PageRequest& request) {
  return request.with.vo != nullptr &&
         std::ranges::any_of(
             vo::policies_of(*request.with.vo, request.caller.identity),
             [](const auto& each) { return !each.second.signature.value().is_current; });
}

std::string accept_invitation(PageRequest& request) {
  const auto group = people::accept_invitation(request.with.people, request.caller,
                                               Secret(request.asked("token")));
  request.next = address_of(has_unsigned_policy(request) ? "policies" : "memberships");
  return fmt::format("You are a member of {}.", group);
}

Html signature_badge(const vo::Signature& signature) {
  return badge(signature.is_current ? "Signed" : signature.lapses ? "Lapsed" : "Not signed");
}

Html show_policies(PageRequest& request) {
  Html body;
  for (const auto& [name, standing] : vo::policies_of(*request.with.vo, request.caller.identity)) {
    const auto& policy = standing.policy.value();
    const auto& signature = standing.signature.value();
    body += section(name, facts({{"Version", policy.version},
                                 {"Your signature", signature_badge(signature)},
                                 {"It lasts until", when(signature.lapses.value_or(Time()))}}) +
                              html(R"(<div class="prose">{}</div>)", {policy.text}) +
                              request.button("sign",
                                             signature.is_current ? "Sign it again"
                                                                  : "I have read it, and sign it",
                                             {{"vo", name}, {"version", policy.version}}));
  }
  return body.empty() ? section("", note("None of your organisations has a policy to sign."))
                      : body;
}

}  // namespace

Html invitations_section(PageRequest& request, const std::string& group) {
  Rows rows;
  for (const auto& each : people::invitations(request.with.people, request.caller, group)) {
    rows.push_back({each.address,
                    each.applicant
                        ? fmt::format("Registered as {}, and waits for approval", *each.applicant)
                        : "",
                    when(each.expires), request.button("uninvite", "Withdraw", {{"id", each.id}})});
  }
  return section(
      "Invitations",
      table({"Address", "State", "Expires", ""}, rows, "None is open.") +
          request.drawer("Invite someone", "invite",
                         {{.name = "email", .label = "E-mail address", .kind = Field::Kind::email},
                          {.name = "until",
                           .label = "Member until",
                           .kind = Field::Kind::date,
                           .is_optional = true,
                           .blamed_for = {"end"}}},
                         "Invite"));
}

std::vector<Action> invitation_actions() {
  return {{"invite",
           [](PageRequest& request) {
             const auto made =
                 people::invite(request.with.people, request.caller, request.asked("name"),
                                request.text("email"), request.date("until"));
             return made.link ? "This server sends no mail, so give her this link yourself: " +
                                    made.link->reveal()
                              : fmt::format("An invitation is on its way to {}.", made.address);
           }},
          {"uninvite", [](PageRequest& request) -> std::string {
             people::withdraw_invitation(request.with.people, request.caller, request.asked("name"),
                                         request.text("id"));
             return "The invitation is withdrawn.";
           }}};
}

Html policy_section(PageRequest& request, const std::string& vo) {
  const auto policy = use_policy(*request.with.vo, request.caller, vo).policy;
  const auto shown =
      policy.value_or(vo::UsePolicy{"1", "", Duration(std::chrono::days(365)).count()});
  auto body = note("There is none.");
  if (policy) {
    auto all = signatures(*request.with.vo, request.caller, vo);
    std::ranges::stable_sort(all, {}, &vo::Signature::is_current);
    const auto signed_count = std::ranges::count(all, true, &vo::Signature::is_current);
    Rows rows;
    for (const auto& each : std::span(all).first(std::min(all.size(), request.page_wanted().size)))
      rows.push_back({request.who(each.identity.str()), signature_badge(each),
                      when(each.lapses.value_or(Time()))});
    body = note(fmt::format("{} of {} members have signed version {}. The others come first.",
                            signed_count, all.size(), policy->version)) +
           table({"Member", "Signature", "Lapses"}, rows, "") +
           request.button("remove-policy", "Do without a policy");
  }
  return section(
      "Acceptable-use policy",
      body +
          request.drawer(
              "Set the policy", "policy",
              {{.name = "version",
                .label = "Version",
                .value = shown.version,
                .hint = "Members must sign each new one"},
               {.name = "period",
                .label = "A signature lasts",
                .value = format_duration(Duration(shown.period_seconds)),
                .hint = "Such as 365d"},
               {.name = "text", .label = "Text", .kind = Field::Kind::prose, .value = shown.text}},
              "Save the policy"));
}

std::vector<Action> policy_actions() {
  return {{"policy",
           [](PageRequest& request) -> std::string {
             set_use_policy(*request.with.vo, request.caller, request.asked("name"),
                            {{request.text("version"), request.text("text"),
                              request.duration("period").count()}});
             return "The policy is saved.";
           },
           [](PageRequest& request) {
             return fmt::format(
                 "A member who has not signed version {} gets no credential or token until she "
                 "does, and loses those that she has.",
                 request.text("version"));
           }},
          {"remove-policy",
           [](PageRequest& request) -> std::string {
             set_use_policy(*request.with.vo, request.caller, request.asked("name"), std::nullopt);
             return "The policy is removed.";
           },
           [](PageRequest&) -> std::string {
             return "The members will no longer have to sign a policy.";
           }}};
}

void add_enrolment_screens(const Services& with, Screens& screens) {
  if (with.grouper == nullptr) return;
  screens.push_back({"invitation",
                     "An invitation",
                     "",
                     Need::nobody,
                     show_invitation,
                     {{"apply", apply_for_account}}});
  screens.push_back({"accept",
                     "An invitation",
                     "memberships",
                     Need::user,
                     show_accepting,
                     {{"accept", accept_invitation}}});
  if (with.vo == nullptr) return;
  screens.push_back({"policies",
                     "Policies to sign",
                     "Groups",
                     Need::user,
                     show_policies,
                     {{"sign", [](PageRequest& request) {
                         const auto signature =
                             sign_use_policy(*request.with.vo, request.caller, request.text("vo"),
                                             request.text("version"));
                         return fmt::format("You have signed, until {}.",
                                            format_time(signature.lapses.value_or(Time())));
                       }}}});
}

}  // namespace gaards::console
