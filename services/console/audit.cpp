// Searching, exporting and verifying the audit trail.

#include <ranges>

#include "model/common/spreadsheet.hpp"
#include "services/audit/service.hpp"
#include "services/console/screens.hpp"
#include "services/platform/audit/chain.hpp"
#include "services/platform/audit/trail.hpp"

namespace gaards::console {
namespace {

audit::Search search_given(PageRequest& request) {
  auto until = request.date("until");
  if (until) *until += std::chrono::days(1) - std::chrono::milliseconds(1);
  return {{request.maybe("target"), request.maybe("reporter"), request.maybe("type"),
           request.date("from"), until, request.maybe("message")},
          request.maybe("source"),
          {},
          {},
          request.maybe("person")};
}

Html show_audit(PageRequest& request) {
  const auto& oversight = request.with.oversight;
  auto search = search_given(request);
  if (!request.asked("export").empty()) {
    Sheet sheet{{"number", "time", "source", "type", "target", "reporter", "message"}};
    for (const auto& [number, source, r] : oversight.search(search))
      sheet.push_back({std::to_string(number), format_date_time(r.time), source, r.type, r.target,
                       r.reporter, r.message});
    request.offer_file("audit.csv", "text/csv; charset=utf-8", write_sheet(sheet));
    return {};
  }
  const auto size = request.page_wanted().size;
  search.before = parse_integer(request.asked("after"));
  search.limit = static_cast<int>(size) + 1;
  auto found = oversight.search(search);
  std::ranges::reverse(found);
  Rows rows;
  for (const auto& [number, source, r] : std::span(found).first(std::min(size, found.size()))) {
    rows.push_back({html("{}<br><small>{}, {}</small>", {r.type, when(r.time), source}),
                    html("{}<br><small>By {}</small>", {r.target, r.reporter}), r.message});
  }
  const auto sources = names("dorian", "dorian-idp", "authn", "gts", "grouper", "sso", "access",
                             "cds", "vo", "people");
  return section(
             "",
             request.search(
                 {{"person", "By or about this person"},
                  {"message", "In the message"},
                  {"target", "About, exactly"},
                  {"reporter", "By, exactly"},
                  {"type", "Event, exactly"},
                  {.name = "source",
                   .label = "Service",
                   .kind = Field::Kind::choice,
                   .choices = choices_of(sources, "Any")},
                  {"from", "From", Field::Kind::date},
                  {"until", "Until", Field::Kind::date}},
                 "Search",
                 html(
                     R"(<button class="plain" name="export" value="csv">Export the newest 10,000</button>)")) +
                 table({"Event", "About", "Message"}, rows, "There is no such record.") +
                 request.pager(found.size() > size ? std::to_string(found[size - 1].number) : "")) +
         section("", request.button("verify", "Check that no record was altered"));
}

std::string verify_audit(PageRequest& request) {
  const auto verdict = audit::verify_chain(request.with.oversight.store, std::nullopt);
  if (!verdict.problems.empty())
    throw Fault(bad_request, "The trail is damaged. {}", join(verdict.problems, " "));
  return fmt::format("All {} records are as they were written.", verdict.head.number);
}

}  // namespace

void add_audit_screen(const Services& /*with*/, Screens& screens) {
  screens.push_back(
      {"audit", "Audit trail", "Access", Need::auditor, show_audit, {{"verify", verify_audit}}});
}

}  // namespace gaards::console
