#pragma once

#include "model/people/types.hpp"

// Accounts and reports as CSV.
namespace gaards::people {

struct AccountSheet {
  std::vector<Account> accounts;
  std::vector<std::string> ignored_columns;
};

/// Reads the columns for the address, the first name and the last name, and any for the user id
/// and the other details, under a header that may have other lines above it. Without a user id, her
/// address serves as one. Throws an Error that names the line.
AccountSheet parse_account_sheet(std::string_view bytes, const std::string& encoding = "");

std::string write_access_report(const std::vector<Access>& report);

}  // namespace gaards::people
