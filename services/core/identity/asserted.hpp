#pragma once

#include "gsi/saml/claims.hpp"
#include "services/core/identity/records.hpp"

namespace gaards::identity {

/// What an institution says of a login, besides who she is.
struct Asserted {
  /// Under its saml::usual_name.
  struct Attribute {
    std::string name;
    std::vector<std::string> values;

    static void fields(auto& archive, auto& r) { archive(r.name, r.values); }
  };

  struct Identifier {
    std::string kind;
    std::string value;  ///< In lower case, if its kind ignores case.

    bool operator==(const Identifier&) const = default;
    static void fields(auto& archive, auto& r) { archive(r.kind, r.value); }
  };

  /// Where the provider's entry names no attribute for the user id: all that it gave, best first.
  std::vector<Identifier> identifiers;
  bool id_ignores_case = false;
  std::vector<Attribute> attributes;  ///< Without the values that are outside its scopes.
  std::optional<Time> session_end;
  bool has_mfa = false;
  bool is_address_unproven = false;

  static void fields(auto& archive, auto& r) {
    archive(r.identifiers, r.id_ignores_case, r.attributes, r.session_end, r.has_mfa,
            r.is_address_unproven);
  }
};

/// Throws an Error unless what a provider says of a person is fit to be kept. All but her id may be
/// empty.
void check_person(const saml::Person& person);

/// Leaves out the names and the address that are not fit to be kept.
void drop_unfit_details(saml::Person& person);

/// Reads verified claims as the provider's entry says. Throws an Error if they name nobody.
std::pair<saml::Person, Asserted> read_person(const saml::Claims& claims, const IdpRecord& idp,
                                              const saml::Entity& entity);

/// The user id of her account, or the one to make it under. So that she stays the same person when
/// her provider sends other identifiers, it notes those. Throws PermissionDeniedFault.
std::string settle_user_id(store::Transaction& txn, std::int64_t idp_id, const std::string& given,
                           const Asserted& asserted);

}  // namespace gaards::identity
