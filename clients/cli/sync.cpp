
#include "clients/sync/sync.hpp"
#include <filesystem>

#include "clients/cli/session.hpp"
#include "clients/sync/history.hpp"
#include "gsi/base/files.hpp"
#include "gsi/command/signals.hpp"

namespace gaards::cli {
namespace {

sync::Description description_given(const Session& session) {
  const auto& given = session.given;
  if (const auto path = given.maybe("--description")) {
    if (given.has("--level") || given.has("--grace"))
      throw Error("--level and --grace are for use without --description, which says both itself");
    const auto bytes = read_file(*path);
    return in_context(*path, [&] { return sync::Description::parse(bytes); });
  }
  const gts::AuthorityFilter filter{.levels = given.list("--level"),
                                    .lifetime = gts::Lifetime::valid,
                                    .status = gts::Status::trusted};
  return {.sources = {{gts::Client(session.url(), session.anonymous()).url(),
                       GridIdentity(given.text("--server-identity")),
                       {filter},
                       given.duration("--grace").value_or(std::chrono::hours(12))}}};
}

void print_report(const Session& session, const sync::Report& report) {
  const bool dry_run = session.given.has("--dry-run");
  if (!session.out.is_json())
    return command::print(sync::report_text(report) +
                          (dry_run ? "This was a dry run: nothing was changed.\n" : ""));
  session.out.record({{"dry_run", dry_run},
                      {"added", report.added},
                      {"updated", report.updated},
                      {"unchanged", report.unchanged},
                      {"kept", report.kept},
                      {"removed", report.removed},
                      {"warnings", report.warnings},
                      {"errors", report.errors}});
}

/// True if nothing went wrong. The trust directory is read anew, since the last run changed it.
bool run_once(const Session& session, const sync::Description& description) {
  const auto& given = session.given;
  sync::Options options{given.text("--directory", x509::trust_directory_path()),
                        given.has("--dry-run"), given.has("--prune")};
  std::error_code unless_there;
  options.is_own_trust =
      std::filesystem::equivalent(options.directory, x509::trust_directory_path(), unless_there);
  auto security = session.anonymous();
  security.on_accepted = [&known = options.source_authorities](const x509::Chain& path) {
    std::ranges::copy_if(path, std::back_inserter(known), [&](const x509::Certificate& each) {
      return each.is_ca() && std::ranges::count(known, each) == 0;
    });
  };
  const auto now = system_clock().now();
  const auto gathered = sync::gather(description, sync::fetch_with(security), now);
  const auto report = sync::synchronise(description, gathered, options, now);
  print_report(session, report);
  if (given.has("--history") && !options.dry_run)
    sync::keep_report(given.text("--history"), report, now, description.history);
  return report.errors.empty();
}

void synchronise(const Session& session) {
  const auto description = description_given(session);
  if (!session.given.has("--loop") && !session.given.has("--every")) {
    if (!run_once(session, description)) throw command::Exit{};
    return;
  }
  const auto pause =
      std::max(Duration(1), session.given.duration("--every").value_or(description.pause));
  command::hold_stop_signals();
  do {
    try {
      run_once(session, description);
    } catch (const Error& error) {
      command::warn(fmt::format("gaards: {}", error.what()));
    }
  } while (!command::wait_for_stop(pause));
}

}  // namespace

void add_sync_commands(Commands& commands) {
  commands.push_back(
      {"sync",
       "Bring a trust directory in step with trust services, as SyncGTS did. Exits 1 if one did "
       "not answer",
       "gaards sync --level Clinical --dry-run\ngaards sync --description sync-description.xml "
       "--loop",
       {{"--description FILE",
         "A SyncGTS description. Without one, the trusted CAs at --url are taken"},
        {"--level LEVEL...",
         "Only the CAs of this level. Those that stay beside them get their CRLs too"},
        {"--grace TIME", "How long its CAs stay when the service is down (12h)"},
        {"--directory DIR",
         "The folder to write (your trust directory, by which the services are judged)"},
        {"--loop", "Go on until SIGTERM, pausing as the description says (10m)"},
        {"--every TIME", "Likewise, with this pause"},
        {"--prune", "Also remove the CAs that sync did not write, unless they are excluded"},
        {"--history DIR",
         "Keep a report of each run here, for as long as the description says (30d)"},
        {"--dry-run", "Say what would change, and change nothing"}},
       synchronise});
}

}  // namespace gaards::cli
