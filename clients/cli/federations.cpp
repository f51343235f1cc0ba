// Federations of identity providers, and the rules by which providers fill groups.

#include <fstream>

#include "clients/cli/grouper.hpp"
#include "clients/cli/idps.hpp"
#include "clients/federation/client.hpp"
#include "gsi/base/files.hpp"

namespace gaards::cli {
namespace {

federation::Client federation_client(const Session& session) {
  return {session.origin(), session.identified()};
}

/// An aggregate is too large for one call, so it is verified here and only its providers are sent.
saml::Metadata read_aggregate(const std::string& path,
                              const std::vector<x509::Certificate>& signers) {
  constexpr std::size_t piece = 1 << 20;
  std::ifstream file(path == "-" ? "/dev/stdin" : path, std::ios::binary);
  if (!file) throw Error("cannot read {}: {}", path, system_message(errno));
  const auto pieces = [&](FunctionRef<void(std::string_view)> take) {
    std::string bytes(piece, '\0');
    while (file.read(bytes.data(), piece) || file.gcount() > 0)
      take(std::string_view(bytes).substr(0, file.gcount()));
  };
  return in_context(path, [&] {
    if (signers.empty()) throw Error("no certificate is known to verify it with");
    for (const auto& each : signers) Profile().require_strong(each.public_key(), "its signer");
    auto metadata = saml::stream_metadata(pieces, signers, system_clock().now());
    if (metadata.entities.empty()) throw Error("it has no SAML 2.0 identity provider");
    for (const auto& problem : metadata.problems)
      command::warn("A provider is left out, at " + problem);
    return metadata;
  });
}

federation::Federation federation_given(const Session& session) {
  const auto& given = session.given;
  if (given.has("--metadata") && given.has("--mdq"))
    throw Error("give --metadata or --mdq, and not both");
  federation::Federation federation{.name = given.text("NAME"),
                                    .categories = given.list("--category")};
  if (const auto source = given.has("--mdq") ? given.maybe("--mdq") : given.maybe("--metadata")) {
    federation.is_mdq = given.has("--mdq");
    federation.url = given.has("--mdq") || is_address(*source) ? *source : "";
  }
  for (const auto& each : certificates_given(session))
    federation.certificates.push_back(each.pem());
  if (const auto policy = given.maybe("--policy")) {
    dorian::Client dorian(session.url(), session.identified());
    federation.policy_class = policy_class(dorian, *policy);
  }
  return federation;
}

Row federation_row(const federation::FederationStatus& status) {
  const auto& given = status.federation;
  const auto policy = given.policy_class.value_or("");
  return {{"name", given.name},
          {"providers", status.providers},
          {"policy", policy.substr(policy.rfind('.') + 1)},
          {"loaded", status.loaded},
          {"valid_until", status.valid_until},
          {"url", given.url},
          {"categories", given.categories},
          {"problem", status.problem}};
}

void report(const Session& session, const federation::FederationStatus& status) {
  session.out.done(
      fmt::format("{} has {} identity providers{}{}.", status.federation.name, status.providers,
                  status.federation.is_mdq == true ? " so far" : "",
                  status.valid_until ? ", until " + format_time(*status.valid_until) : ""),
      federation_row(status));
}

std::vector<x509::Certificate> stored_signers(federation::Client& client, const std::string& name) {
  for (const auto& each : client.federations()) {
    if (fold(each.federation.name) == fold(name))
      return x509::Bundle::parse(join(each.federation.certificates, "")).certificates;
  }
  throw Error("there is no federation {}; see: gaards federation list", quote(name));
}

auto send_federation(
    federation::FederationStatus (federation::Client::*send)(const federation::Federation&)) {
  return [send](const Session& session) {
    auto client = federation_client(session);
    const auto given = federation_given(session);
    if (send == &federation::Client::add_federation && !given.url)
      throw Error("give --metadata or --mdq");
    if (given.url != "") return report(session, (client.*send)(given));
    const auto metadata =
        read_aggregate(session.given.text("--metadata"), session.given.has("--cert")
                                                             ? certificates_given(session)
                                                             : stored_signers(client, given.name));
    (client.*send)(given);
    report(session, client.load(given.name, metadata));
  };
}

void list_entities(const Session& session) {
  session.out.table(
      federation_client(session).find_entities(session.given.text("NAME"),
                                               join(session.given.list("WORD"), " ")),
      [](const saml::Entity& each) -> Row {
        return {{"entity_id", each.id}, {"name", each.display_name}, {"scopes", each.scopes}};
      });
}

federation::GroupRule rule_given(const Session& session) {
  const auto& given = session.given;
  const auto lifetime = given.duration("--for");
  return {given.text("GROUP"), given.text("PROVIDER"), given.text("ATTRIBUTE"), given.text("VALUE"),
          lifetime ? std::optional(lifetime->count()) : std::nullopt};
}

void list_rules(const Session& session) {
  session.out.table(federation_client(session).group_rules(session.given.text("GROUP")),
                    [](const federation::GroupRule& each) -> Row {
                      return {
                          {"provider", each.provider},
                          {"attribute", each.attribute},
                          {"value", each.value},
                          {"lasts", format_duration(Duration(each.lifetime_seconds.value_or(0)))},
                          {"members", each.members.size()}};
                    });
}

}  // namespace

std::map<std::string, std::string> sources_of_members(const Session& session) {
  std::map<std::string, std::string> sources;
  if (!session.as_available().credential) return sources;
  const auto rules = unless_missing(
      [&] { return federation_client(session).group_rules(session.given.text("GROUP")); });
  for (const auto& rule : rules.value_or(std::vector<federation::GroupRule>())) {
    for (const auto& member : rule.members) sources[member.str()] = rule.source();
  }
  return sources;
}

void add_identity_federation_commands(Commands& commands) {
  const Options name{{"NAME", "The federation's name here"}};
  const Options details{
      {"--metadata FILE|URL", "Its signed aggregate. An address is fetched again every hour"},
      {"--mdq URL", "Its Metadata Query service, instead"},
      {"--category URI...", "Take only providers that have or support all these entity categories"},
      {"--policy POLICY",
       "For its providers' users, as idp policies lists them (manual-approval)"}};
  const std::string signer_help = "The certificates of which one signs its metadata";
  const auto rule =
      group_argument + Options{{"PROVIDER", "An identity provider's name or entity id"},
                               {"ATTRIBUTE", "A SAML attribute, or an OpenID claim"},
                               {"VALUE", "The value that it must have"}};
  commands.insert(
      commands.end(),
      {{"federation", "Administer federations of identity providers", "gaards federation list"},
       {"federation add", "Trust the providers of one",
        "gaards federation add Research --metadata https://md.example.org/idps.xml --cert "
        "signer.pem",
        name + Options{{"!--cert FILE...", signer_help}} + details,
        send_federation(&federation::Client::add_federation)},
       {"federation update", "Change one, or give it a new file",
        "gaards federation update Research --policy auto-approval",
        name + Options{{"--cert FILE...", signer_help}} + details,
        send_federation(&federation::Client::update_federation)},
       {"federation list",
        "List them",
        "gaards federation list",
        {},
        [](const Session& session) {
          session.out.table(federation_client(session).federations(), federation_row);
        }},
       {"federation providers", "Search one's providers",
        "gaards federation providers Research leeds",
        name + Options{{"[WORD...]", "Of a name, a scope or an entity id"}}, list_entities},
       {"federation refresh", "Fetch its metadata now", "gaards federation refresh Research", name,
        [](const Session& session) {
          report(session, federation_client(session).refresh(session.given.text("NAME")));
        }},
       {"federation remove", "Stop its providers' logins", "gaards federation remove Research",
        name,
        [](const Session& session) {
          federation_client(session).remove_federation(session.given.text("NAME"));
          session.out.done("Its providers' users can no longer log in. Their accounts stay.");
        }},
       {"group rule", "Let a provider's attribute put its users into a group",
        "gaards group rule list trial:staff"},
       {"group rule add", "Add one, or change how long its memberships last",
        "gaards group rule add trial:staff Campus eduPersonAffiliation staff --for 7d",
        rule + Options{{"--for TIME", "How long a membership lasts after a login (30d)"}},
        [](const Session& session) {
          federation_client(session).set_group_rule(rule_given(session));
          session.out.done("It applies to each user from her next login.");
        }},
       {"group rule list", "List a group's", "gaards group rule list trial:staff", group_argument,
        list_rules},
       {"group rule remove", "Remove one, with the memberships that it gave",
        "gaards group rule remove trial:staff Campus eduPersonAffiliation staff", rule,
        [](const Session& session) {
          federation_client(session).remove_group_rule(rule_given(session));
          session.out.done("Removed, with the memberships that it gave.");
        }}});
}

}  // namespace gaards::cli
