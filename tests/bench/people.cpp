#include "gsi/base/bytes.hpp"
#include "services/core/identity/registry.hpp"
#include "services/core/identity/revocation.hpp"
#include "services/daemon/home.hpp"
#include "tests/bench/groups.hpp"
#include "tests/bench/tool.hpp"

namespace gaards::bench {
namespace {

/// Each has the administrator's password and a certificate's record with copied bytes. A tenth of
/// the certificates are revoked.
void add_people(const identity::Core& core, store::Transaction& txn, int first, int last) {
  namespace tables = identity::tables;
  auto local = tables::local_accounts.get(txn, "admin");
  local.role = dorian::LocalRole::non_administrator;
  const auto idp = tables::idps.get(txn, identity::own_idp_id);
  const auto& authority = core.installation.active_authority();
  const auto der = core.installation.asserter.certificate().der();
  const auto now = core.clock.now();
  for (int number = first; number < last; ++number) {
    local.user_id = fmt::format("person{}", number);
    save_local_account(txn, local);
    const auto& contact = local.contact;
    auto account = create_grid_account(
        core, txn, idp, {local.user_id, contact.first_name, contact.last_name, contact.email});
    account.status = dorian::AccountStatus::active;
    save_grid_account(txn, account);
    const ca::Issued issued{random_serial(), authority.id, now, now + std::chrono::hours(12)};
    identity::ledger().note_serial(txn, issued.serial);
    tables::certificates.put(txn, {issued, account.identity, dorian::CertificateStatus::ok, der},
                             issued.serial);
    tables::certificates_of.put(txn, issued, account.identity, to_millis(issued.not_after),
                                issued.serial);
    if (number % 10 == 9) revoke(core, txn, issued);
  }
}

}  // namespace

void populate(const Words& given) {
  daemon::Home home(given.at(0));
  const int count = std::stoi(given.at(1));
  Population(count).store_in(home.store);
  const identity::Registry dorian(home.store, system_clock(), home.dorian_installation());
  constexpr int people_a_commit = 2000;
  for (int first = 0; first < count; first += people_a_commit) {
    home.store.write([&](store::Transaction& txn) {
      add_people(dorian.core, txn, first, std::min(count, first + people_a_commit));
    });
  }
}

void print_questions(const Words& given) {
  const Population population(std::stoi(given.at(0)));
  std::mt19937 random(2008);  // NOLINT(cert-msc51-cpp): the same questions each time.
  for (int left = std::stoi(given.at(2)); left > 0; --left) {
    const auto asked = population.ask(parse_enum<Population::Shape>(given.at(1)), random);
    print_item(asked.group.str());
    print_item(asked.subject.str());
    print_item(asked.answer ? "true" : "false");
  }
}

}  // namespace gaards::bench
