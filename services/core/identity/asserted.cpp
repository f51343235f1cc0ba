#include "services/core/identity/asserted.hpp"

#include "gsi/saml/vocabulary.hpp"
#include "model/dorian/faults.hpp"
#include "services/core/identity/naming.hpp"

namespace gaards::identity {
namespace tables {

constexpr Table<std::string> user_of("identity/identifier/");  // IdP id, kind, value
constexpr Table<std::vector<Asserted::Identifier>> identifiers_of(
    "identity/identifiers-of/");  // IdP id, user id

}  // namespace tables

namespace {

using Values = std::vector<std::string>;

/// Best first. Those after the persistent ones may pass to another person.
constexpr std::string_view identifier_kinds[] = {"subject-id",
                                                 "pairwise-id",
                                                 "eduPersonUniqueId",
                                                 "eduPersonTargetedID",
                                                 "objectidentifier",
                                                 "eduPersonPrincipalName",
                                                 "uid",
                                                 "NameID"};

bool is_usual(const saml::AttributeName& name) { return name.name == federation::usual_attribute; }

bool ignores_case(std::string_view name) {
  const auto* known = saml::known_attribute(name);
  return known != nullptr && known->ignores_case;
}

bool is_fit(FunctionRef<void()> check) {
  try {
    check();
    return true;
  } catch (const Error&) {
    return false;
  }
}

class PersonReader {
 public:
  PersonReader(const saml::Claims& claims, const IdpRecord& idp, const saml::Entity& entity)
      : claims_(claims), idp_(idp), entity_(entity) {}

  std::pair<saml::Person, Asserted> read() const {
    const auto& named = idp_.attributes;
    Asserted asserted{.attributes = attributes_in_scope(),
                      .session_end = claims_.session_end,
                      .has_mfa = claims_.has_mfa};
    saml::Person person{is_usual(named.user_id) ? usual_id(asserted) : named_id(asserted),
                        detail(named.first_name, "givenName"), detail(named.last_name, "sn"),
                        detail(named.email, "mail")};
    if (person.first_name.empty() && person.last_name.empty()) {
      if (!is_usual(named.last_name) && !is_usual(named.first_name))
        throw lack_of(named.first_name);
      person.last_name = detail(named.last_name, "displayName");
      if (person.last_name.empty()) person.last_name = detail(named.last_name, "cn");
    }
    if (is_usual(named.email)) {
      if (person.email.empty() && claims_.subject_format.ends_with(":emailAddress"))
        person.email = trim(claims_.subject);
      drop_unfit_details(person);
    } else if (person.email.empty()) {
      throw lack_of(named.email);
    }
    check_person(person);
    // Any of a federation's thousands could claim anyone's address.
    asserted.is_address_unproven = is_federated() && !entity_.owns_scope_of(person.email);
    return {std::move(person), std::move(asserted)};
  }

 private:
  static Error lack_of(const saml::AttributeName& name) {
    return Error("it lacks the attribute {} in {}", quote(name.name), quote(name.space));
  }

  bool is_federated() const { return !idp_.connection.federation.empty(); }

  bool is_in_scope(std::string_view name, std::string_view value) const {
    const auto* known = saml::known_attribute(name);
    return known == nullptr || !known->is_scoped || (!entity_.has_scopes() && !is_federated()) ||
           entity_.owns_scope_of(trim(value));
  }

  std::vector<Asserted::Attribute> attributes_in_scope() const {
    std::vector<Asserted::Attribute> kept;
    for (const auto& [name, values] : claims_.attributes) {
      auto& attribute =
          kept.emplace_back(Asserted::Attribute{std::string(saml::usual_name(name.name))});
      for (const auto& value : values) {
        if (is_in_scope(name.name, value)) attribute.values.emplace_back(trim(value));
      }
    }
    return kept;
  }

  Values usual_values(std::string_view usual) const {
    Values found;
    for (const auto& [name, values] : claims_.attributes) {
      if (saml::usual_name(name.name) != usual) continue;
      for (const auto& value : values) {
        if (!is_blank(value)) found.emplace_back(trim(value));
      }
    }
    return found;
  }

  std::string detail(const saml::AttributeName& named, std::string_view usual) const {
    const auto values = is_usual(named) ? usual_values(usual) : claims_.values_of(named);
    return values.empty() ? "" : std::string(trim(values.front()));
  }

  /// Their order may change, and one of them may be another's too, so none can be chosen.
  std::string only_id(std::string_view name, const Values& values) const {
    const auto& first = values.front();
    for (const auto& other : values) {
      if (ignores_case(name) ? lower_ascii(other) != lower_ascii(first) : other != first)
        throw Error("it has several values for the user id {}, and must have one", quote(name));
    }
    if (!is_in_scope(name, first))
      throw Error("{} is outside the scopes of {}", quote(first), quote(idp_.name));
    check_foreign_user_id(first);
    return first;
  }

  std::string named_id(Asserted& asserted) const {
    const auto& name = idp_.attributes.user_id;
    const auto values = claims_.values_of(name);
    if (values.empty()) throw lack_of(name);
    asserted.id_ignores_case = ignores_case(name.name);
    return only_id(name.name, values);
  }

  Values values_of_kind(std::string_view kind) const {
    const std::string_view format = claims_.subject_format;
    const bool is_subject = kind == "eduPersonTargetedID"
                                ? format.ends_with(":persistent")
                                : kind == "NameID" && !format.ends_with(":persistent") &&
                                      !format.ends_with(":transient");
    if (is_subject && !is_blank(claims_.subject)) return {std::string(trim(claims_.subject))};
    return kind == "NameID" ? Values() : usual_values(kind);
  }

  std::string usual_id(Asserted& asserted) const {
    std::string best;
    for (const auto kind : identifier_kinds) {
      const auto values = values_of_kind(kind);
      // A uid or a plain NameID may be shared, or new each time, so it serves only for lack of
      // others.
      const bool is_last_resort = kind == "uid" || kind == "NameID";
      if (values.empty() ||
          (!best.empty() && (is_last_resort || !is_fit([&] { only_id(kind, values); }))))
        continue;
      const auto value = only_id(kind, values);
      if (best.empty()) best = value;
      asserted.identifiers.push_back(
          {std::string(kind), ignores_case(kind) ? lower_ascii(value) : value});
    }
    if (best.empty())
      throw Error(
          "it says nothing lasting of who you are; your institution must release "
          "subject-id, pairwise-id, a persistent NameID or eduPersonPrincipalName");
    return best;
  }

  const saml::Claims& claims_;
  const IdpRecord& idp_;
  const saml::Entity& entity_;
};

using Identifiers = std::vector<Asserted::Identifier>;

Identifiers noted_for(const store::Reader& reader, std::int64_t idp_id,
                      const std::string& user_id) {
  return tables::identifiers_of.find(reader, idp_id, fold(user_id)).value_or(Identifiers());
}

/// An identifier that has passed to another person comes with a better one that is not hers.
std::optional<std::string> known_user_id(const store::Reader& reader, std::int64_t idp_id,
                                         const Identifiers& given) {
  for (auto each = given.begin(); each != given.end(); ++each) {
    auto user_id = tables::user_of.find(reader, idp_id, each->kind, each->value);
    if (!user_id) continue;
    const auto hers = noted_for(reader, idp_id, *user_id);
    if (std::none_of(given.begin(), each, [&](const Asserted::Identifier& better) {
          return std::ranges::count(hers, better.kind, &Asserted::Identifier::kind) > 0;
        }))
      return user_id;
  }
  return std::nullopt;
}

void note_identifiers(store::Transaction& txn, std::int64_t idp_id, const std::string& user_id,
                      const Identifiers& given) {
  auto hers = noted_for(txn, idp_id, user_id);
  for (const auto& each : given) {
    if (tables::user_of.find(txn, idp_id, each.kind, each.value) == user_id) continue;
    for (const auto& former : hers) {
      if (former.kind == each.kind &&
          tables::user_of.find(txn, idp_id, former.kind, former.value) == user_id)
        tables::user_of.erase(txn, idp_id, former.kind, former.value);
    }
    std::erase_if(hers,
                  [&](const Asserted::Identifier& former) { return former.kind == each.kind; });
    hers.push_back(each);
    tables::user_of.put(txn, user_id, idp_id, each.kind, each.value);
    tables::identifiers_of.put(txn, hers, idp_id, fold(user_id));
  }
}

}  // namespace

void check_person(const saml::Person& person) {
  check_foreign_user_id(person.user_id);
  if (!person.first_name.empty()) check_text("first name", person.first_name);
  if (!person.last_name.empty()) check_text("last name", person.last_name);
  if (!person.email.empty()) check_email(person.email);
}

void drop_unfit_details(saml::Person& person) {
  for (auto* name : {&person.first_name, &person.last_name}) {
    if (!is_fit([&] { check_text("name", *name); })) name->clear();
  }
  if (!is_fit([&] { check_email(person.email); })) person.email.clear();
}

std::pair<saml::Person, Asserted> read_person(const saml::Claims& claims, const IdpRecord& idp,
                                              const saml::Entity& entity) {
  return PersonReader(claims, idp, entity).read();
}

std::string settle_user_id(store::Transaction& txn, std::int64_t idp_id, const std::string& given,
                           const Asserted& asserted) {
  const auto& identifiers = asserted.identifiers;
  auto user_id = known_user_id(txn, idp_id, identifiers);
  if (!user_id && !identifiers.empty() && !noted_for(txn, idp_id, given).empty())
    throw Fault(permission_denied, "The user id {} is another's at this provider.", quote(given));
  if (!user_id) {
    const bool is_caseless =
        identifiers.empty() ? asserted.id_ignores_case : ignores_case(identifiers.front().kind);
    const auto account =
        is_caseless ? tables::grid_accounts.find(txn, idp_id, fold(given)) : std::nullopt;
    user_id =
        account && lower_ascii(account->user_id) == lower_ascii(given) ? account->user_id : given;
  }
  note_identifiers(txn, idp_id, *user_id, identifiers);
  return *user_id;
}

}  // namespace gaards::identity
