#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/gts/client.hpp"
#include "clients/gts/filters.hpp"
#include "clients/gts/import.hpp"
#include "gsi/base/files.hpp"

// The trusted CAs and their levels.
namespace gaards::cli {
namespace {

gts::Client as_gts_admin(const Session& session) { return {session.url(), session.identified()}; }

Row authority_row(const gts::TrustedAuthority& authority) {
  return {
      {"name", authority.name},
      {"status", authority.status},
      {"levels", authority.levels},
      {"expires", x509::Certificate::parse(authority.certificate).not_after()},
      {"crl_until", authority.crl ? x509::Crl::parse(*authority.crl).next_update() : std::nullopt},
      {"source",
       authority.origin.is_authority == true ? "here" : authority.origin.source_gts.value_or("")},
      {"lease_until", authority.expires}};
}

gts::AuthorityWithPolicy authority_given(gts::Client& client, const Session& session) {
  const auto name = authority_name(session.given.text("NAME"));
  auto found = client.fetch_authorities({{.name = name}});
  if (found.empty())
    throw Error("there is no trusted authority {}; see: gaards trust list", quote(name));
  return std::move(found.front());
}

std::optional<std::string> crl_given(const Session& session, const std::string& option) {
  const auto path = session.given.maybe(option);
  if (!path) return std::nullopt;
  const auto bytes = read_file(*path);
  return in_context(*path, [&] { return x509::Crl::parse(bytes).pem(); });
}

/// True if anything was given.
bool apply_policy_options(const Arguments& given, gts::AuthorityPolicy& policy) {
  const auto before = policy;
  if (given.has("--no-policy")) policy.signing_policy = policy.namespaces = "";
  if (given.has("--signing-policy"))
    policy.signing_policy = decode_text(read_file(given.text("--signing-policy")));
  if (given.has("--namespaces"))
    policy.namespaces = decode_text(read_file(given.text("--namespaces")));
  if (given.has("--crl-url")) policy.crl_urls = given.list("--crl-url");
  std::erase(policy.crl_urls, "none");
  return policy != before;
}

void list_authorities(const Session& session) {
  const gts::AuthorityFilter filter{.levels = session.given.list("--level"),
                                    .status = session.given.choice<gts::Status>("--status")};
  gts::Client client(session.url(), session.anonymous());
  require_known_names(client, filter);
  session.out.table(client.find_authorities(filter), authority_row);
}

void show_authority(const Session& session) {
  gts::Client client(session.url(), session.anonymous());
  const auto [authority, policy] = authority_given(client, session);
  auto row = authority_row(authority);
  row.push_back({"crl_urls", policy.crl_urls});
  if (!session.out.is_json()) {
    session.out.record(row);
    const auto text =
        fmt::format("\n{}{}{}", authority.certificate, policy.signing_policy, policy.namespaces);
    for (const auto line : lines_of(text))
      command::print(printable(replace_all(std::string(line), "\t", " ")) + "\n");
    return;
  }
  row.insert(row.end(), {{"certificate", authority.certificate},
                         {"crl", authority.crl},
                         {"signing_policy", policy.signing_policy},
                         {"namespaces", policy.namespaces}});
  session.out.record(row);
}

void add_authority(const Session& session) {
  const auto certificate = read_certificate(session, session.given.text("FILE"));
  if (!certificate.is_ca()) throw Error("{} is not a CA's certificate", certificate.label());
  gts::AuthorityWithPolicy entry{{.name = certificate.subject().comma_form(),
                                  .levels = session.given.list("--level"),
                                  .status = gts::Status::trusted,
                                  .certificate = certificate.pem(),
                                  .crl = crl_given(session, "--crl")},
                                 {}};
  auto client = as_gts_admin(session);
  // With its policy in the same call, the CA is never trusted for more than that allows.
  auto outcome = gts::ImportOutcome::added;
  if (apply_policy_options(session.given, entry.policy)) {
    outcome = client.import_authority(entry);
  } else {
    client.add_authority(entry.authority);
  }
  const auto acceptance = unless_missing([&] { return client.check_acceptance(certificate); });
  session.out.done(
      fmt::format("{}: {}.{}", entry.authority.name, name_of(outcome),
                  acceptance ? " " + acceptance->advice : ""),
      {{"name", entry.authority.name},
       {"outcome", outcome},
       {"accepted_here", acceptance ? std::optional(acceptance->is_accepted) : std::nullopt}});
}

auto update_authority(std::optional<gts::Status> status) {
  return [status](const Session& session) {
    auto client = as_gts_admin(session);
    auto [stored, policy] = authority_given(client, session);
    if (apply_policy_options(session.given, policy)) client.set_policy(policy);
    gts::TrustedAuthority update{.name = stored.name, .status = status};
    if (session.given.has("--level") || session.given.has("--no-levels"))
      update.levels = session.given.list("--level");
    client.update_authority(update);
    session.out.done(fmt::format("{} is {}.", stored.name, status ? name_of(*status) : "updated"));
  };
}

void send_crl(const Session& session) {
  const auto crl = crl_given(session, "FILE").value_or("");
  const auto name = x509::Crl::parse(crl).issuer().comma_form();
  as_gts_admin(session).update_crl(name, crl);
  session.out.done(fmt::format("The GTS has this CRL for {}.", name), {{"name", name}});
}

void remove_authority(const Session& session) {
  as_gts_admin(session).remove_authority(authority_name(session.given.text("NAME")));
  session.out.done("It is no longer trusted.");
}

void print_outcomes(const Session& session, const std::vector<Notice>& notices) {
  session.print(notices);
  if (std::ranges::count(notices, "failed", &Notice::kind) > 0) throw command::Exit{};
}

void import_directory(const Session& session) {
  const auto plan = gts::read_for_import(session.given.text("DIR"), session.given.list("--level"));
  auto notices = plan.problems;
  auto client =
      session.given.has("--dry-run") ? std::nullopt : std::optional(as_gts_admin(session));
  for (const auto& entry : plan.authorities) {
    try {
      notices.push_back({client ? std::string(name_of(client->import_authority(entry))) : "found",
                         entry.authority.name,
                         {},
                         ""});
    } catch (const Fault& fault) {
      if (fault.is(gts::permission_denied) || fault.is(no_service)) throw;
      notices.push_back({"failed", entry.authority.name, {}, fault.what()});
    }
  }
  print_outcomes(session, notices);
}

void list_levels(const Session& session) {
  session.out.table(gts::Client(session.url(), session.anonymous()).trust_levels(),
                    [](const gts::TrustLevel& level) -> Row {
                      return {{"name", level.name},
                              {"description", level.description},
                              {"source", level.origin.is_authority == true
                                             ? "here"
                                             : level.origin.source_gts.value_or("")}};
                    });
}

auto save_level(void (gts::Client::*save)(const gts::TrustLevel&)) {
  return [save](const Session& session) {
    auto client = as_gts_admin(session);
    (client.*save)(
        {.name = session.given.text("LEVEL"), .description = session.given.text("--description")});
    session.out.done(fmt::format("The trust level {} is saved.", session.given.text("LEVEL")));
  };
}

void remove_level(const Session& session) {
  as_gts_admin(session).remove_trust_level(session.given.text("LEVEL"));
  session.out.done("The level is removed. The CAs that had it stay.");
}

}  // namespace

std::string authority_name(const std::string& given) {
  return given.starts_with('/') ? x509::Name::parse(given).comma_form() : given;
}

void add_trust_commands(Commands& commands) {
  const Options name{{"NAME", "The CA's subject, in comma or slash form"}};
  const Options levels{{"--level LEVEL...", "A trust level"}};
  const Options level{{"LEVEL", "Its name"}};
  const Options policy{{"--signing-policy FILE", "Its signing_policy file"},
                       {"--namespaces FILE", "Its namespaces file"},
                       {"--crl-url URL...", "Where the GTS is to fetch its CRL, or none"}};
  const std::string partner = " 'O=Partner,CN=Partner CA'";
  commands.insert(
      commands.end(),
      {{"trust", "Use and administer the Grid Trust Service",
        "gaards trust level add Clinical\ngaards trust add partner.pem --level Clinical\ngaards "
        "trust validate"},
       {"trust validate", "Have the GTS judge a chain. Exits 1 with the reason if it is not valid",
        "gaards trust validate chain.pem --level Clinical",
        Options{{"[CHAIN]", "The file (your own credential)"}} + levels, verify_at_gts},
       {"trust list", "List the trusted CAs", "gaards trust list --level Clinical",
        levels + Options{{"--status STATUS", "Trusted or Suspended"}}, list_authorities},
       {"trust show", "Show a CA with its certificate and policy", "gaards trust show" + partner,
        name, show_authority},
       {"trust add", "Trust a CA",
        "gaards trust add partner.pem --level Clinical --crl-url http://ca.example.org/ca.crl",
        Options{{"FILE", "Its certificate"}, {"--crl FILE", "Its CRL"}} + levels + policy,
        add_authority},
       {"trust import",
        "Trust every CA of a trust directory or IGTF bundle, with its policy and CRL",
        "gaards trust import /usr/share/igtf-policy/classic --level IGTF",
        Options{{"DIR", "The folder"}, {"--dry-run", "Only list what is there"}} + levels,
        import_directory},
       {"trust update", "Replace a CA's levels, policy or CRL addresses",
        "gaards trust update" + partner + " --level Clinical --level Research",
        name + levels + policy +
            Options{{"--no-levels", "Take all its levels away"},
                    {"--no-policy", "Take its policy files away"}},
        update_authority(std::nullopt)},
       {"trust suspend", "Stop trusting a CA until it is reinstated",
        "gaards trust suspend" + partner, name, update_authority(gts::Status::suspended)},
       {"trust reinstate", "End a suspension", "gaards trust reinstate" + partner, name,
        update_authority(gts::Status::trusted)},
       {"trust remove", "Remove a CA", "gaards trust remove" + partner, name, remove_authority},
       {"trust crl",
        "Send a CA's new CRL",
        "gaards trust crl partner.crl",
        {{"FILE", "The CRL"}},
        send_crl},
       {"trust refresh",
        "Have the GTS fetch every CRL now. Exits 1 if one fails",
        "gaards trust refresh",
        {},
        [](const Session& session) {
          print_outcomes(session, as_gts_admin(session).refresh_crls());
        }},
       {"trust pull",
        "Have the GTS copy from its upstreams now. Exits 1 if one fails",
        "gaards trust pull",
        {},
        [](const Session& session) {
          print_outcomes(session, as_gts_admin(session).synchronise());
        }},
       {"trust warnings",
        "List the CAs, CRLs and leases that are about to lapse",
        "gaards trust warnings --within 30d",
        {{"--within TIME", "How far ahead to look (2d)"}},
        [](const Session& session) {
          session.print(as_gts_admin(session).find_warnings(
              session.given.duration("--within").value_or(std::chrono::days(2))));
        }},
       {"trust level", "Administer trust levels",
        "gaards trust level add Clinical --description 'Checks identity in person'"},
       {"trust level list", "List them", "gaards trust level list", {}, list_levels},
       {"trust level add", "Define one", "gaards trust level add Clinical",
        level + Options{{"--description TEXT", "What it stands for"}},
        save_level(&gts::Client::add_trust_level)},
       {"trust level update", "Change its description",
        "gaards trust level update Clinical --description 'Checks identity in person'",
        level + Options{{"!--description TEXT", "What it stands for"}},
        save_level(&gts::Client::update_trust_level)},
       {"trust level remove", "Remove one", "gaards trust level remove Clinical", level,
        remove_level}});
}

}  // namespace gaards::cli
