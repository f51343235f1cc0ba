#include "clients/cli/session.hpp"
#include "clients/dorian/client.hpp"
#include "clients/grouper/client.hpp"
#include "clients/gts/client.hpp"

namespace gaards::cli {
namespace {

enum class AuditSource { federation, accounts, gts, grouper, authn };
constexpr auto enum_names(AuditSource) {
  return names("federation", "accounts", "gts", "grouper", "authn");
}

std::vector<AuditRecord> search_audit(const Session& session, const AuditFilter& filter) {
  const auto source = session.given.choice<AuditSource>("SOURCE").value();
  const auto url = session.url();
  if (source == AuditSource::federation)
    return dorian::Client(url, session.identified()).federation_audit(filter);
  if (source == AuditSource::accounts)
    return dorian::Client(url, session.identified()).identity_provider_audit(filter);
  if (source == AuditSource::gts)
    return gts::Client(url, session.identified()).search_audit(filter);
  if (source == AuditSource::grouper)
    return grouper::Client(url, session.identified()).search_audit(filter);
  return authn::Client(url, session.identified()).search_audit(filter);
}

void show_audit(const Session& session) {
  const auto& given = session.given;
  session.print(search_audit(
      session, {given.maybe("--target"), given.maybe("--reporter"), given.maybe("--type"),
                given.time("--from"), given.time("--until"), given.maybe("--message")}));
}

void show_expiring(const Session& session) {
  session.print(
      dorian::Client(session.url(), session.identified())
          .find_expiring(session.given.duration("--within").value_or(std::chrono::days(30))));
}

}  // namespace

void add_oversight_commands(Commands& commands) {
  commands.insert(
      commands.end(),
      {{"expiring",
        "List Dorian's CAs, identity providers, hosts and long-term credentials that end soon",
        "gaards expiring --within 90d",
        {{"--within TIME", "How far ahead to look (30d)"}},
        show_expiring},
       {"ca-cert",
        "Print the certificate of Dorian's CA",
        "gaards ca-cert > ca.pem",
        {},
        [](const Session& session) {
          session.out.file(
              "certificate",
              dorian::Client(session.url(), session.anonymous()).ca_certificate().pem());
        }},
       {"audit", "Read the audit records", "gaards audit search accounts --target ada"},
       {"audit search",
        "List the newest 10,000 that match",
        "gaards audit search grouper --target trial:reviewers --from 2026-03-01",
        {{"SOURCE", "federation or accounts for Dorian; gts, grouper or authn"},
         {"--target NAME", "What it happened to"},
         {"--reporter NAME", "Who did it"},
         {"--type TYPE", "What happened"},
         {"--from TIME", "Not before"},
         {"--until TIME", "Not after"},
         {"--message TEXT", "Part of the message"}},
        show_audit}});
}

}  // namespace gaards::cli
