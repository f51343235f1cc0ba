#include "services/gts/authorities.hpp"

#include "services/gts/levels.hpp"
#include "services/gts/permissions.hpp"

namespace gaards::gts {
namespace {

template <class Step>
auto or_illegal(const Step& step) {
  return or_fault(illegal_trusted_authority, "The trusted authority is refused", step);
}

AuthorityRecord existing_authority(const Reader& reader, const std::string& name) {
  auto record = tables::authorities.find(reader, fold(name));
  if (!record) record = tables::authorities.find(reader, fold(x509::usual_comma_form(name)));
  if (!record)
    throw Fault(invalid_trusted_authority, "There is no trusted authority {}.", quote(name));
  return *record;
}

std::string authority_summary(const AuthorityRecord& record) {
  return fmt::format(
      "{}; levels: {}; policy files: {}; CRL addresses: {}.", name_of(record.status),
      record.levels.empty() ? "none" : join(record.levels, ", "),
      int{!record.policy.signing_policy.empty()} + int{!record.policy.namespaces.empty()},
      record.policy.crl_urls.empty() ? "none" : join(record.policy.crl_urls, " "));
}

/// One change to a CA that was made here. Nothing is stored or audited unless something differs.
class AuthorityEdit {
 public:
  AuthorityEdit(const Core& core, Transaction& txn, const std::string& name,
                const Origin& claimed = {})
      : record(existing_authority(txn, name)), core_(core), txn_(txn), before_(record) {
    core.require_own(record.origin, claimed, illegal_trusted_authority);
  }

  x509::Certificate certificate() const { return x509::Certificate::parse(record.certificate); }

  CrlChange offer(const x509::Crl& crl) {
    const auto change = store_crl(txn_, record.name, crl);
    if (change == CrlChange::replaced)
      crl_note_ =
          fmt::format("Dated {}, with {} entries.", format_time(crl.this_update()), crl.size());
    return change;
  }

  void set_crl(std::string_view bytes) {
    if (is_blank(bytes)) return;
    if (offer(or_illegal([&] { return checked_crl(bytes, certificate(), core_.clock.now()); })) ==
        CrlChange::older) {
      throw Fault(illegal_trusted_authority,
                  "The CRL is older than the one stored, and could undo revocations.");
    }
  }

  bool save(const std::string& reporter) {
    if (record == before_ && crl_note_.empty()) return false;
    if (record != before_)
      core_.trail.record(
          txn_, {"TrustedAuthorityUpdated", record.name, reporter, authority_summary(record)});
    if (!crl_note_.empty())
      core_.trail.record(txn_, {"CRLUpdated", record.name, reporter, crl_note_});
    record.last_updated = core_.clock.now();
    tables::authorities.put(txn_, record, fold(record.name));
    return true;
  }

  AuthorityRecord record;

 private:
  const Core& core_;
  Transaction& txn_;
  AuthorityRecord before_;
  std::string crl_note_;
};

}  // namespace

TrustedAuthority shown_authority(const Core& core, const AuthorityRecord& record,
                                 std::optional<std::string> crl) {
  return {record.name,    record.levels,       record.status,      core.shown(record.origin),
          record.expires, record.last_updated, record.certificate, std::move(crl)};
}

AuthorityRecord insert_authority(const Core& core, Transaction& txn, const Submission& submission,
                                 const std::string& reporter) {
  auto record = submission.record;
  if (tables::authorities.has(txn, fold(record.name))) {
    throw Fault(illegal_trusted_authority, "There is a trusted authority named {} already.",
                quote(record.name));
  }
  record.levels = or_illegal([&] { return known_levels(txn, record.levels); });
  tables::authorities.put(txn, record, fold(record.name));
  if (submission.crl) store_crl(txn, record.name, *submission.crl);
  core.trail.record(txn,
                    {"TrustedAuthorityAdded", record.name, reporter, authority_summary(record)});
  return record;
}

TrustedAuthority add_authority(const Core& core, const Caller& caller,
                               const TrustedAuthority& authority) {
  core.require(caller, rule("addTrustedAuthority"));
  const auto submission = or_illegal([&] { return Submission(authority, {}, core.clock.now()); });
  return core.write(caller, rule("addTrustedAuthority"), [&](Transaction& txn) {
    const auto record = insert_authority(core, txn, submission, caller.label());
    return shown_authority(core, record, tables::crls.find(txn, fold(record.name)));
  });
}

ImportOutcome import_authority(const Core& core, const Caller& caller,
                               const TrustedAuthority& authority, const AuthorityPolicy& policy) {
  core.require(caller, rule("importAuthority"));
  const auto submission =
      or_illegal([&] { return Submission(authority, policy, core.clock.now()); });
  const auto& given = submission.record;
  return core.write(caller, rule("importAuthority"), [&](Transaction& txn) {
    if (!tables::authorities.has(txn, fold(given.name))) {
      insert_authority(core, txn, submission, caller.label());
      return ImportOutcome::added;
    }
    AuthorityEdit edit(core, txn, given.name);
    if (edit.record.certificate != given.certificate) {
      throw Fault(illegal_trusted_authority,
                  "{} is stored with another certificate. Remove it to replace it.",
                  quote(given.name));
    }
    auto levels = edit.record.levels;
    levels.insert(levels.end(), given.levels.begin(), given.levels.end());
    edit.record.levels = or_illegal([&] { return known_levels(txn, levels); });
    // A bundle that lacks a file does not lift the limit that the stored one sets.
    auto& kept = edit.record.policy;
    if (!given.policy.signing_policy.empty()) kept.signing_policy = given.policy.signing_policy;
    if (!given.policy.namespaces.empty()) kept.namespaces = given.policy.namespaces;
    if (!given.policy.crl_urls.empty()) kept.crl_urls = given.policy.crl_urls;
    if (submission.crl) edit.offer(*submission.crl);
    return edit.save(caller.label()) ? ImportOutcome::updated : ImportOutcome::unchanged;
  });
}

void update_authority(const Core& core, const Caller& caller, const TrustedAuthority& authority) {
  core.write(caller, rule("updateTrustedAuthority"), [&](Transaction& txn) {
    AuthorityEdit edit(core, txn, authority.name, authority.origin);
    or_illegal([&] {
      if (!is_blank(authority.certificate) &&
          x509::Certificate::parse(authority.certificate) != edit.certificate()) {
        throw Error("its certificate cannot change; remove it and add the new one");
      }
      if (authority.levels) edit.record.levels = known_levels(txn, *authority.levels);
    });
    edit.record.status = authority.status.value_or(edit.record.status);
    edit.set_crl(authority.crl.value_or(""));
    edit.save(caller.label());
  });
}

void update_crl(const Core& core, const Caller& caller, const std::string& name,
                const std::string& crl) {
  core.store.write([&](Transaction& txn) {
    Core::require(txn, caller, rule("updateCRL"), x509::usual_comma_form(name));
    AuthorityEdit edit(core, txn, name);
    edit.set_crl(crl);
    edit.save(caller.label());
  });
}

bool deliver_crl(const Core& core, const std::string& name, std::string_view crl) {
  if (is_blank(crl)) throw Error("the CRL is empty");
  return core.store.write([&](Transaction& txn) {
    AuthorityEdit edit(core, txn, name);
    edit.set_crl(crl);
    return edit.save(std::string(system_reporter));
  });
}

std::optional<AuthorityRecord> stored_authority(const Reader& reader, const x509::Name& subject) {
  return tables::authorities.find(reader, fold(subject.comma_form()));
}

store::Found<AuthorityRecord> page_of_authorities(
    const Core& core, const store::PageWanted& wanted,
    FunctionRef<bool(const Reader&, const AuthorityRecord&)> matches) {
  return find_page(core.store, tables::authorities, wanted, matches);
}

std::optional<std::string> crl_held_for(const Core& core, const std::string& name) {
  return core.store.read([&](const Reader& reader) -> std::optional<std::string> {
    const auto record = tables::authorities.find(reader, fold(name));
    if (!record || !is_local(record->origin)) return std::nullopt;
    return tables::crls.find(reader, fold(name)).value_or("");
  });
}

void set_policy(const Core& core, const Caller& caller, const AuthorityPolicy& policy) {
  core.write(caller, rule("setAuthorityPolicy"), [&](Transaction& txn) {
    AuthorityEdit edit(core, txn, policy.name);
    or_illegal([&] { check_policy(policy, edit.certificate()); });
    edit.record.policy = {"", policy.signing_policy, policy.namespaces, policy.crl_urls};
    edit.save(caller.label());
  });
}

void remove_authority(const Core& core, const Caller& caller, const std::string& name) {
  core.write(caller, rule("removeTrustedAuthority"), [&](Transaction& txn) {
    drop_authority(core, txn, existing_authority(txn, name).name, caller.label(), "Removed.");
  });
}

void drop_authority(const Core& core, Transaction& txn, const std::string& name,
                    const std::string& reporter, const std::string& why) {
  tables::authorities.erase(txn, fold(name));
  tables::crls.erase(txn, fold(name));
  drop_permissions_on(txn, name);
  core.trail.record(txn, {"TrustedAuthorityRemoved", name, reporter, why});
}

}  // namespace gaards::gts
