#include "services/authn/ldap.hpp"

#include <ldap.h>

#include <array>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"

namespace gaards::authn {
namespace {

struct LdapDeleter {
  void operator()(LDAP* p) const { ldap_unbind_ext_s(p, nullptr, nullptr); }
  void operator()(LDAPMessage* p) const { ldap_msgfree(p); }
  void operator()(berval** p) const { ldap_value_free_len(p); }
  void operator()(char* p) const { ldap_memfree(p); }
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

/// One connection, under TLS.
class LdapSession {
 public:
  explicit LdapSession(const LdapSettings& settings)
      : settings_(settings), timeout_{settings.timeout.count(), 0} {
    LDAP* opened = nullptr;
    check(ldap_initialize(&opened, settings.url.c_str()), "be addressed");
    ldap_.reset(opened);
    const int version = LDAP_VERSION3;
    set(LDAP_OPT_PROTOCOL_VERSION, &version);
    set(LDAP_OPT_REFERRALS, LDAP_OPT_OFF);
    set(LDAP_OPT_NETWORK_TIMEOUT, &timeout_);
    set(LDAP_OPT_TIMEOUT, &timeout_);
    // Without this the network timeout does not cover a TLS handshake.
    set(LDAP_OPT_CONNECT_ASYNC, LDAP_OPT_ON);
    if (!settings.url.starts_with("ldaps://"))
      check(ldap_start_tls_s(opened, nullptr, nullptr), "start TLS");
  }

  bool bind(const std::string& name, const Secret& password) {
    // LDAP takes a bind without a password for an anonymous one, and reports success.
    if (password.empty()) return false;
    auto credential = as_berval(password.reveal());
    const int code = ldap_sasl_bind_s(ldap_.get(), name.c_str(), LDAP_SASL_SIMPLE, &credential,
                                      nullptr, nullptr, nullptr);
    // Directories answer in all these ways for a wrong password or a disabled account.
    if (code == LDAP_INVALID_CREDENTIALS || code == LDAP_INAPPROPRIATE_AUTH ||
        code == LDAP_UNWILLING_TO_PERFORM || code == LDAP_CONSTRAINT_VIOLATION) {
      return false;
    }
    check(code, "check a password");
    return true;
  }

  std::optional<Directory::Entry> search(const std::string& name) {
    const auto filter = replace_all(settings_.filter, user_placeholder, escaped(name));
    auto named = settings_.attributes;
    std::array<char*, 5> wanted{named.user_id.data(), named.first_name.data(),
                                named.last_name.data(), named.email.data(), nullptr};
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
        {first_value(entry, named.user_id), first_value(entry, named.first_name),
         first_value(entry, named.last_name), first_value(entry, named.email)},
        found.get()};
  }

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

  void set(int option, const void* value) const {
    check(ldap_set_option(ldap_.get(), option, value), "be set up");
  }

  void check(int code, std::string_view step) const {
    if (code == LDAP_SUCCESS) return;
    const bool may_be_tls = code == LDAP_SERVER_DOWN || code == LDAP_CONNECT_ERROR;
    throw Error("the directory {} cannot {}: {}{}", settings_.url, step, ldap_err2string(code),
                may_be_tls ? "; it is down, or its certificate is not trusted" : "");
  }

  const LdapSettings& settings_;
  timeval timeout_;
  LdapOwned<LDAP> ldap_;
};

class LdapDirectory final : public Directory {
 public:
  explicit LdapDirectory(LdapSettings settings) : settings_(std::move(settings)) {
    set_up_tls(settings_.ca_file);
  }

  std::optional<Entry> find(const std::string& name) const override {
    if (is_blank(name)) return std::nullopt;
    LdapSession session(settings_);
    if (!settings_.bind_dn.empty() && !session.bind(settings_.bind_dn, settings_.bind_password)) {
      throw Error("the directory {} refuses the password of {}", settings_.url, settings_.bind_dn);
    }
    return session.search(name);
  }

  bool verify(const Entry& entry, const Secret& password) const override {
    return LdapSession(settings_).bind(entry.handle, password);
  }

 private:
  LdapSettings settings_;
};

}  // namespace

std::unique_ptr<Directory> open_ldap(LdapSettings settings) {
  return std::make_unique<LdapDirectory>(std::move(settings));
}

}  // namespace gaards::authn
