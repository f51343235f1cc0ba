#pragma once

#include "clients/security.hpp"
#include "gsi/base/text.hpp"
#include "gsi/command/output.hpp"
#include "model/common/records.hpp"

namespace gaards::cli {

using command::Arguments;
using command::Command;
using command::Options;
using command::Row;
using Commands = std::vector<Command>;

/// One run of a command: what was given, where to print, and how to reach the server.
class Session {
 public:
  // NOLINTNEXTLINE(google-explicit-constructor): a command takes either.
  Session(const Arguments& arguments) : given(arguments), out(arguments) {}

  std::string url() const;
  Profile profile() const;
  static std::optional<ProfileName> profile_of_environment();

  /// The server of `url()`, which may be a service's whole address.
  std::string origin() const;

  /// X509_CERT_DIR's CAs, or without it those that `gaards connect` has kept for this server.
  std::shared_ptr<const x509::TrustStore> trust() const;

  ClientSecurity anonymous() const;

  /// With the user's credential. Throws, saying how to log in, if she has none that is valid.
  ClientSecurity identified() const;

  /// With her credential if she has a valid one, and otherwise anonymous.
  ClientSecurity as_available() const;

  /// Throws if there is none. It may have expired.
  x509::Credential credential() const;

  /// From --passphrase-file, or else the terminal.
  x509::Passphrase passphrase() const;

  /// One for each prompt: the lines of standard input with --password-stdin, or else typed unseen.
  std::vector<Secret> passwords(const std::vector<std::string>& prompts) const;

  /// As passwords, for a new one, which on a terminal is typed twice. `before` prompts come first.
  std::vector<Secret> with_new_password(std::vector<std::string> before = {}) const;

  void print(const std::vector<Notice>& notices) const;
  void print(const std::vector<AuditRecord>& records) const;

  const Arguments& given;
  const command::Output out;
};

/// The result of a call to one of our own port types, or nothing from a server that lacks it: an
/// original caGrid's, or an earlier version of ours.
template <class Call>
auto unless_missing(const Call& call) -> std::optional<decltype(call())> {
  try {
    return call();
  } catch (const Fault& fault) {
    if (!fault.is(no_service) && !fault.is(bad_request)) throw;
    return std::nullopt;
  }
}

// An Option of these sorts may name someone in any way. Its command gets a grid identity, or for
// the last a local user id.
inline constexpr std::string_view a_person = "person";
inline constexpr std::string_view a_person_or_group = "subject";
inline constexpr std::string_view a_local_user = "account";

inline const std::string person_help = "A user id, an e-mail address or a grid identity";

/// Tells how many rows of a long import have been sent.
std::function<void(std::size_t)> progress_of(std::size_t rows);

/// Prints a file's content, or with --out writes it there.
void write_result(const Session& session, std::string_view name, const std::string& content,
                  const std::string& summary);

/// The token of a mailed link, from a file that holds the link or the token alone.
Secret read_link(const std::string& path);

inline const Options password_option{
    {"--password-stdin", "Read passwords from standard input, one a line"}};

/// The one certificate in a file, with the path in front of any error.
x509::Certificate read_certificate(const Session& session, const std::string& path);

/// A CA's name as the GTS has it, from either form.
std::string authority_name(const std::string& given);

void verify_at_gts(const Session& session);

// The commands, by what they are about.
void add_connect_command(Commands& commands);
void add_login_commands(Commands& commands);
void add_people_commands(Commands& commands);
void add_enrolment_commands(Commands& commands);
void add_ping_command(Commands& commands);
void add_verify_commands(Commands& commands);
void add_account_commands(Commands& commands);
void add_grid_user_commands(Commands& commands);
void add_idp_commands(Commands& commands);
void add_identity_federation_commands(Commands& commands);
void add_host_commands(Commands& commands);
void add_institution_commands(Commands& commands);
void add_trust_commands(Commands& commands);
void add_federation_commands(Commands& commands);
void add_sync_commands(Commands& commands);
void add_stem_commands(Commands& commands);
void add_group_commands(Commands& commands);
void add_member_commands(Commands& commands);
void add_privilege_commands(Commands& commands);
void add_sign_on_commands(Commands& commands);
void add_gridauth_commands(Commands& commands);
void add_access_commands(Commands& commands);
void add_delegate_commands(Commands& commands);
void add_vo_commands(Commands& commands);
void add_oversight_commands(Commands& commands);

}  // namespace gaards::cli
