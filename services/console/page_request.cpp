#include "services/console/page_request.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "model/people/naming.hpp"
#include "services/core/identity/finding.hpp"
#include "services/core/identity/registry.hpp"
#include "services/people/lookup.hpp"

namespace gaards::console {
namespace {

using container::Form;

constexpr std::size_t most_console_fields = 512;

Form read_form(FunctionRef<Form()> read) {
  return or_fault(bad_request, "The request is refused", read);
}

std::string_view query_of(std::string_view target) {
  const auto at = target.find('?');
  return at == std::string_view::npos ? "" : target.substr(at + 1);
}

Html hidden_fields(const Pairs& pairs) {
  Html fields;
  for (const auto& [name, value] : pairs) fields += container::hidden(name, value);
  return fields;
}

/// What a user typed is quoted in a refusal, and must not decide which field that is about.

Html control_of(const Field& field, const std::string& value, const Html& state) {
  using enum Field::Kind;
  const auto common = html(
      R"(name="{}"{}{})",
      {field.name,
       field.is_optional || field.kind == box || field.kind == choice ? "" : " required", state});
  if (field.kind == pem)
    return html(R"(<textarea {} rows="6" spellcheck="false">{}</textarea>)", {common, value});
  if (field.kind == prose)
    return html(R"(<textarea {} rows="6" class="prose">{}</textarea>)", {common, value});
  if (field.kind == file)
    return html(R"(<input type="file" {} accept=".csv,.tsv,.txt">)", {common});
  if (field.kind == box)
    return html(R"(<input type="checkbox" {}{}>)", {common, value.empty() ? "" : " checked"});
  if (field.kind == password || field.kind == new_password) {
    return html(R"(<input type="password" {} autocomplete="{}-password">)",
                {common, field.kind == password ? "current" : "new"});
  }
  if (field.kind != choice) {
    return html(R"(<input type="{}" {} value="{}">)", {field.kind == email  ? "email"
                                                       : field.kind == date ? "date"
                                                                            : "text",
                                                       common, value});
  }
  Html options;
  for (const auto& [each, label] : field.choices)
    options += html(R"(<option value="{}"{}>{}</option>)",
                    {each, each == value ? " selected" : "", label});
  return html("<select {}>{}</select>", {common, options});
}

}  // namespace

Pairs choices_of(std::span<const std::string_view> names, std::string_view for_none) {
  Pairs choices;
  if (!for_none.empty()) choices.emplace_back("", for_none);
  for (const auto name : names) choices.emplace_back(name, name);
  return choices;
}

PageRequest::PageRequest(const Services& services, const container::HttpRequest& request,
                         std::string_view its_page)
    : with(services),
      page(its_page),
      posted(read_form([&] {
        return request.method == "POST" ? Form::with_files(request, most_console_fields) : Form();
      })),
      here(address_of(page) + (query_of(request.target).empty() ? "" : "?") +
           std::string(query_of(request.target))),
      request_(request),
      query_(read_form([&] { return Form::parse_encoded(query_of(request.target)); })) {}

std::string PageRequest::text(const std::string& name) const {
  return std::string(trim(posted.has(name) ? posted.text(name) : asked(name)));
}

std::optional<std::string> PageRequest::maybe(const std::string& name) const {
  auto given = text(name);
  return given.empty() ? std::nullopt : std::optional(std::move(given));
}

void PageRequest::at(const std::string& name, FunctionRef<void()> step) {
  try {
    step();
  } catch (const Error& error) {
    blamed_ = name;
    std::string message = error.what();
    if (!message.empty())
      message[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(message[0])));
    throw Fault(bad_request, "{}", message);
  }
}

std::int64_t PageRequest::number(const std::string& name) {
  const auto value = parse_integer(text(name));
  at(name, [&] {
    if (!value) throw Error("{} is not a whole number.", quote(text(name)));
  });
  return *value;
}

Duration PageRequest::duration(const std::string& name) {
  Duration value{};
  at(name, [&] { value = parse_duration(text(name)); });
  return value;
}

std::optional<Time> PageRequest::date(const std::string& name) {
  std::optional<Time> value;
  if (maybe(name)) at(name, [&] { value = parse_time(text(name)); });
  return value;
}

std::string PageRequest::person(const std::string& name) {
  std::string identity;
  at(name, [&] {
    const auto match = people::find(with.people, caller, {text(name)}, true).front();
    identity = people::identity_for(text(name), match).str();
    if (match.warning) warnings += " " + *match.warning;
  });
  return identity;
}

std::string PageRequest::person_or_group(const std::string& name) {
  return text(name).starts_with('/') || people::is_short_name(text(name)) ? person(name)
                                                                          : text(name);
}

std::string PageRequest::upload(const std::string& name) {
  std::string bytes;
  at(name, [&] { bytes = from_base64(posted.text(name)); });
  return bytes;
}

Html PageRequest::who(const std::string& subject) const {
  return with.dorian.core.store.read(
      [&](const store::Reader& reader) { return who(reader, subject); });
}

Html PageRequest::who(const store::Reader& reader, const std::string& subject) const {
  return who(identity::describe_holder(with.dorian.core, reader, GridIdentity(subject)));
}

Html PageRequest::who(const people::Person& person) const {
  const auto& identity = person.identity.str();
  const auto mark = person.state ? html(" {}", {badge(name_of(*person.state))}) : Html();
  if (person.name.empty() || !is(Need::sees_details)) return Html(identity) + mark;
  return html("{}{}<br><small>{}<br>{}</small>",
              {is(Need::either_admin) ? link("person", {{"name", identity}}, person.name)
                                      : Html(person.name),
               mark, person.address, identity});
}

void PageRequest::refuse(const Fault& fault) {
  problem = fault.what();
  if (blamed_.empty()) blamed_ = fault.reason().field;
}

const Field* PageRequest::blamed_among(const std::vector<Field>& fields) const {
  const Field* fallback = fields.size() == 1 ? &fields.front() : nullptr;
  for (const auto& field : fields) {
    if (field.name == blamed_ || lower_ascii(field.label) == blamed_ ||
        std::ranges::count(field.blamed_for, blamed_) > 0)
      return &field;
    if (std::ranges::count(field.blamed_for, "*") > 0) fallback = &field;
  }
  return fallback;
}

Html PageRequest::field_html(const Field& field, const std::string& value, bool is_blamed) const {
  const auto control =
      control_of(field, value, is_blamed ? html(R"( aria-invalid="true" autofocus)") : Html());
  const auto below = is_blamed
                         ? html(R"(<small class="problem" role="alert">{}</small>)", {problem})
                     : field.hint.empty() ? Html()
                                          : html("<small>{}</small>", {field.hint});
  if (field.kind == Field::Kind::box)
    return html(R"(<label class="wide">{} {}{}</label>)", {control, field.label, below});
  return html(R"(<label class="{}">{}{}{}</label>)",
              {field.kind == Field::Kind::pem || field.kind == Field::Kind::prose ? "wide" : "",
               field.label, control, below});
}

Html PageRequest::form(std::string_view action, const std::vector<Field>& fields,
                       const Html& submit, const Pairs& hidden) {
  const bool was_refused = !problem.empty() && posted.text("do") == action;
  const auto* blamed = was_refused ? blamed_among(fields) : nullptr;
  Html controls;
  for (auto field : fields) {
    if (field.is_optional) field.label += " (optional)";
    controls += field_html(field, was_refused ? posted.text(field.name) : field.value,
                           blamed != nullptr && blamed->name == field.name);
  }
  const auto alert = container::alert(was_refused && blamed == nullptr ? problem : "");
  if (was_refused) problem.clear();
  return html(
      R"(<form method="post" action="{}" id="{}"{}>{}{}{}{}<div class="fields">{}</div>{}</form>)",
      {here, action,
       std::ranges::count(fields, Field::Kind::file, &Field::kind) +
                   std::ranges::count(fields, Field::Kind::prose, &Field::kind) >
               0
           ? html(R"( enctype="multipart/form-data")")
           : Html(),
       guard, container::hidden("do", action), hidden_fields(hidden), alert, controls, submit});
}

Html PageRequest::drawer(std::string_view summary, std::string_view action,
                         const std::vector<Field>& fields, std::string_view label) {
  const bool is_open = !problem.empty() && posted.text("do") == action;
  return html("<details{}><summary>{}</summary>{}</details>",
              {is_open ? " open" : "", summary,
               form(action, fields, html("<button>{}</button>", {label}))});
}

Html PageRequest::button(std::string_view action, std::string_view label,
                         const Pairs& hidden) const {
  const bool is_grave = std::ranges::count(grave_actions, action) > 0;
  return html(
      R"(<form method="post" action="{}" class="inline">{}{}<button name="do" value="{}" class="plain{}">{}{}</button></form>)",
      {here, guard, hidden_fields(hidden), action, is_grave ? " grave" : "", label,
       is_grave ? "…" : ""});
}

Pairs PageRequest::query_without(const std::vector<std::string>& names) const {
  Pairs kept;
  for (const auto& [name, value] : query_.fields()) {
    const bool is_word = std::ranges::all_of(name, [](char c) { return c >= 'a' && c <= 'z'; });
    if (is_word && name != "after" && std::ranges::count(names, name) == 0)
      kept.emplace_back(name, value.reveal());
  }
  return kept;
}

Html PageRequest::search(const std::vector<Field>& fields, std::string_view label,
                         const Html& more) const {
  Html controls;
  std::vector<std::string> names;
  for (auto field : fields) {
    field.is_optional = true;
    controls += field_html(field, asked(field.name), !problem.empty() && blamed_ == field.name);
    names.push_back(field.name);
  }
  return html(
      R"(<form action="{}" class="search" role="search">{}{}<button class="plain">{}</button>{}</form>)",
      {address_of(page), hidden_fields(query_without(names)), controls, label, more});
}

Html PageRequest::pager(const std::string& following) const {
  auto query = query_without();
  auto links = asked("after").empty() ? Html() : link(page, query, "First page");
  query.emplace_back("after", following);
  if (!following.empty())
    links += html(R"(<a href="{}" rel="next">Next page</a>)", {address_of(page, query)});
  return links.empty() ? links : html(R"(<nav class="pager" aria-label="Pages">{}</nav>)", {links});
}

Html PageRequest::paged(const std::vector<std::string_view>& headings, std::size_t count,
                        FunctionRef<std::vector<Html>(std::size_t)> row,
                        std::string_view if_empty) const {
  const auto first = std::min<std::size_t>(count, parse_integer(asked("after")).value_or(0));
  const auto end = std::min(count, first + page_wanted().size);
  Rows rows;
  for (auto index = first; index < end; ++index) rows.push_back(row(index));
  return table(headings, rows, if_empty) + pager(end < count ? std::to_string(end) : "");
}

Html PageRequest::state_badge(const std::string& subject) const {
  return with.dorian.core.store.read(
      [&](const store::Reader& reader) { return console::state_badge(reader, subject); });
}

std::string PageRequest::unadministered_services() const {
  if (!with.dorian.core.has_role(caller, dorian::Role::either_admin)) return "";
  const auto services = with.dorian.services_without_administrator(caller);
  return services.empty() ? ""
                          : fmt::format(" Nobody is left to administer: {}.", join(services, ", "));
}

void PageRequest::offer_file(std::string_view name, std::string_view type, std::string content) {
  file = {200,
          std::move(content),
          type,
          {{"Content-Disposition", fmt::format(R"(attachment; filename="{}")", name)},
           {"Content-Security-Policy", "default-src 'none'; frame-ancestors 'none'"}}};
}

}  // namespace gaards::console
