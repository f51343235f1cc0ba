#pragma once

#include "gsi/base/secret.hpp"
#include "services/core/identity/settings.hpp"

namespace gaards::identity {

inline constexpr std::string_view password_symbols = "~!@#$%^&*()_-+={}[]|:;<>,.?";

/// Throws an Error that names the broken rule, and repeats nothing of the password.
void check_password(const Secret& password, const std::string& user_id, const PasswordRules& rules);

/// The rules in a sentence or two, for a client to show.
std::string describe(const PasswordRules& rules);

/// The words that count for PasswordRules::dictionary, from a file with one on each line.
std::vector<std::string> read_dictionary(std::string_view bytes);

}  // namespace gaards::identity
