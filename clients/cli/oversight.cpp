#include "clients/audit/client.hpp"
#include "clients/cli/session.hpp"
#include "clients/dorian/client.hpp"
#include "clients/grouper/client.hpp"
#include "clients/gts/client.hpp"
#include "gsi/base/files.hpp"

namespace gaards::cli {
namespace {

enum class AuditSource {
  federation,
  accounts,
  gts,
  grouper,
  authn,
  sso,
  access,
  cds,
  vo,
  people,
  all
};
constexpr auto enum_names(AuditSource) {
  return names("federation", "accounts", "gts", "grouper", "authn", "sso", "access", "cds", "vo",
               "people", "all");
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
  audit::Search search{{given.maybe("--target"), given.maybe("--reporter"), given.maybe("--type"),
                        given.time("--from"), given.time("--until"), given.maybe("--message")},
                       {},
                       given.number("--before", 1),
                       given.number("--limit", 1, 10'000),
                       given.maybe("--person")};
  const auto source = given.choice<AuditSource>("SOURCE").value_or(AuditSource::all);
  if (source < AuditSource::sso && !search.person) {
    if (search.before || search.limit)
      throw Error("--before and --limit need the source all, sso, access, cds, vo or people");
    return session.print(search_audit(session, search.filter));
  }
  if (source != AuditSource::all)
    search.source = source == AuditSource::federation ? "dorian"
                    : source == AuditSource::accounts ? "dorian-idp"
                                                      : name_of(source);
  session.out.table(audit::Client(session.url(), session.identified()).search(search),
                    [](const audit::NumberedRecord& found) -> Row {
                      const auto& r = found.record;
                      return {{"number", found.number}, {"source", found.source},
                              {"time", r.time},         {"type", r.type},
                              {"target", r.target},     {"reporter", r.reporter},
                              {"message", r.message}};
                    });
}

audit::Checkpoint read_checkpoint(const std::string& path) {
  const auto text = decode_text(read_file(path, 4096));
  const auto parts = split(trim(text), ':');
  const auto number = parts.size() == 2 ? parse_integer(parts[0]) : std::nullopt;
  if (!number) throw Error("{} does not hold a checkpoint, which is NUMBER:LINK", path);
  return {*number, std::string(parts[1])};
}

void verify_audit(const Session& session) {
  const auto path = session.given.maybe("--checkpoint");
  const auto [head, problems] =
      audit::Client(session.url(), session.identified())
          .verify(path && file_exists(*path) ? std::optional(read_checkpoint(*path))
                                             : std::nullopt);
  const auto checkpoint = fmt::format("{}:{}", head.number, head.link);
  if (path && problems.empty()) write_file(*path, checkpoint + "\n", Visibility::everyone);
  session.out.done(problems.empty()
                       ? fmt::format("All {} records are as they were written.", head.number)
                       : "The trail is damaged. " + join(problems, " "),
                   {{"checkpoint", checkpoint}, {"problems", problems}});
  if (!problems.empty()) throw command::Exit{};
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
        "gaards audit search --person ada@example.org\ngaards audit search grouper --target "
        "trial:reviewers --from 2026-03-01",
        {{"[SOURCE]",
          "federation or accounts for Dorian; gts, grouper, authn, sso, access, cds, vo or people "
          "(all)"},
         {"--person PERSON", "What she did, and what was done to her"},
         {"--target NAME", "What it happened to"},
         {"--reporter NAME", "Who did it"},
         {"--type TYPE", "What happened"},
         {"--from TIME", "Not before"},
         {"--until TIME", "Not after"},
         {"--message TEXT", "Part of the message"},
         {"--before NUMBER", "Only records with a lower number, for the next page"},
         {"--limit COUNT", "Only the newest this many"}},
        show_audit},
       {"audit verify",
        "Check that no record was altered or removed. Exits 1 if one was",
        "gaards audit verify --checkpoint audit.checkpoint",
        {{"--checkpoint FILE", "Check against the last run's end too, and keep this run's"}},
        verify_audit}});
}

}  // namespace gaards::cli
