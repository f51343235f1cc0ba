// Administering what Dorian has issued, to users and to hosts.

#include "services/console/screens.hpp"
#include "services/core/identity/emergency.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::console {
namespace {

using dorian::HostStatus;

Html show_certificates(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  core.require(request.caller, dorian::rule("findUserCertificates"));
  const Needle needle(request.asked("q"));
  const auto& wanted = request.asked("status");
  const auto now = core.clock.now();
  const auto found = identity::page_of<identity::UserCertificateRecord>(
      core.store, request.page_wanted(),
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
                        ? request.button("revoke", "Revoke",
                                         {{"serial", serial}, {"label", each.identity.str()}})
                        : Html()});
  }
  return section(
      "",
      note(html(R"(What is revoked is in <a href="/ca/current.crl.pem">the CRL</a> at once.)")) +
          request.search(
              {{"q", "Identity or serial number"},
               {.name = "status",
                .label = "State",
                .kind = Field::Kind::choice,
                .choices = choices_of(names("Valid", "Suspended", "Revoked", "Expired"), "Any")}}) +
          table({"Holder", "State", "Ends", ""}, rows, "There is no such certificate.") +
          request.pager(found.next) +
          request.drawer("Revoke one that is not listed", "revoke-other",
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

Html host_buttons(const PageRequest& request, const identity::HostRecord& host) {
  const Pairs which{{"id", std::to_string(host.id)}, {"label", host.host}};
  const auto button = [&](std::string_view action, std::string_view label) {
    return request.button(action, label, which);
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

Html show_hosts(PageRequest& request) {
  const auto& core = request.with.dorian.core;
  core.require(request.caller, dorian::rule("findHostCertificates"));
  const Needle needle(request.asked("q"));
  const auto& wanted = request.asked("status");
  const auto found = identity::page_of<identity::HostRecord>(
      core.store, request.page_wanted(), [&](const auto&, const identity::HostRecord& each) {
        return (wanted.empty() || wanted == name_of(each.status)) &&
               needle.is_in({each.host, each.owner.str()});
      });
  Rows rows;
  for (const auto& each : found.records) {
    rows.push_back(
        {html("{}<br><small>{}</small>",
              {each.host, each.owner.str() == system_reporter ? "This server" : each.owner.str()}),
         badge(name_of(each.status)), when(each.issued ? each.issued->not_after : Time()),
         host_buttons(request, each)});
  }
  return section("", request.search({{"q", "Host or owner"},
                                     {.name = "status",
                                      .label = "State",
                                      .kind = Field::Kind::choice,
                                      .choices = choices_of(enum_names(HostStatus{}), "Any")}}) +
                         table({"Host", "State", "Ends", ""}, rows, "There is no such host.") +
                         request.pager(found.next));
}

template <HostStatus Status>
std::string set_host_state(PageRequest& request) {
  request.with.dorian.hosts.update(request.caller, {.id = request.number("id"), .status = Status});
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
         [](PageRequest& request) -> std::string {
           request.with.dorian.user_certificates.update(
               request.caller, {request.number("serial"), dorian::CertificateStatus::compromised});
           return "The certificate is revoked.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "The certificate {} of {} and all its proxies will stop working, for "
               "good. Its key is never certified again.",
               request.number("serial"), request.text("label"));
         }},
        {"revoke-other",
         [](PageRequest& request) {
           const auto revoked =
               revoke_certificate(request.with.dorian.core, request.caller,
                                  {request.maybe("certificate"), request.maybe("number")});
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
         [](PageRequest& request) {
           return request.with.dorian.hosts.approve(request.caller, request.number("id")).host +
                  " has its certificate.";
         }},
        {"fetch",
         [](PageRequest& request) {
           return send_host_certificate(request, request.with.dorian.hosts.find(
                                                     request.caller, {.id = request.number("id")}));
         }},
        {"reinstate", set_host_state<HostStatus::active>},
        {"renew",
         [](PageRequest& request) {
           return request.with.dorian.hosts.renew(request.caller, request.number("id")).host +
                  " has a new certificate.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "{} gets a new certificate, and the one that it has now is revoked at once.",
               request.text("label"));
         }},
        {"reject", set_host_state<HostStatus::rejected>,
         [](PageRequest& request) {
           return fmt::format("{} will get no certificate from this request.",
                              request.text("label"));
         }},
        {"suspend", set_host_state<HostStatus::suspended>,
         [](PageRequest& request) {
           return fmt::format("The certificate of {} is revoked until it is reinstated.",
                              request.text("label"));
         }},
        {"revoke", set_host_state<HostStatus::compromised>, [](PageRequest& request) {
           return fmt::format(
               "The certificate of {} is revoked for good. Its key is never certified again.",
               request.text("label"));
         }}}});
}

}  // namespace gaards::console
