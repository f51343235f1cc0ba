#include "services/daemon/authorities.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "gsi/x509/issue.hpp"
#include "gsi/x509/name_policy.hpp"
#include "gsi/x509/token.hpp"
#include "gsi/x509/trust_directory.hpp"
#include "services/core/identity/lookup.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/registry.hpp"
#include "services/daemon/own_certificate.hpp"
#include "services/gts/authorities.hpp"

namespace gaards::daemon {
namespace {

using ca::AuthorityRecord;
using ca::AuthorityState;
using store::Transaction;

x509::Chain chain_of(const AuthorityRecord& record) {
  return x509::Bundle::parse(record.chain).certificates;
}

std::optional<AuthorityRecord> in_state(Home& home, AuthorityState state) {
  const auto records = home.authorities();
  const auto found = std::ranges::find(records, state, &AuthorityRecord::state);
  return found == records.end() ? std::nullopt : std::optional(*found);
}

std::string own_signing_policy(const x509::Certificate& authority) {
  return x509::write_signing_policy(authority.subject(),
                                    {literal_pattern(authority.subject().parent()) + "/*"});
}

void make_new_authority(const Home& home, AuthorityRecord& record, const std::string& subject) {
  const auto now = system_clock().now();
  // Globus 4 does not look at a root's own signature, so SHA-256 serves both profiles.
  const auto made = ca::make_self_signed({.purpose = x509::Purpose::authority,
                                          .subject = x509::Name::parse(subject),
                                          .not_after = now + ca::authority_lifetime,
                                          .path_length = 1},
                                         Digest::sha256, now);
  record.chain = made.certificate().pem();
  write_file(home.path(record.key), made.key.private_pem().reveal(), Visibility::owner);
}

void adopt_authority(const Home& home, AuthorityRecord& record, const AuthoritySource& source) {
  if (!source.secret_file.empty()) record.secret_file = absolute_path(source.secret_file);
  const auto found =
      x509::Bundle::read(source.certificate_file, passphrase_in(record.secret_file)).certificates;
  if (found.empty()) throw Error("{}: no certificate was found", source.certificate_file);
  record.chain = x509::chain_pem(x509::leaf_first(found));
  if (x509::is_token_uri(source.key)) {
    record.key = source.key;
    record.module = source.module;
    return;
  }
  // It is read where it is first, so that an error names the file that was given.
  const auto& given = source.key.empty() ? source.certificate_file : source.key;
  x509::load_private_key(given, passphrase_in(record.secret_file));
  write_file(home.path(record.key), Secret(read_file(given)).reveal(), Visibility::owner);
}

void check_authority(Home& home, const x509::Chain& chain) {
  const auto& certificate = chain.front();
  const auto name = certificate.subject();
  if (!certificate.is_ca()) throw Error("{} is not a CA's certificate", certificate.label());
  if (!certificate.is_valid_at(system_clock().now()))
    throw Error("{} is not valid now", certificate.label());
  if (name.size() < 2)
    throw Error("a CA's name needs two parts or more, as all but the last begin every identity");
  home.profile().require_strong(certificate.public_key(), "the CA");
  for (std::size_t i = 1; i < chain.size(); ++i) {
    if (!chain[i - 1].is_signed_by(chain[i]))
      throw Error("{} is not part of the CA's chain", chain[i].label());
  }
  for (const auto& other : home.authority_certificates()) {
    if (other.subject() == name ||
        other.subject().parent().slash_form() != name.parent().slash_form()) {
      throw Error(
          "the new CA's name must be {} and a last part that no CA here has, so that identities "
          "stay as they are",
          quote(other.subject().parent().slash_form()));
    }
  }
}

/// Writes ca.pem, and the files of the CAs and of those above them in the trust directory.
void publish_certificates(Home& home) {
  const auto directory = home.path(files::trust_directory);
  make_directory(directory, Visibility::everyone);
  x509::Chain all;
  std::map<std::string, std::set<std::string>> signed_by;
  for (const auto& record : home.authorities()) {
    const auto chain = chain_of(record);
    signed_by[chain.front().der()].insert(literal_pattern(chain.front().subject().parent()) + "/*");
    for (std::size_t i = 0; i < chain.size(); ++i) {
      if (std::ranges::count(all, chain[i]) == 0) all.push_back(chain[i]);
      if (i > 0) signed_by[chain[i].der()].insert(literal_pattern(chain[i - 1].subject()));
    }
  }
  for (const auto& certificate : all) {
    const auto name = certificate.subject();
    const auto& patterns = signed_by[certificate.der()];
    for (const auto& hash : {name.hash(), name.old_hash()}) {
      write_file(resolve_path(directory, hash + ".signing_policy"),
                 x509::write_signing_policy(name, {patterns.begin(), patterns.end()}),
                 Visibility::everyone);
      write_file(resolve_path(directory, hash + ".0"), certificate.pem(), Visibility::everyone);
    }
  }
  write_file(home.path(files::ca_certificates), x509::chain_pem(all), Visibility::everyone);
}

void store_state(Home& home, Transaction& txn, AuthorityRecord record, AuthorityState state) {
  record.state = state;
  save_authority(txn, record);
  // caGrid's list of audit types is closed, and this is its nearest: it happens between two starts.
  audit::Trail(home.store, system_clock(), "dorian")
      .record(txn, {"SystemStartup", chain_of(record).front().subject().slash_form(),
                    std::string(system_reporter),
                    fmt::format("The operator made CA {} the {} one.", record.id, name_of(state))});
}

void register_with_gts(Home& home, Transaction& txn, const x509::Certificate& certificate,
                       const std::optional<AuthorityRecord>& active) {
  if (gts::stored_authority(txn, certificate.subject())) return;
  const auto former =
      active ? gts::stored_authority(txn, chain_of(*active).front().subject()) : std::nullopt;
  const gts::Submission submission({.levels = former ? former->levels : std::vector<std::string>(),
                                    .status = gts::Status::trusted,
                                    .certificate = certificate.pem()},
                                   {.signing_policy = own_signing_policy(certificate)},
                                   system_clock().now());
  gts::insert_authority(home.gts_core(), txn, submission, std::string(system_reporter));
}

}  // namespace

x509::Certificate prepare_authority(Home& home, const AuthoritySource& source) {
  if (source.certificate_file.empty() == source.subject.empty())
    throw Error("give either --ca-subject or --ca-cert");
  if (source.certificate_file.empty() &&
      !(source.key + source.secret_file + source.module).empty()) {
    throw Error("--ca-key, --ca-secret-file and --pkcs11-module need --ca-cert");
  }
  if (in_state(home, AuthorityState::next))
    throw Error("a next CA is prepared already; activate or retire it first");
  const auto active = in_state(home, AuthorityState::active);
  AuthorityRecord record;
  record.added = system_clock().now();
  record.id = home.store.read(ca::next_authority_id);
  const auto key_file = record.key = fmt::format("{}/ca-{}.key", files::keys, record.id);
  try {
    if (source.subject.empty()) {
      adopt_authority(home, record, source);
    } else {
      make_new_authority(home, record, source.subject);
    }
    check_authority(home, home.open_authority(record).credential.chain);
    home.store.write([&](Transaction& txn) {
      store_state(home, txn, record, AuthorityState::next);
      register_with_gts(home, txn, chain_of(record).front(), active);
    });
  } catch (const Error&) {
    remove_file(home.path(key_file));
    throw;
  }
  publish_certificates(home);
  return chain_of(record).front();
}

x509::Certificate activate_authority(Home& home) {
  const auto next = in_state(home, AuthorityState::next);
  if (!next) throw Error("no next CA is prepared; run gaardsd ca prepare first");
  const auto active = in_state(home, AuthorityState::active);
  const auto signer = home.open_authority(*next).credential;
  const auto key = x509::Key::generate_rsa();
  const auto asserter =
      x509::issue({.subject = identity::asserter_subject(signer.certificate().subject().parent()),
                   .key = key,
                   .serial = random_serial(),
                   .not_before = system_clock().now() - x509::backdating,
                   .not_after = signer.not_after()},
                  signer, home.profile().signing_digest());
  x509::Credential{{asserter}, key}.save(home.path(files::asserter));
  home.store.write([&](Transaction& txn) {
    if (active) store_state(home, txn, *active, AuthorityState::former);
    store_state(home, txn, *next, AuthorityState::active);
  });
  publish_certificates(home);
  if (home.settings.certificate.empty()) renew_host(home);
  return signer.certificate();
}

void retire_authority(Home& home, std::int64_t id, bool force) {
  const auto name = home.store.write([&](Transaction& txn) {
    const auto record = ca::find_authority(txn, id);
    if (!record || record->state == AuthorityState::retired)
      throw Error("there is no CA {}; see gaardsd ca list", id);
    if (record->state == AuthorityState::active)
      throw Error("CA {} is the active one; prepare and activate another first", id);
    if (const auto count = identity::certificates_in_use(txn, id, system_clock().now());
        count > 0 && !force) {
      throw Error(
          "{} certificates of CA {} are still valid; renew the hosts and let the rest end, or give "
          "--force",
          count, id);
    }
    store_state(home, txn, *record, AuthorityState::retired);
    auto subject = chain_of(*record).front().subject();
    if (gts::stored_authority(txn, subject)) {
      gts::drop_authority(home.gts_core(), txn, subject.comma_form(), std::string(system_reporter),
                          "Retired by the operator.");
    }
    return subject;
  });
  for (const auto& hash : {name.hash(), name.old_hash()}) {
    for (const auto* ending : {".0", ".signing_policy"})
      remove_file(resolve_path(home.path(files::trust_directory), hash + ending));
  }
  publish_certificates(home);
}

}  // namespace gaards::daemon
