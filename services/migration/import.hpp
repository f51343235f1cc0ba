#pragma once

#include "gsi/base/secret.hpp"
#include "services/migration/dump.hpp"
#include "services/migration/report.hpp"

namespace gaards {
namespace dorian {
class Dorian;
}
namespace gts {
struct Core;
}
namespace store {
class Store;
}
}  // namespace gaards

namespace gaards::migration {

/// Dumps of caGrid's databases, on their way into an installation that is being made. What cannot
/// be read stops it. What is read and cannot be kept is reported.
class Import {
 public:
  struct AuthorityKey {
    std::string passphrase_file;
    bool is_elsewhere = false;
  };

  Import(const std::vector<std::string>& files, AuthorityKey key);

  bool has_dorian() const { return dorian_.has_value(); }
  bool has_ids_in_identities();
  std::string own_provider_name();

  /// Dorian's CA, with its key in the clear unless that is elsewhere. Empty without Dorian.
  Secret authority_pem();

  /// Before the server gets its own certificate, so that the hosts keep their numbers.
  void reserve_numbers(store::Store& store);

  /// After Dorian is set up, and before Grid Grouper is.
  void carry_over(identity::Registry& dorian, const gts::Core& gts);

  const Report& report() const { return report_; }

 private:
  void adopt(const std::string& file, Database& database);

  AuthorityKey key_;
  std::optional<Database> dorian_;
  std::optional<Database> gts_;
  std::optional<Database> grouper_;
  Report report_;
};

}  // namespace gaards::migration
