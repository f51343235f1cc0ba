#include "services/access/decider.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "services/access/names.hpp"

namespace gaards::access {
namespace {

std::string administration_of(const std::string& resource) {
  return fmt::format("{}/{}", own_type, resource);
}

void check_call(const std::vector<Question>& questions, const Asker& asker) {
  if (questions.size() > most_questions)
    throw Error("it may hold at most {} questions", most_questions);
  if (asker.identity && asker.token) throw Error("give an identity or a token, and not both");
  if (asker.identity) check_grid_identity(asker.identity->str());
  for (const auto& [resource, operation] : questions) {
    check_resource(resource);
    check_word("an operation", operation);
  }
}

std::optional<x509::Certificate> certificate_of(const Asker& asker) {
  if (!asker.certificate) return std::nullopt;
  auto certificate = x509::Certificate::parse(*asker.certificate);
  if (certificate.subject().identity() != asker.identity)
    throw Error("its subject must be the identity that is given with it");
  return certificate;
}

bool is_among(Audited which, const Decision& decision) {
  return which == Audited::all || (which == Audited::denials && !decision.allowed);
}

}  // namespace

std::vector<Decision> Decider::decide_for(
    const GridIdentity& identity, const std::vector<Question>& questions, Audited explained,
    const std::optional<x509::Certificate>& certificate) const {
  if (const auto objection = parts.objection_to(identity))
    return std::vector(questions.size(), Decision{false, {*objection}});
  const auto facts = parts.store.read([&](const store::Reader& reader) {
    std::vector<Facts> gathered;
    gathered.reserve(questions.size());
    for (const auto& each : questions)
      gathered.push_back(Facts::gather(reader, each.resource, identity));
    return gathered;
  });
  Person person(identity, certificate, parts.sources);
  std::vector<Decision> decisions;
  decisions.reserve(questions.size());
  for (std::size_t i = 0; i < questions.size(); ++i) {
    auto& decision = decisions.emplace_back(access::decide(facts[i], person, questions[i], false));
    if (is_among(explained, decision))
      decision = access::decide(facts[i], person, questions[i], true);
  }
  return decisions;
}

std::vector<Decision> Decider::decide(const Caller& caller, const std::vector<Question>& questions,
                                      const Asker& asker, bool explain) const {
  or_fault(faults::invalid_request, "The question is refused",
           [&] { check_call(questions, asker); });
  if (caller.is_anonymous() && (!asker.token || explain))
    throw Fault(faults::permission_denied,
                "This needs a grid credential, or else a session's token.");
  auto identity = asker.identity.value_or(caller.identity);
  if (explain || identity != caller.identity) require_may_ask(caller, questions);
  const auto certificate = or_fault(faults::invalid_request, "The certificate is refused",
                                    [&] { return certificate_of(asker); });
  std::vector<Decision> decisions;
  try {
    if (asker.token) identity = parts.holder_of(caller, *asker.token);
  } catch (const Error& error) {
    // Not audited: anyone can make these up.
    return std::vector(questions.size(),
                       Decision{false, std::vector<std::string>(explain ? 1 : 0, error.what())});
  }
  decisions =
      decide_for(identity, questions, explain ? Audited::all : parts.settings.audit, certificate);
  record(caller, identity.str(), questions, decisions);
  for (auto& decision : decisions) {
    if (!explain) decision.reasons.clear();
  }
  return decisions;
}

void Decider::require_may_ask(const Caller& caller, const std::vector<Question>& questions) const {
  std::vector<Question> own;
  own.reserve(questions.size());
  for (const auto& each : questions) own.push_back({administration_of(each.resource), may::ask});
  const auto decisions = decide_for(caller.identity, own);
  for (std::size_t i = 0; i < own.size(); ++i) {
    if (!decisions[i].allowed) refuse(caller, questions[i].resource, may::ask);
  }
}

bool Decider::may_administer(const Caller& caller, const std::string& resource,
                             const std::string& way) const {
  std::vector<Question> ways{{administration_of(resource), way}};
  if (way == may::grant || way == may::list) ways.push_back({resource, may::grant});
  return !caller.is_anonymous() &&
         std::ranges::any_of(decide_for(caller.identity, ways), &Decision::allowed);
}

void Decider::require(const Caller& caller, const std::string& resource,
                      const std::string& way) const {
  or_fault(faults::invalid_request, "The request is refused", [&] { check_resource(resource); });
  if (!may_administer(caller, resource, way)) refuse(caller, resource, way);
}

void Decider::refuse(const Caller& caller, const std::string& resource,
                     const std::string& way) const {
  const Fault fault(faults::permission_denied, at_field("resource"),
                    "You need the right to {} on {}.", way, quote(administration_of(resource)));
  trail.record({"AdministrationDenied", resource, caller.label(), fault.what()});
  throw Fault(fault);
}

void Decider::record(const Caller& caller, const std::string& about,
                     const std::vector<Question>& questions,
                     const std::vector<Decision>& decisions) const {
  const auto is_audited = [&](const Decision& each) {
    return is_among(parts.settings.audit, each);
  };
  if (std::ranges::none_of(decisions, is_audited)) return;
  parts.store.write([&](store::Transaction& txn) {
    for (std::size_t i = 0; i < questions.size(); ++i) {
      if (!is_audited(decisions[i])) continue;
      trail.record(txn, {decisions[i].allowed ? "AccessAllowed" : "AccessDenied",
                         questions[i].resource, caller.label(),
                         fmt::format("{} by {}. {}", questions[i].operation, about,
                                     join(decisions[i].reasons, " "))});
    }
  });
}

}  // namespace gaards::access
