// Making local accounts, one at a time or from a sheet.
#include "model/people/sheets.hpp"
#include "services/console/screens.hpp"
#include "services/people/accounts.hpp"

namespace gaards::console {
namespace {

std::string create_account(PageRequest& request) {
  const auto& typed = request.secret("password");
  const auto password = typed.empty() ? std::nullopt : std::optional(typed);
  const bool is_mailed =
      people::add_account(request.with.people, request.caller,
                          {request.text("user"), contact_given(request)}, password);
  request.next = address_of("account", {{"id", request.text("user")}});
  return fmt::format("The account is made.{}",
                     password    ? ""
                     : is_mailed ? " A link to set her password is on its way."
                                 : " This server sends no mail, so set her password here.");
}

people::Imported import_sheet(PageRequest& request, bool is_dry_run) {
  const auto bytes = request.upload("sheet");
  people::AccountSheet sheet;
  request.at("sheet",
             [&] { sheet = people::parse_account_sheet(bytes, request.text("encoding")); });
  if (!sheet.ignored_columns.empty())
    request.warnings = " Ignored columns: " + join(sheet.ignored_columns, ", ");
  const int total = static_cast<int>(sheet.accounts.size());
  return people::import_accounts(request.with.people, request.caller,
                                 {random_uuid(), std::move(sheet.accounts), total},
                                 {is_dry_run, request.posted.has("quiet")});
}

}  // namespace

Html new_account_forms(PageRequest& request) {
  const bool sends_mail = request.with.people.sends_mail();
  auto fields = contact_fields({});
  fields.insert(
      fields.begin(),
      {.name = "user", .label = "User id", .hint = "It becomes part of her grid identity"});
  fields.push_back({.name = "password",
                    .label = "Password",
                    .kind = Field::Kind::new_password,
                    .is_optional = true,
                    .hint = sends_mail ? "Without one, she is mailed a link to set it" : ""});
  std::vector<Field> sheet{{.name = "sheet",
                            .label = "CSV file",
                            .kind = Field::Kind::file,
                            .hint = "With the columns Username, E-mail, First name and Last name",
                            .blamed_for = {"*"}},
                           encoding_field};
  if (sends_mail)
    sheet.push_back({"quiet", "Mail nobody a link to set her password", Field::Kind::box});
  return request.drawer("New account", "create", fields, "Create the account") +
         request.drawer("Import accounts", "import", sheet, "Check the sheet");
}

std::vector<Action> new_account_actions() {
  return {{"create", create_account},
          {"import",
           [](PageRequest& request) {
             const auto done = import_sheet(request, false);
             return fmt::format("Made {} accounts, and {} are mailed a link.", done.added,
                                done.mailed);
           },
           [](PageRequest& request) {
             const auto done = import_sheet(request, true);
             return fmt::format(
                 "Every row is good. {} accounts will be made, and {} mailed a link to set a "
                 "password.{}",
                 done.added, done.mailed, request.warnings);
           }}};
}

}  // namespace gaards::console
