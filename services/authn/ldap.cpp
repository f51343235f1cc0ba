#include "services/authn/ldap.hpp"

#include <ldap.h>

#include <fcntl.h>
#include <openldap.h>
#include <unistd.h>
#include <array>
#include <atomic>
#include <deque>
#include <span>

#include "clients/transfer.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "services/authn/account_state.hpp"
#include "services/platform/bulkhead.hpp"
#include "services/platform/log.hpp"

namespace gaards::authn {
namespace {

struct LdapDeleter {
  void operator()(LDAP* p) const { ldap_unbind_ext_s(p, nullptr, nullptr); }
  void operator()(LDAPMessage* p) const { ldap_msgfree(p); }
  void operator()(berval** p) const { ldap_value_free_len(p); }
  void operator()(char* p) const { ldap_memfree(p); }
  void operator()(LDAPControl* p) const { ldap_control_free(p); }
  void operator()(LDAPControl** p) const { ldap_controls_free(p); }
  void operator()(LDAPRDN* p) const { ldap_dnfree(p); }
  void operator()(LDAPURLDesc* p) const { ldap_free_urldesc(p); }
};

template <class T>
using LdapOwned = std::unique_ptr<T, LdapDeleter>;

berval as_berval(const std::string& text) { return {text.size(), const_cast<char*>(text.data())}; }

/// For the whole process, and once: libldap leaks 8 KB whenever it is given a cipher suite.
void set_up_tls(const std::string& ca_file) {
  const int demand = LDAP_OPT_X_TLS_DEMAND;
  const int as_client = 0;
  const std::pair<int, const void*> options[] = {
      {LDAP_OPT_X_TLS_REQUIRE_CERT, &demand},
      {LDAP_OPT_X_TLS_CACERTFILE, ca_file.c_str()},
      {LDAP_OPT_X_TLS_CACERTDIR, nullptr},
      {LDAP_OPT_X_TLS_CIPHER_SUITE, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
      {LDAP_OPT_X_TLS_NEWCTX, &as_client}};
  for (const auto& [option, value] : options) {
    if (ldap_set_option(nullptr, option, value) != LDAP_OPT_SUCCESS)
      throw Error("LDAP cannot be set up; check that {} holds CA certificates in PEM", ca_file);
  }
}

struct LdapServer {
  explicit LdapServer(const std::string& address)
      : url(address), bulkhead("the directory " + address) {
    LDAPURLDesc* parts = nullptr;
    const bool is_known = url.starts_with("ldaps://") || url.starts_with("ldap://");
    if (!is_known || ldap_url_parse(url.c_str(), &parts) != LDAP_URL_SUCCESS)
      throw Error("must start with ldaps:// or ldap://, which {} does not, and name a host",
                  quote(url));
    const LdapOwned<LDAPURLDesc> owner(parts);
    if (parts->lud_host != nullptr && *parts->lud_host != '\0') host = parts->lud_host;
    port = parts->lud_port;
  }

  std::string url;
  std::string host = "localhost";
  int port = 0;
  Bulkhead bulkhead;
};

/// One connection to one server, under TLS. libcurl connects, since libldap either cannot be
/// interrupted at that or tries only the first of a name's addresses.
class LdapSession {
 public:
  LdapSession(const LdapSettings& settings, const LdapServer& server)
      : settings_(settings),
        url_(server.url),
        timeout_{settings.timeout.count(), 0},
        transfer_(0, settings.timeout),
        socket_(in_context("the directory " + url_,
                           [&] { return transfer_.connect(server.host, server.port); })),
        abortable_(socket_) {
    LDAP* opened = nullptr;
    check(ldap_init_fd(fcntl(socket_, F_DUPFD_CLOEXEC, 0), LDAP_PROTO_TCP, url_.c_str(), &opened),
          "be addressed");
    ldap_.reset(opened);

    const int version = LDAP_VERSION3;
    set(LDAP_OPT_PROTOCOL_VERSION, &version);
    set(LDAP_OPT_REFERRALS, LDAP_OPT_OFF);
    set(LDAP_OPT_NETWORK_TIMEOUT, &timeout_);
    set(LDAP_OPT_TIMEOUT, &timeout_);
    // Without this the network timeout does not cover a TLS handshake.
    set(LDAP_OPT_CONNECT_ASYNC, LDAP_OPT_ON);
    check(url_.starts_with("ldaps://") ? ldap_install_tls(opened)
                                       : ldap_start_tls_s(opened, nullptr, nullptr),
          "start TLS");
  }

  bool bind(const std::string& name, const Secret& password) {
    // LDAP takes a bind without a password for an anonymous one, and reports success.
    if (password.empty()) return false;
    auto credential = as_berval(password.reveal());
    LDAPControl* policy = nullptr;
    check(ldap_create_passwordpolicy_control(ldap_.get(), &policy), "be set up");
    const LdapOwned<LDAPControl> owner(policy);
    std::array<LDAPControl*, 2> asked{policy, nullptr};
    int id = 0;
    check(ldap_sasl_bind(ldap_.get(), name.c_str(), LDAP_SASL_SIMPLE, &credential, asked.data(),
                         nullptr, &id),
          "check a password");
    LDAPMessage* received = nullptr;
    const int kind = ldap_result(ldap_.get(), id, LDAP_MSG_ALL, &timeout_, &received);
    if (kind <= 0) check(kind == 0 ? LDAP_TIMEOUT : LDAP_SERVER_DOWN, "check a password");
    int code = LDAP_OTHER;
    LDAPControl** given = nullptr;
    check(ldap_parse_result(ldap_.get(), received, &code, nullptr, nullptr, nullptr, &given, 1),
          "check a password");
    const LdapOwned<LDAPControl*> controls(given);
    // Directories answer in all these ways for a wrong password or a disabled account.
    if (code == LDAP_INVALID_CREDENTIALS || code == LDAP_INAPPROPRIATE_AUTH ||
        code == LDAP_UNWILLING_TO_PERFORM || code == LDAP_CONSTRAINT_VIOLATION) {
      return false;
    }
    check(code, "check a password");
    // After a reset the bind succeeds, and is good only for changing the password.
    auto objection = PP_noError;
    if (auto* verdict = ldap_control_find(LDAP_CONTROL_PASSWORDPOLICYRESPONSE, given, nullptr))
      ldap_parse_passwordpolicy_control(ldap_.get(), verdict, nullptr, nullptr, &objection);
    if (objection == PP_noError) return true;
    log::write(log::Level::info, "the directory bars {}: {}", quote(name),
               ldap_passwordpolicy_err2txt(objection));
    return false;
  }

  std::optional<Directory::Entry> search(const std::string& name) {
    const auto filter = replace_all(settings_.filter, user_placeholder, escaped(name));
    const auto& named = settings_.attributes;
    auto attributes = account_state_attributes();
    attributes.insert(attributes.end(),
                      {named.user_id, named.first_name, named.last_name, named.email});
    std::vector<char*> wanted(attributes.size() + 1);
    std::ranges::transform(attributes, wanted.begin(),
                           [](std::string& each) { return each.data(); });
    LDAPMessage* received = nullptr;
    const int code =
        ldap_search_ext_s(ldap_.get(), settings_.base.c_str(), LDAP_SCOPE_SUBTREE, filter.c_str(),
                          wanted.data(), 0, nullptr, nullptr, &timeout_, 2, &received);
    const LdapOwned<LDAPMessage> result(received);
    if (code != LDAP_SIZELIMIT_EXCEEDED) check(code, "be searched");
    if (code == LDAP_SIZELIMIT_EXCEEDED || ldap_count_entries(ldap_.get(), received) != 1)
      return std::nullopt;
    auto* entry = ldap_first_entry(ldap_.get(), received);
    const LdapOwned<char> found(ldap_get_dn(ldap_.get(), entry));
    if (!found) return std::nullopt;
    return Directory::Entry{
        {user_id_in(entry, found.get()), first_value(entry, named.first_name),
         first_value(entry, named.last_name), first_value(entry, named.email)},
        found.get(),
        barring_attribute([&](const std::string& each) { return first_value(entry, each); },
                          system_clock().now())};
  }

  const std::string& url() const { return url_; }

 private:
  static std::string escaped(const std::string& text) {
    auto plain = as_berval(text);
    berval safe{};
    if (ldap_bv2escaped_filter_value(&plain, &safe) != 0) throw std::bad_alloc();
    const LdapOwned<char> owner(safe.bv_val);
    return safe.bv_len == 0 ? "" : std::string(safe.bv_val, safe.bv_len);
  }

  std::string first_value(LDAPMessage* entry, const std::string& attribute) const {
    const LdapOwned<berval*> values(ldap_get_values_len(ldap_.get(), entry, attribute.c_str()));
    return values && *values != nullptr ? std::string((*values)->bv_val, (*values)->bv_len) : "";
  }

  /// Values have no order. Of several, it is the one that names the entry, or else there is none.
  std::string user_id_in(LDAPMessage* entry, const char* name) const {
    const LdapOwned<berval*> values(
        ldap_get_values_len(ldap_.get(), entry, settings_.attributes.user_id.c_str()));
    const int count = ldap_count_values_len(values.get());
    LDAPDN parts = nullptr;
    if (count > 1 && ldap_str2dn(name, &parts, LDAP_DN_FORMAT_LDAPV3) != LDAP_SUCCESS) return "";
    const LdapOwned<LDAPRDN> owner(parts);
    const auto text_of = [](const berval& value) {
      return std::string(value.bv_val, value.bv_len);
    };
    for (const auto* value : std::span(values.get(), count)) {
      if (count == 1 ||
          (parts != nullptr && fold(text_of(*value)) == fold(text_of((**parts)->la_value))))
        return text_of(*value);
    }
    return "";
  }

  void set(int option, const void* value) const {
    check(ldap_set_option(ldap_.get(), option, value), "be set up");
  }

  void check(int code, std::string_view step) const {
    if (code == LDAP_SUCCESS) return;
    const bool may_be_tls = code == LDAP_SERVER_DOWN || code == LDAP_CONNECT_ERROR;
    throw Error("the directory {} cannot {}: {}{}", url_, step, ldap_err2string(code),
                may_be_tls ? "; it is down, or its certificate is not trusted" : "");
  }

  const LdapSettings& settings_;
  const std::string& url_;
  timeval timeout_;
  Transfer transfer_;
  int socket_;
  AbortableSocket abortable_;
  LdapOwned<LDAP> ldap_;
};

class LdapDirectory final : public Directory {
 public:
  explicit LdapDirectory(LdapSettings settings) : settings_(std::move(settings)) {
    set_up_tls(settings_.ca_file);
    for (const auto& address : ldap_addresses(settings_.url)) servers_.emplace_back(address);
  }

  std::optional<Entry> find(const std::string& name) const override {
    if (is_blank(name)) return std::nullopt;
    return ask([&](LdapSession& session) {
      if (!settings_.bind_dn.empty() && !session.bind(settings_.bind_dn, settings_.bind_password))
        throw Error("the directory {} refuses the password of {}", session.url(),
                    settings_.bind_dn);
      return session.search(name);
    });
  }

  bool verify(const Entry& entry, const Secret& password) const override {
    return ask([&](LdapSession& session) { return session.bind(entry.handle, password); });
  }

 private:
  template <class Question>
  std::invoke_result_t<Question, LdapSession&> ask(const Question& question) const {
    std::vector<std::string> failures;
    for (const std::size_t first = preferred_; failures.size() < servers_.size();) {
      const auto index = (first + failures.size()) % servers_.size();
      auto& server = servers_[index];
      try {
        auto answer = server.bulkhead.run([&] {
          LdapSession session(settings_, server);
          return question(session);
        });
        if (!failures.empty() && preferred_.exchange(index) != index)
          log::write(log::Level::warning, "{}; {} is asked instead", join(failures, "; "),
                     server.url);
        return answer;
      } catch (const Error& error) {
        failures.emplace_back(error.what());
      }
    }
    throw Error("{}", join(failures, "; "));
  }

  LdapSettings settings_;
  mutable std::deque<LdapServer> servers_;
  mutable std::atomic<std::size_t> preferred_ = 0;
};

}  // namespace

std::vector<std::string> ldap_addresses(const std::string& urls) {
  // A comma may also be part of a name after the host.
  auto text = replace_all(replace_all(urls, ",ldap", " ldap"), ", ", " ");
  std::ranges::replace_if(
      text, [](char c) { return c == '\t' || c == '\n'; }, ' ');
  std::vector<std::string> addresses;
  for (const auto word : split(text, ' ')) {
    if (!word.empty()) addresses.push_back(LdapServer(std::string(word)).url);
  }
  if (addresses.empty()) throw Error("must start with ldaps:// or ldap://");
  return addresses;
}

std::unique_ptr<Directory> open_ldap(LdapSettings settings) {
  return std::make_unique<LdapDirectory>(std::move(settings));
}

}  // namespace gaards::authn
