// The trust services that this one follows, as a picture and as a list.

#include <map>

#include "model/common/url.hpp"
#include "services/console/screens.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/upstreams.hpp"

namespace gaards::console {
namespace {

constexpr int box_width = 220;
constexpr int column_width = 300;
constexpr int row_height = 76;

/// A trust service's host and port, which is all that tells it from another.
std::string service_label(const std::string& url) {
  const auto scheme = url.find("://");
  const auto start = scheme == std::string::npos ? 0 : scheme + 3;
  return url.substr(start, url.find('/', start) - start);
}

std::string counted(int authorities) {
  return fmt::format("{} CA{}", authorities, authorities == 1 ? "" : "s");
}

struct Box {
  int column;
  int middle;
};

/// With an arrow to where its CAs go.
Html box_picture(Box box, const std::string& name, const std::string& detail, std::string_view tone,
                 std::optional<Box> to) {
  const auto number = [](int value) { return std::to_string(value); };
  const int left = 2 + box.column * column_width;
  const auto arrow =
      to ? fmt::format("M{} {} C{} {} {} {} {} {} m-8 -5 l8 5 l-8 5", left + box_width, box.middle,
                       left + box_width + 40, box.middle, left + box_width + 30, to->middle,
                       left + column_width, to->middle)
         : "";
  const auto centre = number(left + box_width / 2);
  return html(
      R"(<g class="{}"><rect x="{}" y="{}" width="{}" height="56" rx="8"/><text x="{}" y="{}">{}</text><text x="{}" y="{}">{}</text>{}</g>)",
      {tone, number(left), number(box.middle - 28), number(box_width), centre,
       number(box.middle - 4), name.size() > 30 ? "…" + name.substr(name.size() - 29) : name,
       centre, number(box.middle + 15), detail, to ? html(R"(<path d="{}"/>)", {arrow}) : Html()});
}

Html federation_picture(const gts::Core& core, const std::vector<gts::Upstream>& upstreams,
                        const std::map<std::string, std::string>& failures) {
  std::map<std::string, std::map<std::string, int>>
      counts;  // By the neighbour, and by where they were added.
  int own = 0;
  for (const auto& each :
       page_of_authorities(core, {.size = SIZE_MAX}, [](const auto&, const auto&) {
         return true;
       }).records)
    ++(gts::is_local(each.origin) ? own
                                  : counts[service_label(each.origin.source_gts.value_or(""))]
                                          [service_label(each.origin.authority_gts.value_or(""))]);
  int rows = 0;
  bool has_third_column = false;
  for (const auto& upstream : upstreams) {
    const auto name = service_label(upstream.url);
    const auto further = static_cast<int>(counts[name].size() - counts[name].count(name));
    rows += std::max(1, further);
    has_third_column = has_third_column || further > 0;
  }
  const int height = std::max(1, rows) * row_height;
  const Box here{upstreams.empty() ? 0 : has_third_column ? 2 : 1, height / 2};
  auto boxes = box_picture(here, "This server", counted(own) + " added here", "here", std::nullopt);
  int top = 0;
  for (const auto& upstream : upstreams) {
    const auto name = service_label(upstream.url);
    const int span =
        std::max(1, static_cast<int>(counts[name].size() - counts[name].count(name))) * row_height;
    const Box box{here.column - 1, top + span / 2};
    int total = 0;
    for (int middle = top + row_height / 2; const auto& [origin, count] : counts[name]) {
      total += count;
      if (origin == name) continue;
      boxes += box_picture({0, middle}, origin, counted(count), "", box);
      middle += row_height;
    }
    const bool fails = failures.contains(upstream.url);
    boxes += box_picture(box, name,
                         fmt::format("Priority {}, {}{}", upstream.priority, counted(total),
                                     fails ? ", failing" : ""),
                         fails ? "bad" : "", here);
    top += span;
  }
  const auto width = std::to_string(here.column * column_width + box_width + 4);
  return html(
      R"(<div class="picture"><svg role="img" aria-label="Where the trusted CAs come from" width="{}" viewBox="0 0 {} {}">{}</svg></div>)",
      {width, width, std::to_string(height), boxes});
}

Html show_federation(PageRequest& request) {
  auto& gts = *request.with.gts;
  const auto upstreams = all_upstreams(gts.core);
  std::map<std::string, std::string> failures;
  for (const auto& each : gts.federation.failures()) failures[each.name] = each.detail;
  Rows rows;
  for (const auto& each : upstreams) {
    const auto failure = failures.find(each.url);
    rows.push_back({std::to_string(each.priority), each.url,
                    failure == failures.end()
                        ? Html()
                        : html("{} <small>{}</small>", {badge("Failing"), failure->second}),
                    request.button("remove", "Stop following", {{"url", each.url}})});
  }
  return section("Where the trusted CAs come from",
                 federation_picture(gts.core, upstreams, failures)) +
         section("Trust services that this one follows",
                 table({"Priority", "Address", "Problem", ""}, rows, "It follows none.") +
                     (rows.empty() ? Html() : request.button("pull", "Copy from them now")) +
                     request.drawer("Follow another", "add",
                                    {{.name = "url",
                                      .label = "Address",
                                      .hint = "Such as https://gts.example.org:8443",
                                      .blamed_for = {"*"}},
                                     {.name = "lease",
                                      .label = "Lease",
                                      .value = "12h",
                                      .hint = "How long its CAs stay trusted while it is silent",
                                      .blamed_for = {"time to live"}},
                                     {.name = "identity",
                                      .label = "Identity",
                                      .is_optional = true,
                                      .hint = "To know it by, instead of its host name"}},
                                    "Follow it"));
}

std::string follow_service(PageRequest& request) {
  const auto& core = request.with.gts->core;
  gts::Upstream upstream{.priority = static_cast<int>(all_upstreams(core).size()) + 1,
                         .time_to_live = HoursMinutesSeconds::of(request.duration("lease"))};
  request.at("url", [&] { upstream.url = port_url(request.text("url"), gts_port, true); });
  if (const auto identity = request.maybe("identity")) upstream.identity = GridIdentity(*identity);
  upstream.perform_authorization = upstream.identity.has_value();
  add_upstream(core, request.caller, upstream);
  return "It is followed from the next round on.";
}

std::string pull_now(PageRequest& request) {
  request.with.gts->core.require(request.caller, gts::rule("synchronise"));
  request.with.gts->federation.run_round();
  if (!request.with.gts->federation.failures().empty())
    throw Fault(bad_request, "Not all of them answered.");
  return "All of them answered.";
}

}  // namespace

void add_federation_screen(const Services& with, Screens& screens) {
  if (with.gts == nullptr) return;
  screens.push_back({"federation",
                     "Federation",
                     "Trust",
                     Need::trust_admin,
                     show_federation,
                     {{"add", follow_service},
                      {"pull", pull_now},
                      {"remove",
                       [](PageRequest& request) -> std::string {
                         remove_upstream(request.with.gts->core, request.caller,
                                         request.text("url"));
                         return "It is no longer followed.";
                       },
                       [](PageRequest& request) {
                         return fmt::format("The CAs that came from {} will no longer be trusted.",
                                            request.text("url"));
                       }}}});
}

}  // namespace gaards::console
