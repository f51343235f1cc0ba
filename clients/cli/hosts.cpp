#include "clients/cli/session.hpp"
#include "clients/dorian/client.hpp"
#include "gsi/base/files.hpp"

namespace gaards::cli {
namespace {

using dorian::HostCertificate;
using dorian::HostStatus;

Row host_row(const HostCertificate& host) {
  const auto expires =
      host.certificate ? x509::Certificate::parse(*host.certificate).not_after() : Time();
  return {{"id", host.id},
          {"host", host.host},
          {"status", host.status},
          {"expires", expires},
          {"owner", host.owner}};
}

std::int64_t host_id(const Session& session) { return session.given.number("ID").value_or(0); }

void request_host(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  const auto path = session.given.text("--key");
  const bool is_new = !file_exists(path);
  const auto key =
      is_new ? x509::Key::generate_rsa() : x509::load_private_key(path, session.passphrase());
  if (is_new) write_file(path, key.private_pem().reveal(), Visibility::owner);
  const auto host = dorian.request_host_certificate({session.given.text("HOST"), key.public_pem()});
  session.out.done(fmt::format("Request {0} is {1}, with the key in {2}. {3}Get the certificate "
                               "with: gaards host fetch {0}",
                               host.id, name_of(host.status), path,
                               host.certificate ? "" : "It waits for an administrator. "),
                   host_row(host));
}

void fetch_host(const Session& session) {
  dorian::Client dorian(session.url(), session.identified());
  const auto id = host_id(session);
  auto hosts = dorian.owned_host_certificates();
  std::erase_if(hosts, [&](const auto& host) { return host.id != id; });
  if (hosts.empty()) hosts = dorian.find_host_certificates({.id = id});
  if (hosts.empty()) throw Error("there is no host record {}; see: gaards host list", id);
  const auto& host = hosts.front();
  if (host.status != HostStatus::active || !host.certificate)
    throw Error("{} is {}, so it has no certificate to use", host.host, name_of(host.status));
  const auto path = session.given.maybe("--out");
  if (!path) return session.out.file("certificate", *host.certificate);
  write_file(*path, *host.certificate, Visibility::everyone);
  session.out.done(fmt::format("Wrote the certificate of {} to {}.", host.host, *path),
                   host_row(host));
}

void list_hosts(const Session& session) {
  const auto& given = session.given;
  dorian::Client dorian(session.url(), session.identified());
  const auto status = given.choice<HostStatus>("--status");
  auto hosts = given.has("--mine")
                   ? dorian.owned_host_certificates()
                   : dorian.find_host_certificates({.host = given.maybe("TEXT"), .status = status});
  std::erase_if(hosts, [&](const auto& host) {
    return status.value_or(host.status) != host.status ||
           !matches_like(host.host, given.text("TEXT"));
  });
  session.out.table(hosts, host_row);
}

void search_hosts(const Session& session) {
  const dorian::HostSummary criteria{.host = session.given.text("TEXT"),
                                     .owner = GridIdentity(session.given.text("--owner"))};
  session.out.table(dorian::Client(session.url(), session.as_available()).search_hosts(criteria),
                    [](const auto& host) -> Row {
                      return {{"host", host.host},
                              {"identity", host.identity},
                              {"owner", host.owner},
                              {"owner_email", host.owner_email}};
                    });
}

auto sign_host(HostCertificate (dorian::Client::*sign)(std::int64_t)) {
  return [sign](const Session& session) {
    dorian::Client dorian(session.url(), session.identified());
    const auto host = (dorian.*sign)(host_id(session));
    session.out.done(fmt::format("{} has a new certificate. Get it with: gaards host fetch {}",
                                 host.host, host.id),
                     host_row(host));
  };
}

auto update_host(std::optional<HostStatus> status) {
  return [status](const Session& session) {
    dorian::HostUpdate update{.id = host_id(session), .status = status};
    if (!status) update.owner = GridIdentity(session.given.text("IDENTITY"));
    dorian::Client(session.url(), session.identified()).update_host_certificate(update);
    session.out.done(status ? fmt::format("The host is now {}.", name_of(*status))
                            : "The host has a new owner.");
  };
}

}  // namespace

void add_host_commands(Commands& commands) {
  const Options id{{"ID", "The record's number, as host list shows it"}};
  commands.insert(
      commands.end(),
      {{"host", "Ask for host certificates, and administer them",
        "gaards host request node1.example.org --key hostkey.pem\ngaards host approve 2\ngaards "
        "host fetch 2 --out hostcert.pem"},
       {"host request",
        "Ask for one",
        "gaards host request node1.example.org --key hostkey.pem",
        {{"HOST", "A DNS name or IP address, perhaps after host/"},
         {"!--key FILE", "The host's private key, which is made if it is not there"}},
        request_host},
       {"host fetch", "Get an approved certificate", "gaards host fetch 2 --out hostcert.pem",
        id + Options{{"--out FILE", "Where to put it (standard output)"}}, fetch_host},
       {"host list",
        "List host records",
        "gaards host list --status Pending\ngaards host list --mine",
        {{"[TEXT]", "Part of a name"},
         {"--status STATUS", "Pending, Active, Suspended, Rejected or Compromised"},
         {"--mine", "Your own, which needs no administrator"}},
        list_hosts},
       {"host search",
        "Look up active hosts, where the search policy lets you",
        "gaards host search node1",
        {{"[TEXT]", "Part of a name"}, {"--owner TEXT", "Part of the owner's identity"}},
        search_hosts},
       {"host approve", "Sign a pending request", "gaards host approve 2", id,
        sign_host(&dorian::Client::approve_host_certificate)},
       {"host renew", "Sign a new certificate for the same key, and revoke the former",
        "gaards host renew 2", id, sign_host(&dorian::Client::renew_host_certificate)},
       {"host reject", "Reject a request", "gaards host reject 2", id,
        update_host(HostStatus::rejected)},
       {"host suspend", "Revoke its certificate until it is reinstated", "gaards host suspend 2",
        id, update_host(HostStatus::suspended)},
       {"host reinstate", "End a suspension", "gaards host reinstate 2", id,
        update_host(HostStatus::active)},
       {"host revoke", "Mark it compromised, for good", "gaards host revoke 2", id,
        update_host(HostStatus::compromised)},
       {"host transfer", "Give it another owner", "gaards host transfer 2 /O=Grid/OU=Campus/CN=ada",
        id + Options{{"IDENTITY", "The new owner", a_person}}, update_host(std::nullopt)}});
}

}  // namespace gaards::cli
