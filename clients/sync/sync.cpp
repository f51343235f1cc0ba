#include "clients/sync/sync.hpp"

#include <algorithm>

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/bundle.hpp"
#include "gsi/x509/trust_directory.hpp"

namespace gaards::sync {
namespace {

using Kind = x509::TrustFileName::Kind;

bool is_certificate_file(const std::string& file) {
  return x509::TrustFileName(file).kind == Kind::certificate;
}

/// The directory as it is, and as it is to be.
class Plan {
 public:
  Plan(const Description& description, const Gathered& gathered, const Options& options, Time now)
      : description_(description),
        gathered_(gathered),
        options_(options),
        directory_(options.directory) {
    if (is_directory(directory_)) {
      for (auto& file : list_files(directory_)) {
        if (!file.starts_with('.')) present_.insert(std::move(file));
      }
      before_ = read_ledger(directory_);
      found_ = x509::TrustDirectory::read(directory_).authorities;
    }
    std::erase_if(before_, [&](const auto& entry) { return !present_.contains(entry.first); });
    report_.warnings = gathered.warnings;
    report_.errors = gathered.errors;
    if (options.prune && gathered.unreachable.empty()) claim_foreign_authorities();
    keep_what_lasts(now);
    for (const auto& offered : gathered.authorities) place(offered);
    for (const auto& authority : options.source_authorities) mind_source_authority(authority);
    for (const auto& authority : found_) refresh_crl_of(authority);
    keep_crls_still_needed();
    note_unknown_files();
  }

  Report report() const {
    auto report = report_;
    std::map<std::string, bool> is_changed;
    std::set<std::string> known;
    for (const auto& [file, from] : before_) {
      known.insert(from.authority);
      if (!after_.contains(file)) is_changed[from.authority] = true;
    }
    for (const auto& [file, content] : writes_) is_changed[after_.at(file).authority] = true;
    for (const auto& offered : gathered_.authorities) {
      const auto& name = offered.provenance.authority;
      const bool was_there = known.erase(name) > 0 || installed_by_hand_.contains(name);
      if (is_excluded(name) && !was_there) continue;
      (!was_there         ? report.added
       : is_changed[name] ? report.updated
                          : report.unchanged)
          .push_back(name);
    }
    for (const auto& name : refreshed_) {
      known.erase(name);
      (is_changed[name] ? report.updated : report.kept).push_back(name);
    }
    for (const auto& name : known) {
      const bool stays = std::ranges::any_of(
          after_, [&](const auto& entry) { return entry.second.authority == name; });
      (stays ? report.kept : report.removed).push_back(name);
    }
    return report;
  }

  void carry_out() const {
    // A file is in the ledger before it is written, so that a crash cannot orphan it.
    auto both = after_;
    both.insert(before_.begin(), before_.end());
    if (!writes_.empty()) write_ledger(directory_, both);
    for (const bool certificates : {false, true}) {
      for (const auto& [file, content] : writes_) {
        if (is_certificate_file(file) == certificates)
          write_file(path(file), content, Visibility::everyone);
      }
    }
    for (const bool certificates : {true, false}) {
      std::for_each(before_.rbegin(), before_.rend(), [&](const auto& entry) {
        if (!after_.contains(entry.first) && is_certificate_file(entry.first) == certificates)
          remove_file(path(entry.first));
      });
    }
    for (const auto& file : unknown_) remove_file(path(file));
    write_ledger(directory_, after_);
  }

 private:
  std::string path(const std::string& file) const { return resolve_path(directory_, file); }
  bool is_foreign(const std::string& file) const {
    return present_.contains(file) && !before_.contains(file);
  }
  bool is_excluded(const std::string& name) const {
    return std::ranges::count(description_.excluded, fold(name), [](const std::string& each) {
             return fold(x509::usual_comma_form(each));
           }) > 0;
  }

  bool is_offered(const std::string& name) const {
    return std::ranges::count(gathered_.authorities, fold(name), [](const Offered& offered) {
             return fold(offered.provenance.authority);
           }) > 0;
  }

  /// What the sources have of this CA, in their order.
  std::vector<const Known*> known_as(const std::string& name) const {
    std::vector<const Known*> found;
    for (const auto& each : gathered_.known) {
      if (fold(x509::usual_comma_form(each.authority.name)) == fold(name)) found.push_back(&each);
    }
    return found;
  }

  bool is_suspended(const std::string& name) const {
    const auto known = known_as(name);
    return !is_offered(name) && !known.empty() &&
           known.front()->authority.status == gts::Status::suspended;
  }

  x509::Bundle objects_in(const std::string& file) const {
    try {
      return x509::Bundle::read(path(file));
    } catch (const Error&) {
      return {};
    }
  }

  void claim_foreign_authorities() {
    std::map<std::string, std::string> owners;
    for (const auto& found : found_) {
      for (const auto& stem : found.stems) {
        if (!is_excluded(owners[stem])) owners[stem] = found.certificate.subject().comma_form();
      }
    }
    for (const auto& file : present_) {
      const x509::TrustFileName name(file);
      const auto owner = owners.find(name.stem);
      if (owner == owners.end() || name.kind == Kind::other || is_excluded(owner->second) ||
          has_controls(file))
        continue;
      before_.try_emplace(file, Provenance{owner->second, "", Time()});
    }
  }

  void keep_what_lasts(Time now) {
    for (const auto& [file, from] : before_) {
      const bool is_on_offer = is_offered(from.authority);
      const bool lasts = from.source.empty()
                             ? !gathered_.unreachable.empty()
                             : gathered_.unreachable.contains(from.source) && now < from.keep_until;
      const bool gets_new_crl = is_on_offer && x509::TrustFileName(file).kind == Kind::crl;
      if (is_excluded(from.authority) ? !gets_new_crl : lasts && !is_on_offer) after_[file] = from;
    }
  }

  /// Without it no later run could reach the source, so it also outlasts the source's grace.
  void mind_source_authority(const x509::Certificate& authority) {
    const auto name = authority.subject().comma_form();
    const bool stays = options_.is_own_trust && !is_suspended(name);
    bool is_unwanted = false;
    for (const auto& [file, from] : before_) {
      if (from.authority != name || is_offered(name) || after_.contains(file)) continue;
      is_unwanted = is_unwanted || is_certificate_file(file);
      if (stays) after_[file] = from;
    }
    for (auto& [file, from] : after_) {
      if (stays && from.authority == name)
        from.keep_until = std::chrono::sys_days(std::chrono::year(9999) / 1 / 1);
    }
    if (!is_unwanted) return;
    report_.warnings.push_back(fmt::format(
        "{} is the CA by which a trust service is trusted. {}", quote(name),
        stays ? "It stays, though no filter admits it."
              : "It is removed, so this directory no longer vouches for that service."));
  }

  /// Without a current CRL, a CA that no filter admits would vouch for revoked certificates.
  void refresh_crl_of(const x509::DirectoryAuthority& found) {
    const auto subject = found.certificate.subject();
    const auto name = subject.comma_form();
    if (std::ranges::count(gathered_.authorities, found.certificate, &Offered::certificate) > 0 ||
        !is_staying(found))
      return;
    if (is_suspended(name))
      report_.warnings.push_back(fmt::format(
          "{} is suspended at its trust service, and stays trusted here until you remove it.",
          quote(name)));
    std::optional<x509::Crl> newest;
    Provenance from;
    for (const auto* known : known_as(name)) {
      const auto text = known->authority.crl.value_or("");
      for (const auto& crl :
           in_context(known->provenance.source, [&] { return x509::Bundle::parse(text).crls; })) {
        if (!crl.is_issued_by(found.certificate) || (newest && !newest->is_older_than(crl)))
          continue;
        newest = crl;
        from = {name, known->provenance.source, known->provenance.keep_until};
      }
    }
    if (!newest) return;
    for (const auto& hash : std::set{subject.hash(), subject.old_hash()})
      place_crl(hash, found.certificate, from, *newest);
    if (!is_offered(name)) refreshed_.insert(name);
  }

  bool is_staying(const x509::DirectoryAuthority& found) const {
    return std::ranges::any_of(present_, [&](const std::string& file) {
      const x509::TrustFileName name(file);
      return name.kind == Kind::certificate && std::ranges::count(found.stems, name.stem) > 0 &&
             (is_foreign(file) || (after_.contains(file) && !writes_.contains(file))) &&
             std::ranges::count(objects_in(file).certificates, found.certificate) > 0;
    });
  }

  void want(const std::string& file, const std::string& content, const Provenance& from) {
    after_[file] = from;
    if (!present_.contains(file) || read_file(path(file)) != content) writes_[file] = content;
  }

  /// Readers try the numbers in turn and stop at the first that is missing.
  std::string free_slot(const std::string& start) const {
    for (int number = 0;; ++number) {
      if (auto file = start + std::to_string(number); !is_foreign(file) && !after_.contains(file))
        return file;
    }
  }

  /// Whether a file that is not ours to change has this certificate under this hash.
  bool is_installed(const std::string& hash, const x509::Certificate& certificate) const {
    for (int number = 0; present_.contains(fmt::format("{}.{}", hash, number)); ++number) {
      const auto file = fmt::format("{}.{}", hash, number);
      if ((is_foreign(file) || after_.contains(file)) &&
          std::ranges::count(objects_in(file).certificates, certificate) > 0)
        return true;
    }
    return false;
  }

  /// Globus reads the first CRL that it finds, so one of this CA's is replaced, whoever wrote it.
  void place_crl(const std::string& hash, const x509::Certificate& authority,
                 const Provenance& from, x509::Crl crl) {
    const auto free = free_slot(hash + ".r");
    auto file = hash + ".r0";
    for (int number = 1; file != free; ++number) {
      const auto stored = objects_in(file).crls;
      if (!writes_.contains(file) && stored.size() == 1 && stored.front().is_plain() &&
          stored.front().is_issued_by(authority))
        break;
      file = fmt::format("{}.r{}", hash, number);
    }
    for (const auto& stored : objects_in(file).crls) {
      if (!stored.is_issued_by(authority)) continue;
      if (is_foreign(file) && !stored.is_older_than(crl)) return;
      if (crl.is_older_than(stored)) crl = stored;
    }
    want(file, crl.pem(), after_.contains(file) ? Provenance(after_[file]) : from);
  }

  void place(const Offered& offered) {
    const auto subject = offered.certificate.subject();
    const auto& name = offered.provenance.authority;
    for (const auto& hash : std::set{subject.hash(), subject.old_hash()}) {
      const bool installed = is_installed(hash, offered.certificate);
      if (installed) installed_by_hand_.insert(name);
      if (is_excluded(name) && !installed) continue;
      if (offered.crl) place_crl(hash, offered.certificate, offered.provenance, *offered.crl);
      if (is_excluded(name)) continue;
      if (!installed) want(free_slot(hash + "."), offered.certificate.pem(), offered.provenance);
      for (const auto& [file, text] :
           {std::pair(hash + ".signing_policy", signing_policy_for(offered)),
            std::pair(hash + ".namespaces", offered.namespaces)}) {
        if (!text.empty() && !is_foreign(file) && !after_.contains(file))
          want(file, text, offered.provenance);
      }
      if (!installed && is_foreign(hash + ".0")) {
        report_.warnings.push_back(
            fmt::format("{}.0 is another CA's. {} is written beside it, where Globus's C library "
                        "does not look.",
                        hash, quote(name)));
      }
    }
  }

  /// A policy that was put there by hand under one hash goes under the other too, so that no
  /// reader finds a wider one.
  std::string signing_policy_for(const Offered& offered) const {
    const auto subject = offered.certificate.subject();
    for (const auto& hash : {subject.hash(), subject.old_hash()}) {
      if (is_foreign(hash + ".signing_policy")) return read_file(path(hash + ".signing_policy"));
    }
    return offered.signing_policy;
  }

  /// Taking the CRL from a CA that stays would bring its revoked certificates back.
  void keep_crls_still_needed() {
    std::set<std::string> told;
    for (const auto& [file, from] : before_) {
      const x509::TrustFileName name(file);
      if (name.kind != Kind::crl || after_.contains(file)) continue;
      const auto needs_it = [&, &from = from](const x509::DirectoryAuthority& found) {
        return found.certificate.subject().comma_form() == from.authority && is_staying(found) &&
               !refreshed_.contains(from.authority);
      };
      if (!is_foreign(name.stem + ".0") &&
          (is_offered(from.authority) || std::ranges::none_of(found_, needs_it)))
        continue;
      after_[file] = from;
      if (!told.insert(from.authority).second) continue;
      report_.warnings.push_back(fmt::format(
          "{} was installed by hand and stays trusted, with the last CRL that came for it.",
          quote(from.authority)));
    }
  }

  void note_unknown_files() {
    if (!description_.deletes_unknown_files) return;
    for (const auto& file : present_) {
      if (!is_foreign(file) || x509::TrustFileName(file).kind != Kind::other) continue;
      // The IGTF bundle's hash names are links to such files.
      if (!objects_in(file).certificates.empty()) continue;
      unknown_.push_back(file);
      report_.warnings.push_back(fmt::format(
          "{} is no part of a trust directory, and DeleteInvalidFiles removes it.", quote(file)));
    }
  }

  const Description& description_;
  const Gathered& gathered_;
  const Options& options_;
  std::string directory_;
  std::vector<x509::DirectoryAuthority> found_;
  std::set<std::string> present_;
  Ledger before_;
  Ledger after_;
  std::map<std::string, std::string> writes_;
  std::vector<std::string> unknown_;
  std::set<std::string> installed_by_hand_;
  std::set<std::string> refreshed_;  ///< Not offered, but given their CRLs.
  Report report_;
};

}  // namespace

Report synchronise(const Description& description, const Gathered& gathered, const Options& options,
                   Time now) {
  if (options.dry_run) return Plan(description, gathered, options, now).report();
  make_directory(options.directory, Visibility::everyone);
  const auto lock = try_lock(options.directory);
  if (!lock) throw Error("another gaards sync is at work in {}", options.directory);
  const Plan plan(description, gathered, options, now);
  plan.carry_out();
  return plan.report();
}

}  // namespace gaards::sync
