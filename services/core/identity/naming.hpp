#pragma once

#include <array>
#include <string>

#include "gsi/x509/name.hpp"
#include "services/core/identity/records.hpp"
#include "services/core/identity/settings.hpp"

// The subjects that Dorian signs. They are built part by part, never from text, and the checks
// here keep each from being read as another by software that goes by the text.
namespace gaards::identity {

/// Under it, a user id that holds a separator is percent-encoded. It keeps that apart from an id
/// that only looks encoded, and so has always been taken as it is.
inline constexpr std::string_view encoded_unit = "encoded";

/// `prefix` is the CA's subject without its last part.
x509::Name user_subject(const x509::Name& prefix, IdentityForm form, const TrustedIdp& idp,
                        const std::string& user_id);
/// That subject's identity, in the order of IdentityForm.
std::array<GridIdentity, 2> identities_in_each_form(const x509::Name& prefix, const TrustedIdp& idp,
                                                    const std::string& user_id);
x509::Name host_subject(const x509::Name& prefix, const std::string& host);
x509::Name asserter_subject(const x509::Name& prefix);

// Each of these throws an Error that says what is wrong.
void check_user_id(const std::string& user_id, int shortest, int longest);
/// One that an institution gives, which may hold separators.
void check_foreign_user_id(const std::string& user_id);
void check_idp_name(const std::string& name);
void check_email(const std::string& email);

/// Text for people: not blank, of at most 255 characters, on one line.
void check_text(std::string_view field, const std::string& text);

/// The host in a name that may start with "host/", in lower case.
std::string bare_host(const std::string& host);
/// The same, without the check.
std::string host_key(const std::string& host);

}  // namespace gaards::identity
