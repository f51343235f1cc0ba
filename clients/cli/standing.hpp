#pragma once

#include <map>

#include "clients/cli/session.hpp"
#include "model/dorian/types.hpp"
#include "model/people/types.hpp"

// What commands say about people who cannot act, and about what they still hold. A server that
// cannot tell, such as an original caGrid's, leaves them with nothing to say.
namespace gaards::cli {

using InactiveStates = std::map<std::string, InactiveState>;

/// Empty if the server does not host the operation that `ask` calls.
InactiveStates inactive_states(FunctionRef<std::vector<InactiveIdentity>()> ask);

/// What a list can say about its subjects.
class Descriptions {
 public:
  /// It asks for their names, where the caller may know those.
  Descriptions(const Session& session, const std::vector<std::string>& subjects,
               InactiveStates states);

  /// The row with the columns name, email and state, as far as any subject has them.
  Row add_to(Row row, const std::string& subject) const;

 private:
  InactiveStates states_;
  bool is_for_program_;
  std::map<std::string, people::Person> people_;
};

/// Prints rows in that way, by the identity that each has under `column`.
void print_with_states(const Session& session, std::vector<Row> rows, std::string_view column);
/// Of the subjects that are identities.
InactiveStates inactive_among(const Session& session, const std::vector<std::string>& subjects);

/// After a suspension: warns if a service is left without an administrator.
void warn_of_unadministered_services(const Session& session);

void report_revoked(const Session& session, const std::string& done,
                    const dorian::RevokedCredentials& revoked);

/// What to say after an administrator has set someone's password.
std::string advice_after_new_password(const std::string& user_id);

/// Warns of each argument that is an identity in another spelling than callers have here.
void warn_of_spellings(const Arguments& given);

}  // namespace gaards::cli
