#include "clients/cli/session.hpp"
#include "clients/gts/client.hpp"
#include "clients/gts/filters.hpp"
#include "gsi/x509/validator.hpp"

namespace gaards::cli {
namespace {

x509::Bundle read_chain_file(const Session& session) {
  const auto path = session.given.text("CHAIN");
  auto bundle = x509::Bundle::read(path, session.passphrase());
  if (bundle.certificates.empty())
    throw Error("{}: no certificate was found, in PEM, DER, PKCS#7 or PKCS#12", path);
  if (bundle.certificates.size() > x509::longest_chain)
    throw Error("{}: a chain may have at most {} certificates", path, x509::longest_chain);
  bundle.certificates = x509::leaf_first(std::move(bundle.certificates));
  return bundle;
}

[[noreturn]] void say_invalid(const Session& session, const std::string& line,
                              const std::string& reason, const std::string& code = "") {
  command::Row result{{"valid", false}, {"reason", reason}};
  if (!code.empty()) result.push_back({"code", code});
  session.out.done(line, result);
  throw command::Exit{};
}

void verify_offline(const Session& session) {
  const auto& given = session.given;
  const auto bundle = read_chain_file(session);
  auto trust = *session.trust();
  for (const auto& crl : bundle.crls) trust.add(crl);
  for (const auto& path : given.list("--crl")) {
    const auto crls = x509::Bundle::read(path).crls;
    if (crls.empty()) throw Error("{}: no CRL was found", path);
    for (const auto& crl : crls) trust.add(crl);
  }
  const auto verdict = x509::validate(bundle.certificates, trust,
                                      {.now = given.time("--at").value_or(system_clock().now()),
                                       .profile = session.profile(),
                                       .require_crl = given.has("--require-crl")});
  if (!verdict.valid)
    say_invalid(session, "Not valid: " + verdict.reason, verdict.reason, verdict.code);
  const auto& proxy = verdict.proxy;
  session.out.done(
      fmt::format(
          "Valid: {}{}",
          verdict.identity.empty() ? "no subject, and so no grid identity" : verdict.identity.str(),
          proxy ? fmt::format(", by a {} {} proxy", name_of(proxy->rights), name_of(proxy->format))
                : ""),
      {{"valid", true},
       {"identity", verdict.identity},
       {"authority", verdict.path.back().subject().slash_form()},
       {"proxy", proxy ? command::Value(proxy->format) : command::Value()},
       {"limited", proxy && proxy->rights == x509::ProxyRights::limited}});
}

}  // namespace

void verify_at_gts(const Session& session) {
  const auto chain = session.given.has("CHAIN") ? read_chain_file(session).certificates
                                                : session.credential().chain;
  gts::Client client(session.url(), session.anonymous());
  const gts::AuthorityFilter filter{.levels = session.given.list("--level")};
  require_known_names(client, filter);
  try {
    client.validate(chain, filter);
  } catch (const Fault& fault) {
    if (!fault.is(gts::validation_failed)) throw;
    say_invalid(session, fault.what(), fault.what());
  }
  const auto identity = x509::Credential{chain, {}}.identity();
  session.out.done("Valid: " + identity.str(), {{"valid", true}, {"identity", identity}});
}

void add_verify_commands(Commands& commands) {
  commands.push_back({"verify",
                      "Judge a chain or proxy file against your trust directory, offline. Exits 1 "
                      "with the reason if it is not valid",
                      "gaards verify /tmp/x509up_u1000\nX509_CERT_DIR=certificates gaards verify "
                      "usercert.p12 --require-crl",
                      {{"CHAIN", "The file; - for standard input"},
                       {"--require-crl", "Demand a current CRL from every CA"},
                       {"--crl FILE...", "Also apply these CRLs"},
                       {"--at TIME", "Judge it as at this time"}},
                      verify_offline});
}

}  // namespace gaards::cli
