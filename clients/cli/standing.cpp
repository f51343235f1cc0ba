#include "clients/cli/standing.hpp"

#include <algorithm>
#include <span>

#include "clients/dorian/client.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"

namespace gaards::cli {

InactiveStates inactive_states(FunctionRef<std::vector<InactiveIdentity>()> ask) {
  InactiveStates states;
  for (const auto& [identity, state] :
       unless_missing(ask).value_or(std::vector<InactiveIdentity>()))
    states[identity.str()] = state;
  return states;
}

Row with_state(Row row, const InactiveStates& states, const std::string& subject) {
  const auto found = states.find(subject);
  if (!states.empty())
    row.push_back(
        {"state", found == states.end() ? command::Value() : command::Value(found->second)});
  return row;
}

InactiveStates inactive_among(const Session& session, const std::vector<std::string>& subjects) {
  std::vector<GridIdentity> identities;
  for (const auto& subject : subjects) {
    if (subject.starts_with('/')) identities.emplace_back(subject);
  }
  InactiveStates states;
  const auto security = session.as_available();
  if (!security.credential) return states;
  dorian::Client dorian(Url::parse_service(session.url()).origin, security);
  for (std::span rest(identities); !rest.empty();) {
    const auto part = rest.first(std::min(rest.size(), dorian::most_identities_asked));
    states.merge(inactive_states([&] { return dorian.find_inactive({part.begin(), part.end()}); }));
    rest = rest.subspan(part.size());
  }
  return states;
}

void print_with_states(const Session& session, std::vector<Row> rows, std::string_view column) {
  std::vector<std::string> subjects(rows.size());
  std::ranges::transform(rows, subjects.begin(), [&](const Row& row) {
    return std::ranges::find(row, column, &command::Field::name)->value.text();
  });
  const auto states = inactive_among(session, subjects);
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = with_state(std::move(rows[i]), states, subjects[i]);
  session.out.rows(rows);
}

void warn_of_unadministered_services(const Session& session) {
  try {
    const auto services =
        dorian::Client(session.url(), session.identified()).services_without_administrator();
    if (!services.empty())
      command::warn(
          fmt::format("Nobody is left to administer: {}. Reinstate her, or use gaardsd recover.",
                      join(services, ", ")));
  } catch (const Fault&) {
    return;  // She has suspended herself, or the server cannot tell.
  }
}

void report_revoked(const Session& session, const std::string& done,
                    const dorian::RevokedCredentials& revoked) {
  const auto hosts = revoked.hosts.empty()
                         ? ""
                         : fmt::format(" Her hosts stay, so check that she asked for each: {}.",
                                       join(revoked.hosts, ", "));
  session.out.done(
      fmt::format("{}Her certificates ({}), sessions, delegations and grants are ended.{}", done,
                  revoked.certificates, hosts),
      {{"certificates", revoked.certificates}, {"hosts", revoked.hosts}});
}

std::string advice_after_new_password(const std::string& user_id) {
  return fmt::format(
      "Her certificates and delegations stay valid. If the former password was stolen, end them "
      "with the option --revoke-all: gaards user update {} --revoke-all",
      user_id);
}

void warn_of_spellings(const Arguments& given) {
  for (const auto& [name, values] : given.given) {
    for (const auto& value : values) {
      if (!value.starts_with('/') || name == "--server-identity") continue;
      if (const auto usual = x509::usual_spelling(value); usual != value)
        command::warn(fmt::format(
            "A caller with the name {} is known here as {}. Some rules match only that spelling.",
            quote(value), quote(usual)));
    }
  }
}

}  // namespace gaards::cli
