#include "services/platform/store/connection_options.hpp"

#include <libpq-fe.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <memory>

#include "gsi/base/error.hpp"
#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::store {
namespace {

using OptionList = std::unique_ptr<PQconninfoOption, void (*)(PQconninfoOption*)>;

constexpr const char* not_given = "not given";

/// libpq shows its built-in default like a value that was given. A variable of the environment
/// ranks just above that default, and so can stand for "not given".
class DefaultMask {
 public:
  // NOLINTBEGIN(concurrency-mt-unsafe): see ConnectionOptions.
  explicit DefaultMask(const char* variable)
      : variable_(environment(variable) ? nullptr : variable) {
    if (variable_ != nullptr) setenv(variable_, not_given, 1);
  }
  DefaultMask(const DefaultMask&) = delete;
  DefaultMask& operator=(const DefaultMask&) = delete;
  ~DefaultMask() {
    if (variable_ != nullptr) unsetenv(variable_);
  }
  // NOLINTEND(concurrency-mt-unsafe)

 private:
  const char* variable_;
};

/// What libpq makes of the string, its service file and the environment, without the password.
std::map<std::string, std::string> given_options(const Secret& connection) {
  const DefaultMask tls("PGSSLMODE");
  const DefaultMask target("PGTARGETSESSIONATTRS");
  // The last value is invalid, so that libpq gathers the options and connects nowhere.
  const char* keys[] = {"dbname", "channel_binding", nullptr};
  const char* values[] = {connection.reveal().c_str(), not_given, nullptr};
  const std::unique_ptr<PGconn, void (*)(PGconn*)> probe(PQconnectStartParams(keys, values, 1),
                                                         PQfinish);
  const OptionList options(PQconninfo(probe.get()), PQconninfoFree);
  if (!options) throw std::bad_alloc();
  std::map<std::string, std::string> given;
  for (const auto* option = options.get(); option->keyword != nullptr; ++option) {
    const std::string_view value = option->val == nullptr ? "" : option->val;
    if (!value.empty() && value != not_given && *option->dispchar != '*')
      given[option->keyword] = value;
  }
  return given;
}

}  // namespace

ConnectionOptions::ConnectionOptions(Secret connection) : connection_(std::move(connection)) {
  // libpq's own message would quote the string, which may hold a password.
  if (connection_.empty() ||
      !OptionList(PQconninfoParse(connection_.reveal().c_str(), nullptr), PQconninfoFree))
    throw Error("it is not a connection string such as: host=db.example.org dbname=gaards");
  auto given = given_options(connection_);
  const auto hosts = given["host"] + "," + given["hostaddr"];
  const bool is_here = std::ranges::all_of(split(hosts, ','), [](std::string_view host) {
    return host.empty() || host.starts_with('/') || host.starts_with('@') || is_loopback(host);
  });
  defaults_ = {{"connect_timeout", "5"},
               {"tcp_user_timeout", "10000"},
               {"keepalives_idle", "5"},
               {"application_name", "gaardsd"},
               {"sslmode", is_here ? "prefer" : "verify-full"},
               {"target_session_attrs", std::ranges::count(hosts, ',') > 1 ? "read-write" : "any"}};
  std::erase_if(defaults_, [&](const auto& option) { return given.contains(option.first); });
}

std::vector<const char*> ConnectionOptions::keys() const {
  std::vector<const char*> all(defaults_.size());
  std::ranges::transform(defaults_, all.begin(), [](const auto& option) { return option.first; });
  all.insert(all.end(), {"dbname", nullptr});
  return all;
}

std::vector<const char*> ConnectionOptions::values() const {
  std::vector<const char*> all(defaults_.size());
  std::ranges::transform(defaults_, all.begin(), [](const auto& option) { return option.second; });
  all.insert(all.end(), {connection_.reveal().c_str(), nullptr});
  return all;
}

}  // namespace gaards::store
