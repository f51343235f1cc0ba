#include "clients/cli/standing.hpp"

#include <algorithm>
#include <span>

#include "clients/cli/names.hpp"
#include "clients/dorian/client.hpp"
#include "gsi/base/text.hpp"
#include "model/people/naming.hpp"

namespace gaards::cli {

InactiveStates inactive_states(FunctionRef<std::vector<InactiveIdentity>()> ask) {
  InactiveStates states;
  for (const auto& [identity, state] :
       unless_missing(ask).value_or(std::vector<InactiveIdentity>()))
    states[identity.str()] = state;
  return states;
}

Descriptions::Descriptions(const Session& session, const std::vector<std::string>& subjects,
                           InactiveStates states)
    : states_(std::move(states)), is_for_program_(session.out.is_json()) {
  std::vector<std::string> identities;
  std::ranges::copy_if(subjects, std::back_inserter(identities),
                       [](const std::string& each) { return each.starts_with('/'); });
  const auto matches = look_up(session, identities, false);
  for (std::size_t i = 0; i < matches.size(); ++i) {
    if (!matches[i].people.empty() && !matches[i].people.front().name.empty())
      people_[identities[i]] = matches[i].people.front();
  }
}

Row Descriptions::add_to(Row row, const std::string& subject) const {
  using command::Value;
  const auto state = states_.find(subject);
  const auto found = people_.find(subject);
  const auto* person = found == people_.end() ? nullptr : &found->second;
  if (!people_.empty())
    row.insert(row.end(), {{"name", person == nullptr ? Value() : Value(person->name)},
                           {"email", person == nullptr ? Value() : Value(person->address)}});
  if (people_.empty() && states_.empty()) return row;
  // Programs take any state for a mark, so they get none for someone who is active.
  const bool is_said = person != nullptr && (person->state || !is_for_program_);
  row.push_back({"state", state != states_.end() ? Value(state->second)
                          : is_said              ? Value(people::state_of(*person))
                                                 : Value()});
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
  dorian::Client dorian(session.origin(), security);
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
  const Descriptions described(session, subjects, inactive_among(session, subjects));
  for (std::size_t i = 0; i < rows.size(); ++i)
    rows[i] = described.add_to(std::move(rows[i]), subjects[i]);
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
