#include "services/daemon/settings.hpp"

#include <algorithm>

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/issue.hpp"
#include "model/common/url.hpp"
#include "services/core/identity/password_rules.hpp"
#include "services/daemon/delegation_settings.hpp"
#include "services/daemon/home.hpp"
#include "services/daemon/security_settings.hpp"
#include "services/daemon/sso_settings.hpp"
#include "services/platform/http/proxy_protocol.hpp"
#include "services/platform/section.hpp"

namespace gaards::daemon {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t last_port = 65535;
constexpr std::int64_t gibibyte = 1 << 30;

void check_https(const std::string& url) {
  if (Url::parse(url).scheme != "https") throw Error("{} must start with https://", quote(url));
}

class SettingsReader {
 public:
  explicit SettingsReader(const std::string& home)
      : home_(home), file_(Section::open(resolve_path(home, settings_file))) {}

  Settings read() {
    read_server(file_.section("server"));
    read_limits(file_.section("limits"));
    read_security(file_.section("security"), all_);
    read_trust(file_.section("trust"));
    read_accounts(file_.section("dorian"));
    read_federation(file_.section("dorian"));
    read_gts(file_.section("gts"));
    read_grouper(file_.section("grouper"));
    read_authn(file_.section("authn"));
    read_sso(file_.section("sso"), home_, all_);
    read_access(file_.section("access"), home_, all_.access);
    read_cds(file_.section("cds"), all_.cds);
    read_vo(file_.section("vo"), all_.vo);
    if (const auto audit = file_.section("audit"); audit.has("readers"))
      audit.texts("readers", all_.audit_readers.emplace(), check_grid_identity);
    file_.refuse_unknown_keys();
    respell_identities();
    check_together();
    return std::move(all_);
  }

 private:
  void path(const Section& section, const std::string& key, std::string& target) const {
    section.with_text(key, [&](const std::string& value) {
      target = resolve_path(home_, value);
      if (!file_exists(target)) throw Error("there is nothing at {}", target);
    });
  }

  void read_server(const Section& server) {
    server.with_text("host", [&](const std::string& host) {
      if (!x509::is_host_name(host))
        throw Error("{} is not a DNS name or an IP address", quote(host));
      all_.host = host;
    });
    server.number("port", all_.port, 1, last_port);
    const bool is_loopback =
        all_.host == "localhost" || all_.host == "127.0.0.1" || all_.host == "::1";
    all_.listen = is_loopback ? all_.host : "*";
    server.text("listen", all_.listen);
    server.number("http_port", all_.http_port, 0, last_port);
    server.number("message_port", all_.message_port, 0, last_port);
    server.number("httpg_port", all_.httpg_port, 0, last_port);
    server.number("monitor_port", all_.monitor_port, 0, last_port);
    server.text("monitor_listen", all_.monitor_listen);
    server.with_texts("balancers", [&](const std::string& text) {
      const auto address = container::canonical_address(text);
      if (!address) throw Error("{} is not an IP address", quote(text));
      all_.balancers.push_back(*address);
    });
    server.choice("log_format", all_.log_format);
    server.choice("profile", all_.profile);
    server.choices("services", all_.services);
    server.choice("log_level", all_.log_level);
    path(server, "certificate", all_.certificate);
    all_.key = all_.certificate;
    path(server, "key", all_.key);
    path(server, "ssl3_certificate", all_.ssl3_certificate);
    all_.ssl3_key = all_.ssl3_certificate;
    path(server, "ssl3_key", all_.ssl3_key);
  }

  void read_limits(const Section& section) {
    auto& limits = all_.limits;
    section.number("request_bytes", limits.request_bytes, 16384, gibibyte);
    section.number("buffered_bytes", limits.buffered_bytes, 16384, 1024 * gibibyte);
    section.number("connections", limits.connections, 8, 1'000'000);
    section.number("waiting_costly_calls", limits.waiting_costly_calls, 1, 1'000'000);
    section.number("anonymous_costly_calls", limits.anonymous_costly_calls, 0, 1'000'000'000);
    section.number("conversations", limits.conversations, 1, 1'000'000);
    section.number("xml_depth", limits.xml.depth, 16, 250);
    section.number("xml_elements", limits.xml.elements, 100, 10'000'000);
    section.duration("request_time", limits.request_time, 1s, 1h);
    section.duration("idle_time", limits.idle_time, 1s, 24h);
  }

  void read_trust(const Section& section) {
    auto& trust = all_.trust;
    trust.directory = resolve_path(home_, files::trust_directory);
    path(section, "directory", trust.directory);
    section.with_text("gts", [&](const std::string& where) {
      if (!where.empty() && where != local_gts) check_https(where);
      trust.gts = where;
    });
    section.text("gts_level", trust.gts_level);
    section.with_text("gts_identity", [&](const std::string& identity) {
      check_grid_identity(trust.gts_identity = identity);
    });
    section.duration("gts_refresh", trust.gts_refresh, 1s);
    section.duration("gts_lease", trust.gts_lease, 1s);
    trust.requires_client_auth = section.flag("require_client_auth").value_or(false);
  }

  static void read_lockout(const Section& section, identity::LockoutPolicy& lockout) {
    section.number("failures", lockout.failures, 0, 1'000'000);
    section.duration("duration", lockout.duration, 1s);
    section.number("total_failures", lockout.total_failures, 0, 1'000'000);
    section.number("failures_a_minute_per_address", lockout.failures_a_minute_per_address, 0,
                   1'000'000);
  }

  void read_accounts(const Section& section) {
    auto& dorian = all_.dorian;
    section.choice("registration", dorian.registration);
    section.choice("profile_changes", dorian.profile_changes);
    section.number("longest_user_id", dorian.longest_user_id, dorian.shortest_user_id, 255);
    section.number("shortest_user_id", dorian.shortest_user_id, 1, dorian.longest_user_id);
    read_lockout(section.section("lockout"), dorian.lockout);

    const auto passwords = section.section("passwords");
    auto& rules = dorian.passwords;
    passwords.number("longest", rules.longest, rules.shortest, 1024);
    passwords.number("shortest", rules.shortest, 8, rules.longest);
    rules.mixed_characters = passwords.flag("mixed_characters").value_or(false);
    passwords.with_text("dictionary", [&](const std::string& file) {
      rules.dictionary = identity::read_dictionary(read_file(resolve_path(home_, file)));
    });
    passwords.number("argon2_memory_kib", dorian.hash_cost.memory_kib,
                     identity::HashCost().memory_kib, 4 << 20);
    passwords.number("argon2_passes", dorian.hash_cost.passes, identity::HashCost().passes, 100);
  }

  void read_federation(const Section& section) {
    auto& dorian = all_.dorian;
    section.choice("identity_form", dorian.identity_form);
    section.duration("clock_skew", dorian.clock_skew, 0s, identity::largest_clock_skew);
    section.duration("assertion_age", dorian.assertion_age, 1s, identity::largest_assertion_age);
    dorian.single_use_assertions = section.flag("single_use_assertions");
    section.texts("audiences", dorian.audiences);
    section.texts("key_bound_idps", dorian.key_bound_idps);
    section.duration("user_lifetime", dorian.user_lifetime, 1s, std::chrono::days(365));
    section.duration("long_term_lifetime", dorian.long_term_lifetime, 1s);
    section.duration("host_lifetime", dorian.host_lifetime, 6s);
    section.choice("host_approval", dorian.host_approval);
    section.choice("host_renewal", dorian.host_renewal);
    section.choice("user_search", dorian.user_search);
    section.choice("host_search", dorian.host_search);
    section.with_text("policy_oid", [&](const std::string& oid) {
      if (!x509::is_oid(oid))
        throw Error("{} is not an OID like 1.2.840.113612.5.2.2.3", quote(oid));
      dorian.policy_oid = oid;
    });
    section.duration("crl_lifetime", dorian.crl_lifetime, 3s);
    section.texts("publish_to", dorian.publish_to, check_https);
    section.duration("publish_retry", dorian.publish_retry, 1s, 1h);
  }

  void read_gts(const Section& section) {
    auto& gts = all_.gts;
    gts.url = fmt::format("{}{}{}", all_.origin(), services_path, gts_port.address);
    section.with_text("url", [&](const std::string& url) { check_https(gts.url = url); });
    section.duration("sync_interval", gts.sync_interval, 1s);
    section.duration("crl_refresh", gts.crl_refresh, 0s);
    section.number("crl_bytes", gts.crl_bytes, 1024, gibibyte);
    section.duration("fetch_time", gts.fetch_time, 1s, 1h);
    section.duration("ca_warning", gts.ca_warning, 0s);
    section.duration("crl_warning", gts.crl_warning, 0s);
  }

  void read_grouper(const Section& section) {
    auto& granted = all_.grouper.granted_to_everyone;
    section.choices("granted_to_everyone", granted);
    std::ranges::sort(granted);
    if (std::ranges::adjacent_find(granted) != granted.end() ||
        (!granted.empty() && granted.back() >= grouper::Privilege::create)) {
      section.refuse("granted_to_everyone", "must list privileges on groups, each once");
    }
    section.number("longest_listing", all_.grouper.longest_listing, 1, 10'000'000);
    section.texts("other_services", all_.grouper.other_services, check_https);
    section.number("most_paths", all_.grouper.most_paths, 1, 10'000'000);
  }

  void read_authn(const Section& section) {
    auto& authn = all_.authn;
    section.texts("administrators", authn.administrators, check_grid_identity);
    section.choice("one_time_passwords", authn.one_time_passwords);
    authn.issuer = all_.host;
    section.text("issuer", authn.issuer);
    all_.authn_certificate = resolve_path(home_, files::authn_signer);
    path(section, "certificate", all_.authn_certificate);
    all_.authn_key = all_.authn_certificate;
    path(section, "key", all_.authn_key);
    path(section, "passphrase_file", all_.authn_passphrase_file);
    read_lockout(section.section("lockout"), authn.lockout);
    read_ldap(section.section("ldap"), authn.ldap);
  }

  void read_ldap(const Section& section, authn::LdapSettings& ldap) const {
    section.with_text("url", [&](const std::string& url) {
      authn::ldap_addresses(url);
      ldap.url = url;
    });
    ldap.ca_file = "/etc/ssl/certs/ca-certificates.crt";
    path(section, "ca_file", ldap.ca_file);
    section.text("base", ldap.base);
    section.with_text("filter", [&](const std::string& filter) {
      if (filter.find(authn::user_placeholder) == std::string::npos)
        throw Error("must hold {}", authn::user_placeholder);
      ldap.filter = filter;
    });
    section.text("bind_dn", ldap.bind_dn);
    section.with_text("bind_password_file", [&](const std::string& file) {
      ldap.bind_password = read_private_secret(resolve_path(home_, file));
    });
    section.text("user_id_attribute", ldap.attributes.user_id);
    section.text("first_name_attribute", ldap.attributes.first_name);
    section.text("last_name_attribute", ldap.attributes.last_name);
    section.text("email_attribute", ldap.attributes.email);
    section.duration("timeout", ldap.timeout, 1s, 5min);
  }

  void respell_identities() {
    std::vector<std::string> none;
    for (auto* list : {&all_.authn.administrators, &all_.sso.proxy_holders,
                       all_.audit_readers ? &*all_.audit_readers : &none}) {
      for (auto& identity : *list) identity = x509::usual_spelling(identity);
    }
  }

  void check_together() const {
    const auto require = [&](bool holds, const std::string& table, const std::string& key,
                             std::string_view problem) {
      if (!holds) file_.section(table).refuse(key, problem);
    };
    const auto& ldap = all_.authn.ldap;
    require(!all_.services.empty(), "server", "services", "must name at least one service");
    require(!all_.hosts(ServiceName::sso) || all_.hosts(ServiceName::dorian), "server", "services",
            "has sso, which needs dorian too");
    require(!all_.hosts(ServiceName::vo) ||
                (all_.hosts(ServiceName::sso) && all_.hosts(ServiceName::grouper)),
            "server", "services", "has vo, which needs dorian, grouper and sso too");
    require(!all_.hosts(ServiceName::console) || all_.hosts(ServiceName::sso), "server", "services",
            "has console, which needs dorian and sso too");
    require(all_.http_port != all_.port, "server", "http_port", "must differ from port");
    require(all_.message_port != all_.port, "server", "message_port", "must differ from port");
    require(all_.httpg_port == 0 ||
                (all_.httpg_port != all_.port && all_.httpg_port != all_.http_port &&
                 all_.httpg_port != all_.message_port),
            "server", "httpg_port", "must differ from the other ports");
    const std::array others{all_.port, all_.http_port, all_.message_port, all_.httpg_port};
    require(all_.monitor_port == 0 || std::ranges::count(others, all_.monitor_port) == 0, "server",
            "monitor_port", "must differ from the other ports");
    require(all_.ssl3_key.empty() || !all_.ssl3_certificate.empty(), "server", "ssl3_key",
            "needs server.ssl3_certificate too");
    require(all_.ssl3_certificate.empty() || !all_.certificate.empty(), "server",
            "ssl3_certificate", "needs server.certificate too");
    require(all_.key.empty() || !all_.certificate.empty(), "server", "key",
            "needs server.certificate too");
    require(all_.limits.buffered_bytes >= all_.limits.request_bytes, "limits", "buffered_bytes",
            "must be at least request_bytes");
    require(all_.trust.gts != local_gts || all_.hosts(ServiceName::gts), "trust", "gts",
            "is local, and server.services lacks gts");
    require(all_.trust.gts_level.empty() || !all_.trust.gts.empty(), "trust", "gts_level",
            "needs trust.gts too");
    require(all_.trust.gts_lease > all_.trust.gts_refresh, "trust", "gts_lease",
            "must be longer than gts_refresh");
    require(!all_.hosts(ServiceName::authn) || (!ldap.url.empty() && !ldap.base.empty()), "authn",
            "ldap", "needs a url and a base, since server.services has authn");
    require(ldap.bind_dn.empty() == ldap.bind_password.empty(), "authn.ldap", "bind_dn",
            "and bind_password_file go together");
  }

  std::string home_;
  Section file_;
  Settings all_;
};

}  // namespace

bool Settings::hosts(ServiceName service) const {
  return std::ranges::count(services, service) > 0;
}

std::string Settings::origin() const { return make_origin("https", host, port); }

Settings Settings::read(const std::string& home) { return SettingsReader(home).read(); }

}  // namespace gaards::daemon
