// Administering what Dorian has issued, to users and to hosts.

#include "services/console/screens.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::console {
namespace {

using dorian::HostStatus;

Html show_certificates(PageRequest& visit) {
  const auto& core = visit.with.dorian.core;
  core.require(visit.caller, dorian::rule("findUserCertificates"));
  const Needle needle(visit.asked("q"));
  const auto& wanted = visit.asked("status");
  const auto now = core.clock.now();
  const auto found = identity::page_of<identity::UserCertificateRecord>(
      core.store, visit.page_wanted(),
      [&](const store::Reader& reader, const identity::UserCertificateRecord& each) {
        return needle.is_in({each.identity.str(), std::to_string(each.issued.serial)}) &&
               (wanted.empty() || wanted == state_of(reader, each, now));
      });
  Rows rows;
  for (const auto& each : found.records) {
    const auto serial = std::to_string(each.issued.serial);
    const auto state =
        core.store.read([&](const store::Reader& reader) { return state_of(reader, each, now); });
    rows.push_back({html("{}<br><small>{} {}</small>", {each.identity.str(), serial, each.notes}),
                    badge(state), when(each.issued.not_after),
                    state == "Valid" || state == "Suspended"
                        ? visit.button("revoke", "Revoke",
                                       {{"serial", serial}, {"label", each.identity.str()}})
                        : Html()});
  }
  return section(
      "",
      note(html(R"(What is revoked is in <a href="/ca/current.crl.pem">the CRL</a> at once.)")) +
          visit.search(
              {{"q", "Identity or serial number"},
               {.name = "status",
                .label = "State",
                .kind = Field::Kind::choice,
                .choices = choices_of(names("Valid", "Suspended", "Revoked", "Expired"), "Any")}}) +
          table({"Holder", "State", "Ends", ""}, rows, "There is no such certificate.") +
          visit.pager(found.next) +
          visit.drawer("Revoke one that is not listed", "revoke-other",
                       {{.name = "certificate",
                         .label = "Certificate",
                         .kind = Field::Kind::pem,
                         .is_optional = true},
                        {.name = "number",
                         .label = "Or its serial number",
                         .is_optional = true,
                         .hint = "In decimal, or in hex after 0x",
                         .blamed_for = {"serial number"}}},
                       "Revoke"));
}

Html host_buttons(const PageRequest& visit, const identity::HostRecord& host) {
  const Pairs which{{"id", std::to_string(host.id)}, {"label", host.host}};
  const auto button = [&](std::string_view action, std::string_view label) {
    return visit.button(action, label, which);
  };
  if (host.owner.str() == system_reporter) return {};
  if (host.status == HostStatus::pending)
    return button("approve", "Approve") + button("reject", "Reject");
  if (host.status == HostStatus::suspended)
    return button("reinstate", "Reinstate") + button("revoke", "Revoke");
  if (host.status != HostStatus::active) return {};
  return button("fetch", "Download") + button("renew", "Renew") + button("suspend", "Suspend") +
         button("revoke", "Revoke");
}

Html show_hosts(PageRequest& visit) {
  const auto& core = visit.with.dorian.core;
  core.require(visit.caller, dorian::rule("findHostCertificates"));
  const Needle needle(visit.asked("q"));
  const auto& wanted = visit.asked("status");
  const auto found = identity::page_of<identity::HostRecord>(
      core.store, visit.page_wanted(), [&](const auto&, const identity::HostRecord& each) {
        return (wanted.empty() || wanted == name_of(each.status)) &&
               needle.is_in({each.host, each.owner.str()});
      });
  Rows rows;
  for (const auto& each : found.records) {
    rows.push_back(
        {html("{}<br><small>{}</small>",
              {each.host, each.owner.str() == system_reporter ? "This server" : each.owner.str()}),
         badge(name_of(each.status)), when(each.issued ? each.issued->not_after : Time()),
         host_buttons(visit, each)});
  }
  return section("", visit.search({{"q", "Host or owner"},
                                   {.name = "status",
                                    .label = "State",
                                    .kind = Field::Kind::choice,
                                    .choices = choices_of(enum_names(HostStatus{}), "Any")}}) +
                         table({"Host", "State", "Ends", ""}, rows, "There is no such host.") +
                         visit.pager(found.next));
}

template <HostStatus Status>
std::string set_host_state(PageRequest& visit) {
  visit.with.dorian.hosts.update(visit.caller, {.id = visit.number("id"), .status = Status});
  return fmt::format("The host is now {}.", lower_ascii(name_of(Status)));
}

}  // namespace

void add_certificate_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back(
      {"certificates",
       "Certificates",
       "People and hosts",
       Need::federation_admin,
       show_certificates,
       {{"revoke",
         [](PageRequest& visit) -> std::string {
           visit.with.dorian.user_certificates.update(
               visit.caller, {visit.number("serial"), dorian::CertificateStatus::compromised});
           return "The certificate is revoked.";
         },
         [](PageRequest& visit) {
           return fmt::format(
               "The certificate {} of {} and all its proxies will stop working, for "
               "good. Its key is never certified again.",
               visit.number("serial"), visit.text("label"));
         }},
        {"revoke-other",
         [](PageRequest& visit) {
           const auto revoked =
               revoke_certificate(visit.with.dorian.core, visit.caller,
                                  {visit.maybe("certificate"), visit.maybe("number")});
           return fmt::format("The certificate {} of {} is revoked.", revoked.serial,
                              revoked.holder ? revoked.holder->str() : "an unknown holder");
         },
         [](PageRequest&) -> std::string {
           return "That certificate and all its proxies will stop working, for good.";
         }}}});
  screens.push_back(
      {"hosts",
       "Hosts",
       "People and hosts",
       Need::federation_admin,
       show_hosts,
       {{"approve",
         [](PageRequest& visit) {
           return visit.with.dorian.hosts.approve(visit.caller, visit.number("id")).host +
                  " has its certificate.";
         }},
        {"fetch",
         [](PageRequest& visit) {
           return send_host_certificate(
               visit, visit.with.dorian.hosts.find(visit.caller, {.id = visit.number("id")}));
         }},
        {"reinstate", set_host_state<HostStatus::active>},
        {"renew",
         [](PageRequest& visit) {
           return visit.with.dorian.hosts.renew(visit.caller, visit.number("id")).host +
                  " has a new certificate.";
         },
         [](PageRequest& visit) {
           return fmt::format(
               "{} gets a new certificate, and the one that it has now is revoked at once.",
               visit.text("label"));
         }},
        {"reject", set_host_state<HostStatus::rejected>,
         [](PageRequest& visit) {
           return fmt::format("{} will get no certificate from this request.", visit.text("label"));
         }},
        {"suspend", set_host_state<HostStatus::suspended>,
         [](PageRequest& visit) {
           return fmt::format("The certificate of {} is revoked until it is reinstated.",
                              visit.text("label"));
         }},
        {"revoke", set_host_state<HostStatus::compromised>, [](PageRequest& visit) {
           return fmt::format(
               "The certificate of {} is revoked for good. Its key is never certified again.",
               visit.text("label"));
         }}}});
}

}  // namespace gaards::console
