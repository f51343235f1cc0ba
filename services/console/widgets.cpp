#include "services/console/widgets.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"
#include "model/common/url.hpp"
#include "services/console/console.hpp"
#include "services/core/identity/standing.hpp"

namespace gaards::console {

std::string address_of(std::string_view page, const Pairs& query) {
  return with_query(fmt::format("{}/{}", console_path, page), query);
}

Html link(std::string_view page, const Pairs& query, const Html& text) {
  return html(R"(<a href="{}">{}</a>)", {address_of(page, query), text});
}

Html section(std::string_view title, const Html& body) {
  return html("<section>{}{}</section>",
              {title.empty() ? Html() : html("<h2>{}</h2>", {title}), body});
}

Html note(const Html& text) { return html(R"(<p class="quiet">{}</p>)", {text}); }

Html table(const std::vector<std::string_view>& headings, const Rows& rows,
           std::string_view if_empty) {
  if (rows.empty()) return note(if_empty);
  Html head;
  std::vector<std::size_t> used;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    if (std::ranges::all_of(rows, [i](const auto& row) { return row.at(i).empty(); })) continue;
    used.push_back(i);
    head += headings[i].empty() ? html(R"(<th><span class="spoken">Actions</span></th>)")
                                : html("<th>{}</th>", {headings[i]});
  }
  Html body;
  for (const auto& row : rows) {
    Html cells;
    for (const auto i : used) {
      cells += headings.at(i).empty()
                   ? html("<td>{}</td>", {row[i]})
                   : html(R"(<td data-label="{}">{}</td>)", {headings[i], row[i]});
    }
    body += html("<tr>{}</tr>", {cells});
  }
  return html("<table><thead><tr>{}</tr></thead><tbody>{}</tbody></table>", {head, body});
}

Html facts(const std::vector<std::pair<std::string_view, Html>>& entries) {
  Html list;
  for (const auto& [name, value] : entries) {
    if (!value.empty()) list += html("<dt>{}</dt><dd>{}</dd>", {name, value});
  }
  return html("<dl>{}</dl>", {list});
}

Html badge(std::string_view word) {
  const auto is_among = [&](std::initializer_list<std::string_view> words) {
    return std::ranges::count(words, word) > 0;
  };
  const auto* tone =
      is_among({"Active", "Trusted", "Valid", "Approved", "Allowed", "Member", "In step", "Signed"})
          ? "good"
      : is_among({"Pending", "Ends soon"}) ? "wait"
      : is_among({"Suspended", "Rejected", "Revoked", "Compromised", "Locked", "Denied", "Failing",
                  "Lapsed", "Not a member", "Removed", "Not signed"})
          ? "bad"
          : "";
  return html(R"(<span class="badge {}">{}</span>)", {tone, word});
}

Html state_badge(const store::Reader& reader, const std::string& subject) {
  const auto state = identity::standing(reader, GridIdentity(subject)).state();
  return state ? html(" {}", {badge(name_of(*state))}) : Html();
}

Html when(Time time) {
  if (time == Time()) return {};
  const auto text = format_time(time);
  return html(R"(<time datetime="{}">{} {} UTC</time>)",
              {text, text.substr(0, 10), text.substr(11, 5)});
}

Needle::Needle(std::string_view wanted) : wanted_(fold(wanted)) {}

bool Needle::is_in(std::initializer_list<std::string_view> texts) const {
  return wanted_.empty() || std::ranges::any_of(texts, [&](std::string_view text) {
           return fold(text).find(wanted_) != std::string::npos;
         });
}

}  // namespace gaards::console
