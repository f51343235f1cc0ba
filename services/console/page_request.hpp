#pragma once

#include <algorithm>
#include <span>

#include "gsi/base/function_ref.hpp"
#include "model/people/types.hpp"
#include "services/console/console.hpp"
#include "services/console/widgets.hpp"
#include "services/platform/store/paging.hpp"
#include "services/platform/web/form.hpp"

namespace gaards::console {

/// Who may see a page. The domain code still judges each thing that is done there.
enum class Need {
  nobody,
  user,
  accounts_admin,
  federation_admin,
  either_admin,
  sees_details,  ///< Of people: their names and addresses.
  trust_admin,
  rights_admin,
  vo_admin,
  auditor
};

struct Field {
  enum class Kind { text, email, password, new_password, date, pem, prose, file, choice, box };

  std::string name;
  std::string label;
  Kind kind = Kind::text;
  bool is_optional = false;
  std::string value;  ///< For a box, any text ticks it.
  Pairs choices;      ///< Each is a value and its label.
  std::string hint;

  /// The domain code's names for this field, besides its name and its label. "*" takes any refusal
  /// that no other field does.
  std::vector<std::string_view> blamed_for;
};

inline const std::string person_hint = "A user id, an e-mail address or a grid identity";

inline const Field encoding_field{.name = "encoding",
                                  .label = "Saved as",
                                  .kind = Field::Kind::choice,
                                  .choices = {{"", "Unicode"},
                                              {"windows-1252", "Windows, Western"},
                                              {"windows-1250", "Windows, Central European"},
                                              {"macintosh", "Macintosh"}}};

/// Each name of an enumeration.
Pairs choices_of(std::span<const std::string_view> names, std::string_view for_none = "");

/// One request to one page: what was asked, and the forms and buttons that lead back to it.
class PageRequest {
 public:
  PageRequest(const Services& services, const container::HttpRequest& request,
              std::string_view page);

  /// From the address.
  const std::string& asked(const std::string& name) const { return query_.text(name); }

  /// From the form that was sent, or else the address. The text is trimmed.
  std::string text(const std::string& name) const;
  const Secret& secret(const std::string& name) const { return posted.secret(name); }
  std::optional<std::string> maybe(const std::string& name) const;

  // These throw a Fault, which is then shown at that field.
  std::int64_t number(const std::string& name);
  Duration duration(const std::string& name);
  std::optional<Time> date(const std::string& name);
  void at(const std::string& name, FunctionRef<void()> step);
  /// The grid identity of whoever is named there. One that nobody holds adds to `warnings`.
  std::string person(const std::string& name);
  /// The same, but a group's name and GrouperAll stay as they are.
  std::string person_or_group(const std::string& name);
  /// An uploaded file's bytes.
  std::string upload(const std::string& name);

  template <NamedEnum E>
  E choice(const std::string& name) {
    E chosen{};
    at(name, [&] { chosen = parse_enum<E>(text(name)); });
    return chosen;
  }

  /// After a refusal of its action it has the input again, with the reason at the field.
  Html form(std::string_view action, const std::vector<Field>& fields, const Html& submit,
            const Pairs& hidden = {});

  /// The same, folded away until it is wanted.
  Html drawer(std::string_view summary, std::string_view action, const std::vector<Field>& fields,
              std::string_view label);

  Html button(std::string_view action, std::string_view label, const Pairs& hidden = {}) const;

  /// A form that only asks. The page's other parameters are kept.
  Html search(const std::vector<Field>& fields, std::string_view label = "Search",
              const Html& more = {}) const;

  store::PageWanted page_wanted() const { return {asked("after")}; }
  Html pager(const std::string& next) const;

  /// The page of rows that is asked for, from a whole list.
  Html paged(const std::vector<std::string_view>& headings, std::size_t count,
             FunctionRef<std::vector<Html>(std::size_t)> row, std::string_view if_empty) const;

  /// This page's parameters, but for those named and the place in a list.
  Pairs query_without(const std::vector<std::string>& names = {}) const;

  /// Makes the reply a file to save.
  void offer_file(std::string_view name, std::string_view type, std::string content);

  /// A subject with a mark if she cannot act, and with her name and address if the caller may know
  /// them. The first is for use outside a transaction.
  Html who(const std::string& subject) const;
  Html who(const store::Reader& reader, const std::string& subject) const;
  Html who(const people::Person& person) const;

  /// As the widget of that name, outside a transaction.
  Html state_badge(const std::string& subject) const;

  /// A cookie that came with the request, and one to set with an action's outcome.
  Secret cookie(std::string_view name) const { return container::cookie_of(request_, name); }
  std::optional<std::pair<std::string_view, Secret>> new_cookie;

  /// For the outcome of a suspension: a warning if it leaves a service without an administrator.
  std::string unadministered_services() const;

  bool is(Need need) const { return std::ranges::count(standing, need) > 0; }

  const Services& with;
  const std::string page;
  const container::Form posted;
  const std::string here;  ///< The page's address with its parameters.
  Caller caller;
  std::string session_id;
  std::vector<Need> standing;
  Html guard;
  std::vector<std::string_view> grave_actions;

  std::string title;
  std::string next = here;  ///< Where to go after an action.
  std::optional<container::HttpResponse> file;

  std::string warnings;  ///< They follow an action's outcome.

  /// The refusal of the action that was tried, until a form has shown it.
  std::string problem;
  /// Notes one, with the field that it names.
  void refuse(const Fault& fault);

 private:
  Html field_html(const Field& field, const std::string& value, bool is_blamed) const;
  const Field* blamed_among(const std::vector<Field>& fields) const;

  const container::HttpRequest& request_;
  container::Form query_;
  std::string blamed_;
};

struct Action {
  std::string_view name;

  /// Returns what to tell her.
  std::string (*run)(PageRequest&);

  /// For one that destroys or revokes: what it will do, which she must confirm first.
  std::string (*warning)(PageRequest&) = nullptr;
};

struct Screen {
  std::string_view path;
  std::string_view title;
  std::string_view
      menu;  ///< The heading that it stands under, or the path of the page that it belongs to.
  Need need;
  Html (*show)(PageRequest&);
  std::vector<Action> actions;
};

using Screens = std::vector<Screen>;

}  // namespace gaards::console
