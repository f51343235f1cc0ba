#include "services/dorian/settings.hpp"

#include "gsi/base/files.hpp"
#include "gsi/x509/issue.hpp"
#include "services/core/identity/password_rules.hpp"

namespace gaards::dorian {
namespace {

using namespace std::chrono_literals;

void read_accounts(const Section& section, const SharedSettings& all, identity::Settings& own) {
  section.choice("registration", own.registration);
  section.choice("profile_changes", own.profile_changes);
  section.number("longest_user_id", own.longest_user_id, own.shortest_user_id, 255);
  section.number("shortest_user_id", own.shortest_user_id, 1, own.longest_user_id);
  own.lockout.read(section.section("lockout"));

  const auto passwords = section.section("passwords");
  auto& rules = own.passwords;
  passwords.number("longest", rules.longest, rules.shortest, 1024);
  passwords.number("shortest", rules.shortest, 8, rules.longest);
  rules.mixed_characters = passwords.flag("mixed_characters").value_or(false);
  passwords.with_text("dictionary", [&](const std::string& file) {
    rules.dictionary = identity::read_dictionary(read_file(resolve_path(all.home, file)));
  });
  passwords.number("argon2_memory_kib", own.hash_cost.memory_kib, identity::HashCost().memory_kib,
                   4 << 20);
  passwords.number("argon2_passes", own.hash_cost.passes, identity::HashCost().passes, 100);
}

void read_federation(const Section& section, identity::Settings& own) {
  section.choice("identity_form", own.identity_form);
  section.duration("clock_skew", own.clock_skew, 0s, identity::largest_clock_skew);
  section.duration("assertion_age", own.assertion_age, 1s, identity::largest_assertion_age);
  own.single_use_assertions = section.flag("single_use_assertions");
  section.texts("audiences", own.audiences);
  section.texts("key_bound_idps", own.key_bound_idps);
  section.duration("user_lifetime", own.user_lifetime, 1s, std::chrono::days(365));
  section.duration("long_term_lifetime", own.long_term_lifetime, 1s);
  section.duration("host_lifetime", own.host_lifetime, 6s);
  section.choice("host_approval", own.host_approval);
  section.choice("host_renewal", own.host_renewal);
  section.choice("user_search", own.user_search);
  section.choice("host_search", own.host_search);
  section.with_text("policy_oid", [&](const std::string& oid) {
    if (!x509::is_oid(oid)) throw Error("{} is not an OID like 1.2.840.113612.5.2.2.3", quote(oid));
    own.policy_oid = oid;
  });
  section.duration("crl_lifetime", own.crl_lifetime, 3s);
  section.texts("publish_to", own.publish_to, check_https);
  section.duration("publish_retry", own.publish_retry, 1s, 1h);
}

}  // namespace

void read_settings(const Section& file, SharedSettings& all) {
  auto& own = all.of_modules.add<identity::Settings>();
  read_accounts(file.section("dorian"), all, own);
  read_federation(file.section("dorian"), own);
}

}  // namespace gaards::dorian
