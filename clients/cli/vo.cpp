#include <algorithm>

#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/vo/client.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/document.hpp"

namespace gaards::cli {
namespace {

vo::Client vo_client(const Session& session) { return {session.url(), session.identified()}; }

vo::Warrant warrant_given(const Session& session) {
  vo::Warrant warrant{.scope = session.given.list("--scope")};
  if (const auto file = session.given.maybe("--token-file")) warrant.token = read_secret(*file);
  if (const auto file = session.given.maybe("--assertion")) {
    const auto bytes = read_file(*file);
    warrant.assertion =
        Secret(in_context(*file, [&] { return xml::Document::parse(bytes).text(); }));
  }
  return warrant;
}

void create_vo(const Session& session) {
  const auto& given = session.given;
  const auto made = vo_client(session).create(given.text("VO"), given.text("--description"),
                                              GridIdentity(given.text("--admin")));
  session.out.done(
      fmt::format(
          "Made {0}. Its administrators are the group {0}:admins, and its members {0}:members.",
          made.name),
      {{"issuer", made.issuer}});
}

void list_vos(const Session& session) {
  session.out.table(vo::Client(session.url(), session.anonymous()).organisations(),
                    [](const vo::Organisation& each) -> Row {
                      return {{"name", each.name},
                              {"description", each.description},
                              {"issuer", each.issuer},
                              {"closed", each.is_closed}};
                    });
}

auto print_vo_certificate(std::string vo::Organisation::*which) {
  return [which](const Session& session) {
    const auto all = vo::Client(session.url(), session.anonymous()).organisations();
    const auto name = session.given.text("VO");
    const auto found = std::ranges::find(all, name, &vo::Organisation::name);
    if (found == all.end()) throw Error("there is no virtual organisation {}", quote(name));
    session.out.file("certificate", (*found).*which);
  };
}

auto change_vo_role(void (vo::Client::*step)(const std::string&, const vo::Assignment&)) {
  return [step](const Session& session) {
    const auto& given = session.given;
    (vo_client(session).*step)(given.text("VO"), {given.text("ROLE"), given.text("SUBJECT")});
    session.out.done("Done.");
  };
}

void set_vo_gateway(const Session& session) {
  const auto& given = session.given;
  vo_client(session).set_gateway(given.text("VO"),
                                 {given.text("NAME"), GridIdentity(given.text("--identity")),
                                  given.choice<vo::Trust>("--trust").value_or(vo::Trust::partial),
                                  given.maybe("--audience"), given.list("--redirect")});
  session.out.done("Registered.");
}

void list_vo_gateways(const Session& session) {
  session.out.table(vo_client(session).gateways(session.given.text("VO")),
                    [](const vo::Gateway& each) -> Row {
                      return {{"name", each.name},
                              {"identity", each.identity},
                              {"trust", each.trust},
                              {"audience", each.audience},
                              {"redirects", each.redirects}};
                    });
}

void fetch_vo_credential(const Session& session) {
  const auto& given = session.given;
  const auto credential = vo_client(session).credential(given.text("VO"), warrant_given(session),
                                                        given.duration("--lifetime"));
  credential.save(given.text("--out"));
  session.out.done(
      fmt::format("A credential of {} is in {}, until {}.", credential.identity().str(),
                  given.text("--out"), format_time(credential.not_after())),
      {{"identity", credential.identity()}, {"expires", credential.not_after()}});
}

void list_vo_grants(const Session& session) {
  session.out.table(vo_client(session).grants(), [](const vo::Grant& each) -> Row {
    return {{"id", each.id},       {"vo", each.vo},       {"gateway", each.gateway},
            {"trust", each.trust}, {"scope", each.scope}, {"expires", each.expires}};
  });
}

void set_use_policy(const Session& session) {
  const auto& given = session.given;
  const auto text = decode_text(read_file(given.text("FILE")));
  if (!is_utf8(text)) throw Error("{} is not Unicode text; save it as UTF-8", given.text("FILE"));
  vo_client(session).set_use_policy(
      given.text("VO"), {{given.text("VERSION"), text,
                          given.duration("--period").value_or(std::chrono::days(365)).count()}});
  session.out.done("The policy is set. A member gets nothing until she has signed this version.");
}

Row signature_row(const vo::Signature& signature) {
  return {{"identity", signature.identity},
          {"current", signature.is_current},
          {"signed_version", signature.version},
          {"signed", signature.signed_at},
          {"lapses", signature.lapses}};
}

void show_use_policy(const Session& session) {
  const auto [policy, signature, requires_mfa] =
      vo_client(session).use_policy(session.given.text("VO"));
  if (!policy) throw Error("{} has no policy", session.given.text("VO"));
  auto row = signature_row(signature.value_or(vo::Signature()));
  row.insert(row.begin(), {{"version", policy->version},
                           {"period", format_duration(Duration(policy->period_seconds))}});
  if (session.out.is_json()) row.push_back({"text", policy->text});
  session.out.record(row);
  if (session.out.is_json()) return;
  command::print("\n");
  for (const auto line : lines_of(policy->text))
    command::print(printable(replace_all(std::string(line), "\t", " ")) + "\n");
}

void sign_use_policy(const Session& session) {
  const auto signature =
      vo_client(session).sign_use_policy(session.given.text("VO"), session.given.text("VERSION"));
  session.out.done(fmt::format("Signed, until {}.", format_time(signature.lapses.value_or(Time()))),
                   signature_row(signature));
}

void set_or_show_mfa(const Session& session) {
  auto client = vo_client(session);
  const auto name = session.given.text("VO");
  if (const auto state = session.given.maybe("STATE"))
    client.set_requires_mfa(name, index_of_name(names("optional", "required"), *state) == 1);
  const bool is_required = client.use_policy(name).requires_mfa;
  session.out.done(fmt::format("{} {} a login with several factors.", name,
                               is_required ? "demands" : "does not demand"),
                   {{"required", is_required}});
}

void list_signatures(const Session& session) {
  std::vector<Row> rows;
  for (const auto& each : vo_client(session).signatures(session.given.text("VO")))
    rows.push_back(signature_row(each));
  print_with_states(session, std::move(rows), "identity");
}

/// What a VO demands of its members.
void add_vo_policy_commands(Commands& commands, const Options& which) {
  const Options version = which + Options{{"VERSION", "The policy's version"}};
  commands.insert(commands.end(),
                  {{"vo policy", "Use and administer its acceptable-use policy",
                    "gaards vo policy show cardio"},
                   {"vo policy show", "Show it, and your signature", "gaards vo policy show cardio",
                    which, show_use_policy},
                   {"vo policy sign", "Sign the version that you have read",
                    "gaards vo policy sign cardio 2.1", version, sign_use_policy},
                   {"vo policy set",
                    "Set it. Members get no credential or token until they have signed its version",
                    "gaards vo policy set cardio 2.1 policy.txt --period 365d",
                    version + Options{{"FILE", "Its text"},
                                      {"--period TIME", "How long a signature lasts (365d)"}},
                    set_use_policy},
                   {"vo policy remove", "Do without one", "gaards vo policy remove cardio", which,
                    [](const Session& session) {
                      vo_client(session).set_use_policy(session.given.text("VO"), std::nullopt);
                      session.out.done("Removed.");
                    }},
                   {"vo policy signatures", "List the members, and what each has signed",
                    "gaards vo policy signatures cardio", which, list_signatures},
                   {"vo mfa", "Show or set whether it demands a login with several factors",
                    "gaards vo mfa cardio required",
                    which + Options{{"[STATE]", "required or optional"}}, set_or_show_mfa}});
}

}  // namespace

void add_vo_commands(Commands& commands) {
  const Options which{{"VO", "The organisation's name"}};
  const Options role =
      which + Options{{"ROLE", "Its name"},
                      {"SUBJECT", "A person, or a group of its stem", a_person_or_group}};
  const Options gateway =
      which + Options{{"NAME", "The gateway's name, which is its OAuth client id"}};
  const Options warrant =
      which +
      Options{
          {"--assertion FILE", "The user's, from her institution, for a gateway with full trust"},
          {"--token-file FILE", "Holds an OAuth access token"},
          {"--scope NAME...", "Only these: groups, roles, group:NAME, role:NAME or home"}};
  commands.insert(
      commands.end(),
      {{"vo", "Use and administer virtual organisations", "gaards vo list"},
       {"vo list", "List them", "gaards vo list", {}, list_vos},
       {"vo create", "Make one, with its CA, attribute authority and stem",
        "gaards vo create cardio --description 'Cardiac imaging' --admin /O=Grid/CN=ada",
        which + Options{{"!--admin PERSON", "Its first administrator", a_person},
                        {"!--description TEXT", "What users are shown"}},
        create_vo},
       {"vo close", "End one for good, and revoke its credentials", "gaards vo close cardio", which,
        [](const Session& session) {
          vo_client(session).close(session.given.text("VO"));
          session.out.done("Closed.");
        }},
       {"vo ca-cert", "Print its CA's certificate", "gaards vo ca-cert cardio > cardio-ca.pem",
        which, print_vo_certificate(&vo::Organisation::ca_certificate)},
       {"vo authority-cert", "Print the certificate that verifies its assertions",
        "gaards vo authority-cert cardio > cardio.pem", which,
        print_vo_certificate(&vo::Organisation::authority_certificate)},
       {"vo role", "Administer its roles", "gaards vo role list cardio"},
       {"vo role list", "List who has which", "gaards vo role list cardio", which,
        [](const Session& session) {
          std::vector<Row> rows;
          for (const auto& each : vo_client(session).roles(session.given.text("VO")))
            rows.push_back({{"role", each.role}, {"subject", each.subject}});
          print_with_states(session, std::move(rows), "subject");
        }},
       {"vo role add", "Give one", "gaards vo role add cardio analyst cardio:imaging", role,
        change_vo_role(&vo::Client::assign_role)},
       {"vo role remove", "Take one away", "gaards vo role remove cardio analyst cardio:imaging",
        role, change_vo_role(&vo::Client::remove_role)},
       {"vo gateway", "Administer its gateways", "gaards vo gateway list cardio"},
       {"vo gateway list", "List them", "gaards vo gateway list cardio", which, list_vo_gateways},
       {"vo gateway set", "Register one, or replace its registration",
        "gaards vo gateway set cardio viewer --identity /O=Grid/CN=viewer.example.org --redirect "
        "https://viewer.example.org/back",
        gateway +
            Options{{"!--identity DN", "Of its own credential"},
                    {"--trust full|partial", "With partial, each user must consent (partial)"},
                    {"--audience URI", "Its SAML entity id, which full trust needs"},
                    {"--redirect URL...", "Where a browser may be sent back to, exactly"}},
        set_vo_gateway},
       {"vo gateway remove", "Remove one, and revoke its credentials",
        "gaards vo gateway remove cardio viewer", gateway,
        [](const Session& session) {
          vo_client(session).remove_gateway(session.given.text("VO"), session.given.text("NAME"));
          session.out.done("Removed.");
        }},
       {"vo attributes", "Print your signed attributes, or as a gateway a user's",
        "gaards vo attributes cardio", warrant,
        [](const Session& session) {
          session.out.file("assertion", vo_client(session).attributes(session.given.text("VO"),
                                                                      warrant_given(session)) +
                                            "\n");
        }},
       {"vo credential", "As a gateway, get a credential in a user's name",
        "gaards vo credential cardio --assertion login.xml --out user.pem",
        warrant + Options{{"--lifetime TIME", "How long it lasts (the longest allowed)"},
                          {"!--out FILE", "Where to put it"}},
        fetch_vo_credential},
       {"vo grants",
        "List what gateways may now do in your name",
        "gaards vo grants",
        {},
        list_vo_grants},
       {"vo withdraw",
        "End one of those, and revoke its credential",
        "gaards vo withdraw 5f2c0a91d3b7e648",
        {{"ID", "As vo grants shows it"}},
        [](const Session& session) {
          vo_client(session).withdraw(session.given.text("ID"));
          session.out.done("Withdrawn.");
        }}});
  add_vo_policy_commands(commands, which);
}

}  // namespace gaards::cli
