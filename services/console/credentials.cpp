// A user's own certificates and hosts. Their keys are made by assets/keys.js.

#include <algorithm>

#include "services/console/screens.hpp"
#include "services/core/identity/registry.hpp"

namespace gaards::console {
namespace {

Html show_credentials(PageRequest& request) {
  using namespace std::chrono_literals;
  const auto& core = request.with.dorian.core;
  const auto longest = core.settings.user_lifetime;
  Pairs lifetimes{{format_duration(longest), format_duration(longest)}};
  for (const Duration each : {4h, 1h}) {
    if (each < longest) lifetimes.emplace_back(format_duration(each), format_duration(each));
  }
  const auto getting =
      note(
          "Your browser makes the private key, and sends only the public one. Grid tools take the "
          "file as it is.") +
      request.form(
          "certify",
          {{.name = "lifetime",
            .label = "Valid for",
            .kind = Field::Kind::choice,
            .choices = lifetimes}},
          html(
              R"(<div class="fields"><label>Passphrase, for a PKCS#12 file (optional)<input type="password" data-passphrase autocomplete="new-password">)"
              R"(<small>Without one you get PEM</small></label><label>The passphrase once more<input type="password" data-passphrase autocomplete="new-password"></label></div>)"
              R"(<script src="/assets/pkcs12.js"></script>)"
              R"(<button data-key="credential">Make a key and get a credential</button><p data-outcome></p>)"
              "<noscript>This needs JavaScript. Without it, run: gaards login</noscript>"));
  const auto hers = request.with.dorian.user_certificates.own(request.caller);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hers[index];
    const auto serial = std::to_string(each.issued.serial);
    const auto state = core.store.read(
        [&](const store::Reader& reader) { return state_of(reader, each, core.clock.now()); });
    return {serial, badge(state), when(each.issued.not_after), each.notes,
            state == "Valid" ? request.button("revoke", "Revoke", {{"serial", serial}}) : Html()};
  };
  return section("New credential", getting) +
         section("Your certificates that have not ended",
                 request.paged({"Serial number", "State", "Ends", "Notes", ""}, hers.size(), row,
                               "You have none."));
}

std::string certify_own_key(PageRequest& request) {
  const auto certificate =
      identity::certify_caller(request.with.dorian.core, request.caller, request.text("public_key"),
                               request.duration("lifetime"));
  request.offer_file("usercert.pem", "application/x-pem-file", certificate.pem());
  return "";
}

Html show_own_hosts(PageRequest& request) {
  const auto hosts = request.with.dorian.hosts.owned(request.caller);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = hosts[index];
    const Pairs id{{"id", std::to_string(each.id)}};
    const bool is_active = each.status == dorian::HostStatus::active;
    const bool may_renew =
        request.with.dorian.core.settings.host_renewal == identity::Entrusted::owner;
    return {each.host, badge(name_of(each.status)),
            when(each.issued ? each.issued->not_after : Time()),
            !is_active ? Html()
                       : request.button("fetch", "Download", id) +
                             (may_renew ? request.button("renew", "Renew", id) : Html())};
  };
  return section("", request.paged({"Host", "State", "Ends", ""}, hosts.size(), row,
                                   "You have no hosts.")) +
         section(
             "Ask for a host certificate",
             request.form(
                 "request",
                 {{.name = "host",
                   .label = "Host name",
                   .hint = "Such as node1.example.org",
                   .blamed_for = {"*"}},
                  {.name = "public_key",
                   .label = "Public key",
                   .kind = Field::Kind::pem,
                   .hint = "Paste it in PEM, or have this browser make a key"}},
                 html(
                     R"(<button>Send the request</button><button type="button" class="plain" data-key="host">Make a key</button>)"
                     "<p data-outcome></p>")));
}

std::string request_own_host(PageRequest& request) {
  const auto host = request.with.dorian.hosts.request(
      request.caller, {request.text("host"), request.text("public_key")});
  return host.certificate ? "The certificate is ready to download."
                          : "Your request waits for an administrator.";
}

}  // namespace

std::string_view state_of(const store::Reader& reader,
                          const identity::UserCertificateRecord& record, Time now) {
  if (record.issued.not_after <= now) return "Expired";
  const auto listing = identity::ledger().listing(reader, record.issued.serial);
  return listing == ca::Listing::none    ? "Valid"
         : listing == ca::Listing::final ? "Revoked"
                                         : "Suspended";
}

std::string send_host_certificate(PageRequest& request,
                                  const std::vector<identity::HostRecord>& hosts) {
  const auto host = std::ranges::find(hosts, request.number("id"), &identity::HostRecord::id);
  if (host == hosts.end() || !host->certificate)
    throw Fault(bad_request, "There is no such certificate.");
  request.offer_file("hostcert.pem", "application/x-pem-file", *host->certificate);
  return "";
}

void add_credential_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"credentials",
                     "Credentials",
                     "You",
                     Need::user,
                     show_credentials,
                     {{"certify", certify_own_key},
                      {"revoke",
                       [](PageRequest& request) -> std::string {
                         request.with.dorian.user_certificates.revoke_own(request.caller,
                                                                          request.number("serial"));
                         return "The certificate is revoked.";
                       },
                       [](PageRequest& request) {
                         return fmt::format(
                             "The certificate {} and all its proxies will stop working, for good.",
                             request.number("serial"));
                       }}}});
  screens.push_back(
      {"my-hosts",
       "Your hosts",
       "You",
       Need::user,
       show_own_hosts,
       {{"request", request_own_host},
        {"fetch",
         [](PageRequest& request) {
           return send_host_certificate(request, request.with.dorian.hosts.owned(request.caller));
         }},
        {"renew",
         [](PageRequest& request) {
           return request.with.dorian.hosts.renew(request.caller, request.number("id")).host +
                  " has a new certificate.";
         },
         [](PageRequest&) -> std::string {
           return "The host gets a new certificate, and the one that it has now is revoked at "
                  "once.";
         }}}});
}

}  // namespace gaards::console
