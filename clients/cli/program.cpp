#include "clients/cli/program.hpp"

#include "clients/cli/consequences.hpp"
#include "clients/cli/names.hpp"
#include "clients/cli/session.hpp"
#include "clients/cli/standing.hpp"
#include "clients/http.hpp"
#include "gsi/x509/reasons.hpp"
#include "model/common/reasons.hpp"

namespace gaards::cli {
namespace {

std::string advise(const Error& error, const Arguments& /*given*/) {
  const auto* fault = dynamic_cast<const Fault*>(&error);
  if (fault == nullptr && error.is_because(x509::reasons::weak_algorithm))
    return "If you must accept that, give --profile cagrid.";
  if (dynamic_cast<const Unreachable*>(&error) != nullptr)
    return "Check that gaardsd runs there, or name another server with --url or GAARDS_URL.";
  if (fault == nullptr && error.is_because(x509::reasons::untrusted))
    return "Run the gaards connect line that its administrator hands out, or set X509_CERT_DIR to "
           "its ca.pem or its certificates folder.";
  constexpr std::pair<Reason, const char*> cures[] = {
      {reasons::plain_http, "Give --security conversation, or --security message."},
      {reasons::refused_credential, "Log in again with: gaards login USER"},
      {reasons::pending_application, "An administrator approves it with: gaards user approve USER"},
      {reasons::pending_account,
       "An administrator finds it with: gaards grid-user list --status Pending"}};
  for (const auto& [reason, cure] : cures) {
    if (error.is_because(reason)) return cure;
  }
  if (fault == nullptr) return "";
  if (error.is_because(x509::reasons::untrusted)) return "";
  const auto type = fault->type().name;
  if (type == "PermissionDeniedFault" || type == "InsufficientPrivilegeFault")
    return "See who you are with: gaards whoami";
  if (type == "GroupNotFoundFault" || type == "StemNotFoundFault")
    return "See what there is with: gaards stem tree";
  if (type == no_service.name)
    return "That server does not host this service. Check --url, and server.services in its "
           "settings.";
  return "";
}

}  // namespace

command::Program program() {
  Commands commands;
  for (const auto add :
       {add_connect_command,    add_login_commands,      add_ping_command,
        add_verify_commands,    add_account_commands,    add_grid_user_commands,
        add_idp_commands,       add_host_commands,       add_institution_commands,
        add_trust_commands,     add_federation_commands, add_sync_commands,
        add_stem_commands,      add_group_commands,      add_member_commands,
        add_privilege_commands, add_sign_on_commands,    add_gridauth_commands,
        add_access_commands,    add_delegate_commands,   add_vo_commands,
        add_people_commands,    add_enrolment_commands,  add_identity_federation_commands,
        add_oversight_commands}) {
    add(commands);
  }
  ask_before_destroying(commands);
  for (auto& each : commands) {
    if (!each.run) continue;
    each.run = [run = each.run, options = each.options](const Arguments& given) {
      warn_of_spellings(given);
      run(with_people_found(given, options));
    };
  }
  return {
      "gaards",
      "The client of GAARDS for C++. It keeps credentials where Globus does, and honours "
      "X509_USER_PROXY, "
      "X509_USER_CERT, X509_USER_KEY and X509_CERT_DIR.",
      "gaards connect https://grid.example.org:8443 --fingerprint 5f2c...e648\ngaards login "
      "ada\ngaards group check "
      "trial:reviewers",
      {{"--url URL",
        "The server (GAARDS_URL, the one of gaards connect, or https://localhost:8443)"},
       {"--json", "Print results as JSON"},
       {"--profile NAME",
        "modern, or cagrid to accept weak algorithms (GAARDS_PROFILE, or modern)"},
       {"--server-identity DN", "Know the server by this identity instead of its host name"},
       {"--security NAME", "transport, message or conversation (GAARDS_SECURITY, or transport)"},
       {"--sign-only", "With the last two: sign messages, and do not encrypt them"},
       {"--delegate TIME", "Give the server a proxy for this long, by httpg or conversation"},
       {"--passphrase-file FILE", "Holds the passphrase of an encrypted key or PKCS#12 file"},
       {"--timeout TIME", "How long a call may take (2m)"}},
      std::move(commands),
      advise};
}

}  // namespace gaards::cli
