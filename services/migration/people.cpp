// Dorian's identity providers, accounts and administrators.

#include "gsi/base/bytes.hpp"
#include "services/core/identity/inherited_hash.hpp"
#include "services/core/identity/naming.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/signing.hpp"
#include "services/migration/parts.hpp"

namespace gaards::migration {
namespace {

using dorian::AccountStatus;
using identity::InheritedHash;
using store::Transaction;

/// caGrid writes the word for what is absent.
std::optional<std::string> present(const Row& row, std::string_view column) {
  auto value = row.maybe(column);
  return !value || is_blank(*value) || *value == "null" ? std::nullopt : value;
}

/// The message of a check that fails.
std::optional<std::string> objection(FunctionRef<void()> check) {
  try {
    check();
    return std::nullopt;
  } catch (const Error& error) {
    return error.what();
  }
}

void read_provider(const Row& row, identity::IdpRecord& idp) {
  idp.id = row.number("id");
  idp.name = row.text("name");
  idp.display_name = present(row, "display_name").value_or(idp.name);
  idp.status = row.choice<dorian::IdpStatus>("status");
  idp.policy_class = row.text("policy_class");
  idp.published = row.maybe("publish") != "N";
  if (idp.id == identity::own_idp_id) return;
  idp.service_url = present(row, "authentication_service_url");
  idp.service_identity = present(row, "authentication_service_identity");
  const auto attribute = [&](const std::string& stem) {
    return saml::AttributeName{row.text(stem + "_att_ns"), row.text(stem + "_att_name")};
  };
  idp.attributes = {attribute("user_id"), attribute("first_name"), attribute("last_name"),
                    attribute("email")};
}

class People {
 public:
  People(const Carrier& carrier, identity::Registry& service)
      : carrier_(carrier),
        report_(carrier.report),
        core_(service.core),
        login_guard_(service.local_login.login_guard()) {}

  void carry_provider(Transaction& txn, const Row& row) {
    namespace tables = identity::tables;
    auto idp = tables::idps.find(txn, row.number("id")).value_or(identity::IdpRecord{});
    read_provider(row, idp);
    const auto what = "provider " + idp.name;
    const auto& installation = core_.installation;
    if (installation.policy_named(idp.policy_class) == nullptr) {
      report_.note(
          what, fmt::format("Its policy {} is unknown; it has manual approval.", idp.policy_class));
      idp.policy_class = installation.policies.front()->name().class_name;
    }
    if (idp.id == identity::own_idp_id) {
      if (idp.status != dorian::IdpStatus::active)
        throw Error("Dorian's own provider is suspended, so nobody could log in; reinstate it");
    } else {
      const auto certificate = x509::Certificate::parse(row.text("idp_certificate"));
      idp.certificate = certificate.pem();
      if (const auto problem = objection([&] {
            set_idp_certificates(txn, idp, {certificate});
            installation.profile.require_strong(certificate.public_key(), "its certificate");
            if (!certificate.is_valid_at(core_.clock.now()))
              throw Error("its certificate has expired");
          }))
        report_.note(what, "Its users cannot log in yet: " + *problem);
      if (const auto problem = objection([&] { identity::check_idp_name(idp.name); })) {
        idp.status = dorian::IdpStatus::suspended;
        report_.note(what, "It is suspended: " + *problem);
      }
    }
    tables::idps.put(txn, idp, idp.id);
    tables::idp_names.put(txn, idp.id, fold(idp.name));
    tables::idp_ids.raise_to(txn, idp.id);
    report_.carried("identity providers");
  }

  static void carry_method(Transaction& txn, const Row& row) {
    auto idp = identity::tables::idps.find(txn, row.number("idp_id"));
    const auto method = row.choice<dorian::AuthenticationMethod>("method");
    if (!idp || std::ranges::count(idp->methods, method) > 0) return;
    idp->methods.push_back(method);
    identity::tables::idps.put(txn, *idp, idp->id);
  }

  void note_security(const Row& row) { security_.emplace(fold(row.text("uid")), row); }

  void carry_local_account(Transaction& txn, const Row& row) {
    const auto user_id = row.text("uid");
    const auto what = "local account " + user_id;
    if (identity::tables::local_accounts.has(txn, fold(user_id)))
      throw Error("the user id {} is taken; if by the new administrator, give another --admin",
                  quote(user_id));
    dorian::Contact contact{
        row.text("email"),        row.text("first_name"),  row.text("last_name"),
        row.text("organization"), row.text("address"),     present(row, "address2"),
        row.text("city"),         row.text("state"),       row.text("zip_code"),
        row.text("country"),      row.text("phone_number")};
    if (const auto problem = objection([&] {
          dorian::check_state(row.text("state"));
          dorian::check_country(row.text("country"));
        })) {
      contact.state = "Outside_US";
      contact.country = "US";
      report_.note(what, "Its state and country are replaced: " + *problem);
    }
    const auto hash = hash_of(txn, row, what);
    save_local_account(txn,
                       identity::LocalAccount{user_id, contact, row.choice<AccountStatus>("status"),
                                              row.choice<dorian::LocalRole>("role"),
                                              hash.sealed(core_.installation.sealing_key)});
    report_.carried("local accounts");
  }

  void carry_grid_account(Transaction& txn, const Row& row) {
    namespace tables = identity::tables;
    const identity::GridAccount account{
        {row.number("idp_id"), row.text("uid"), GridIdentity(row.text("gid")),
         present(row, "first_name").value_or(""), present(row, "last_name").value_or(""),
         present(row, "email").value_or(""), row.choice<AccountStatus>("status")},
        {}};
    const auto& identity = account.identity.str();
    const auto idp = tables::idps.find(txn, account.idp_id);
    if (tables::identities.has(txn, fold(identity)))
      throw Error("the identity {} is taken; if by the new administrator, give another --admin",
                  quote(identity));
    tables::identities.put(txn, {account.idp_id, account.user_id}, fold(identity));
    if (const auto problem = objection([&] {
          if (!idp) throw Error("its provider is gone");
          identity::check_user_id(account.user_id, 1, 255);
          identity::subject_of(core_, txn, account);
        })) {
      if (!idp || idp->status != dorian::IdpStatus::active ||
          account.status != AccountStatus::active)
        barred.insert(identity);
      return report_.left_out("grid account " + identity, *problem);
    }
    save_grid_account(txn, account);
    report_.carried("grid accounts");
  }

  void carry_administrators() {
    std::set<std::int64_t> groups;
    carrier_.from.each("groups", [&](const Row& row) {
      if (row.text("name") == "administrators") groups.insert(row.number("id"));
    });
    carrier_.write_each("members", [&](Transaction& txn, const Row& row) {
      const GridIdentity identity(row.text("member"));
      if (!groups.contains(row.number("groupid"))) return;
      if (!core_.account_of(txn, identity))
        return report_.left_out("administrator " + identity.str(),
                                "There is no such grid account.");
      identity::federation_admins.add(txn, identity);
      report_.carried("administrators of the federation");
    });
  }

  std::set<std::string> barred;

 private:
  InheritedHash hash_of(Transaction& txn, const Row& account, const std::string& what) {
    constexpr int failures_that_lock_for_good = 500;
    InheritedHash hash{InheritedHash::Kind::crypt, "", account.text("password")};
    if (const auto found = security_.find(fold(account.text("uid"))); found != security_.end()) {
      const auto& row = found->second;
      const auto algorithm = lower_ascii(present(row, "digest_algorithm").value_or("crypt"));
      if (algorithm == "sha-512")
        hash = {InheritedHash::Kind::sha512, from_base64(row.text("digest_salt")),
                from_base64(hash.digest)};
      const bool is_known = algorithm == "sha-512" || algorithm == "crypt" || algorithm == "null";
      if (!is_known || row.number("total_invalid_logins") >= failures_that_lock_for_good) {
        report_.note(what, is_known
                               ? "It was locked for good, and needs a new password."
                               : "Its hash is of an unknown kind, so it needs a new password.");
        return {};
      }
      if (const auto end = row.time("lock_out_expiration"); end > core_.clock.now())
        login_guard_.lock_until(txn, account.text("uid"), end);
    }
    if (account.text("uid") == "dorian" && hash.fits(Secret("DorianAdmin$1")))
      report_.note(what, "It has the password that caGrid ships with. Change that now.");
    return hash;
  }

  const Carrier& carrier_;
  Report& report_;
  const identity::Core& core_;
  const identity::LoginGuard& login_guard_;
  std::map<std::string, Row> security_;
};

}  // namespace

std::set<std::string> carry_people(const Carrier& carrier, identity::Registry& dorian) {
  People people(carrier, dorian);
  carrier.write_each("trust_manager",
                     [&](Transaction& txn, const Row& row) { people.carry_provider(txn, row); });
  carrier.write_each("trust_manager_auth_methods",
                     [](Transaction& txn, const Row& row) { People::carry_method(txn, row); });
  carrier.from.each("idp_password_security", [&](const Row& row) { people.note_security(row); });
  carrier.write_each(
      "idp_users", [&](Transaction& txn, const Row& row) { people.carry_local_account(txn, row); });
  carrier.write_each(
      "ifs_users", [&](Transaction& txn, const Row& row) { people.carry_grid_account(txn, row); });
  people.carry_administrators();
  if (carrier.from.has("idp_asserter")) {
    carrier.from.each("idp_asserter", [&](const Row&) {
      carrier.report.left_out("the key that signed Dorian's assertions",
                              "A new one is made. Another Dorian that trusted it needs that one.");
    });
  }
  return std::move(people.barred);
}

}  // namespace gaards::migration
