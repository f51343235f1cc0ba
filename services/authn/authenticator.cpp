#include "services/authn/authenticator.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "gsi/saml/issue.hpp"
#include "services/authn/totp.hpp"
#include "services/platform/log.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::authn {
namespace {

using store::Transaction;

constexpr std::string_view wrong_login =
    "The user id or password is wrong, or the account is locked or needs a new password. Check "
    "both, or ask your institution.";
constexpr std::size_t longest_input = 4096;

struct Enrolment {
  std::string sealed_secret;
  std::int64_t last_step = 0;  ///< Zero until it has been used.

  static void fields(auto& archive, auto& r) { archive(r.sealed_secret, r.last_step); }
};

constexpr store::Table<Enrolment> enrolments("authn/totp/");  // By folded user id.

bool has_code_in_force(const store::Reader& reader, const std::string& user_id) {
  return enrolments.find(reader, fold(user_id)).value_or(Enrolment{}).last_step != 0;
}

std::string totp_purpose(const std::string& user_id) { return "TOTP secret of " + fold(user_id); }

/// The caller learns that her password is not the trouble, and only the log learns what is.
auto ask_directory(const auto& question) {
  try {
    return question();
  } catch (const Error& error) {
    log::write(log::Level::error, "{}", error.what());
    throw Fault(provider_failure,
                "The institution's directory cannot be asked now. Try again later; the service's "
                "log has the cause.");
  }
}

}  // namespace

Authenticator::Authenticator(store::Store& store, const Clock& clock, Settings settings,
                             Profile profile, std::unique_ptr<Directory> directory, Keys keys)
    : store_(store),
      clock_(clock),
      settings_(std::move(settings)),
      profile_(profile),
      directory_(std::move(directory)),
      keys_(std::move(keys)),
      trail_(store, clock, "authn"),
      login_guard_(store, clock, trail_, "authn", settings_.lockout,
                   {.wrong = wrong_login, .hides_locks = true}) {
  const auto& certificate = keys_.signer.certificate();
  const auto what = "the Authentication Service's signing certificate " + certificate.label();
  profile.require_strong(keys_.signer.key, what);
  if (!certificate.is_valid_at(clock.now())) {
    throw Error("{} is valid only from {} to {}", what, format_time(certificate.not_before()),
                format_time(certificate.not_after()));
  }
}

// Failures count against the id that the directory gives, so that no other spelling or alias of a
// name gets fresh guesses.
saml::Person Authenticator::log_in(const Caller& caller, const std::string& name,
                                   const std::optional<Secret>& password,
                                   const Completion& complete) {
  login_guard_.require_address_open(caller);
  const auto entry = find(name);
  const auto user_id = !entry                            ? name
                       : is_blank(entry->person.user_id) ? entry->handle
                                                         : entry->person.user_id;
  const auto verify = [&] {
    if (!entry) return false;
    if (password && (password->empty() || password->reveal().size() > longest_input ||
                     !ask_directory([&] { return directory_->verify(*entry, *password); })))
      return false;
    // A bind clears a lock that has lapsed.
    const auto bar = password && !entry->bar.empty() ? find(name).value_or(*entry).bar : entry->bar;
    if (!bar.empty())
      log::write(log::Level::info, "the directory bars {} by {}", quote(user_id), bar);
    return bar.empty();
  };
  login_guard_.admit(caller, {user_id, entry.has_value(), verify,
                              [&](Transaction& txn) { return complete(txn, user_id); }});
  const auto& person = entry.value().person;
  if (std::ranges::any_of(
          std::array{person.user_id, person.first_name + person.last_name, person.email},
          is_blank)) {
    throw Fault(insufficient_attribute,
                "Your directory entry lacks an id, a name or an e-mail address, or has several "
                "ids. Ask your "
                "institution to complete it.");
  }
  return person;
}

std::optional<Error> Authenticator::spend_code(Transaction& txn, const std::string& user_id,
                                               const Secret& code) const {
  auto enrolment = enrolments.find(txn, fold(user_id));
  if (!enrolment) return identity::wrong_secret();
  const auto step =
      match_totp(unseal(keys_.sealing_key, totp_purpose(user_id), enrolment->sealed_secret), code,
                 clock_.now());
  if (!step || *step <= enrolment->last_step) return identity::wrong_secret();
  enrolment->last_step = *step;
  enrolments.put(txn, *enrolment, fold(user_id));
  return std::nullopt;
}

std::string Authenticator::authenticate(const Caller& caller, const Login& login,
                                        const identity::Binding& binding) {
  return saml::issue_assertion(
      {verify(caller, login), saml::unspecified_method, binding.key, binding.audience},
      keys_.signer, profile_.signing_digest(), clock_.now());
}

std::optional<Directory::Entry> Authenticator::find(const std::string& name) const {
  return ask_directory(
      [&] { return name.size() <= longest_input ? directory_->find(name) : std::nullopt; });
}

saml::Person Authenticator::verify(const Caller& caller, const Login& login) {
  const auto mode = settings_.one_time_passwords;
  const bool has_code = login.kind == Login::Kind::one_time_password;
  if (login.kind == Login::Kind::unsupported || (has_code && mode == OneTimePasswords::off)) {
    throw Fault(credential_not_supported,
                "This service does not take that kind of login. Use one of: {}.",
                join(profiles(), ", "));
  }
  const bool two_factors = mode == OneTimePasswords::password_and_code;
  const auto& typed = login.secret.reveal();
  const auto split_at = !has_code     ? typed.size()
                        : two_factors ? typed.size() - std::min(typed.size(), totp_digits)
                                      : 0;
  const auto password =
      has_code && !two_factors ? std::nullopt : std::optional(Secret(typed.substr(0, split_at)));
  return log_in(caller, login.user_id, password, [&](Transaction& txn, const std::string& user_id) {
    if (has_code) return spend_code(txn, user_id, Secret(typed.substr(split_at)));
    // Like a wrong password, or the refusal would confirm a guess and reset the count of
    // failures.
    return two_factors && has_code_in_force(txn, user_id) ? std::optional(identity::wrong_secret())
                                                          : std::nullopt;
  });
}

Secret Authenticator::enrol(const Caller& caller, const Login& login) {
  if (settings_.one_time_passwords == OneTimePasswords::off) {
    throw Fault(credential_not_supported, "This service takes no one-time passwords.");
  }
  const Secret secret(random_bytes(totp_secret_size));
  const auto person =
      log_in(caller, login.user_id, login.secret,
             [&](Transaction& txn, const std::string& user_id) -> std::optional<Error> {
               if (has_code_in_force(txn, user_id)) return identity::wrong_secret();
               enrolments.put(txn, {seal(keys_.sealing_key, totp_purpose(user_id), secret), 0},
                              fold(user_id));
               trail_.record(txn, {"OneTimePasswordEnrolled", user_id, std::string(system_reporter),
                                   "From " + caller.address + "."});
               return std::nullopt;
             });
  return totp_uri(secret, settings_.issuer, person.user_id);
}

bool Authenticator::admits(const Caller& caller, const Rule<Role>& rule) const {
  if (rule.role == Role::anyone ||
      (!caller.is_anonymous() && std::ranges::count(settings_.administrators, caller.label()) > 0))
    return true;
  if (rule.role == Role::administrator_or_empty) return false;
  throw Fault(provider_failure,
              "{} is only for the administrators named in this service's settings.",
              rule.operation);
}

void Authenticator::remove_enrolment(const Caller& caller, const std::string& user_id) const {
  if (!admits(caller, rule("removeOneTimePassword"))) return;
  store_.write([&](Transaction& txn) {
    if (!enrolments.has(txn, fold(user_id)))
      throw Fault(provider_failure, "{} has no one-time password.", quote(user_id));
    enrolments.erase(txn, fold(user_id));
    trail_.record(txn, {"OneTimePasswordRemoved", user_id, caller.label(), "Removed."});
  });
}

std::vector<LockedUser> Authenticator::locked_users(const Caller& caller) const {
  if (!admits(caller, rule("getLockedOutUsers"))) return {};
  return store_.read(
      [&](const store::Reader& reader) { return login_guard_.locked_users(reader); });
}

void Authenticator::unlock(const Caller& caller, const std::string& user_id) const {
  if (!admits(caller, rule("unlockUser"))) return;
  store_.write([&](Transaction& txn) {
    login_guard_.forget(txn, user_id);
    trail_.record(txn, {"Unlocked", user_id, caller.label(), "Unlocked."});
  });
}

std::vector<AuditRecord> Authenticator::search_audit(const Caller& caller,
                                                     const AuditFilter& filter) const {
  return admits(caller, rule("searchAudit")) ? trail_.search(filter) : std::vector<AuditRecord>();
}

std::vector<std::string> Authenticator::profiles() const {
  if (settings_.one_time_passwords == OneTimePasswords::off) return {"BasicAuthentication"};
  return {"BasicAuthentication", "OneTimePassword"};
}

}  // namespace gaards::authn
