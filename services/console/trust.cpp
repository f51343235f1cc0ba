// Administering the Grid Trust Service's CAs and levels.

#include "services/console/screens.hpp"
#include "services/gts/authorities.hpp"
#include "services/gts/gts.hpp"
#include "services/gts/levels.hpp"

namespace gaards::console {
namespace {

using gts::TrustedAuthority;

Html level_badges(const std::vector<std::string>& levels) {
  Html badges;
  for (const auto& each : levels) badges += html(R"(<span class="badge">{}</span> )", {each});
  return badges;
}

void add_level_boxes(const PageRequest& request, const std::vector<std::string>& held,
                     std::vector<Field>& fields) {
  for (const auto& each : all_levels(request.with.gts->core)) {
    fields.push_back({.name = "level " + each.name,
                      .label = "It has the level " + each.name,
                      .kind = Field::Kind::box,
                      .value = std::ranges::count(held, each.name) > 0 ? "on" : ""});
  }
}

std::vector<std::string> levels_given(const PageRequest& request) {
  std::vector<std::string> levels;
  for (const auto& each : all_levels(request.with.gts->core)) {
    if (request.posted.has("level " + each.name)) levels.push_back(each.name);
  }
  return levels;
}

Html show_authorities(PageRequest& request) {
  const auto& core = request.with.gts->core;
  const Needle needle(request.asked("q"));
  const auto found = page_of_authorities(core, request.page_wanted(),
                                         [&](const auto&, const gts::AuthorityRecord& each) {
                                           return needle.is_in({each.name, join(each.levels, " ")});
                                         });
  Rows rows;
  for (const auto& each : found.records) {
    const bool has_lapsed = each.expires != Time() && each.expires <= core.clock.now();
    rows.push_back({link("authority", {{"name", each.name}}, each.name),
                    badge(has_lapsed ? "Lapsed" : name_of(each.status)), level_badges(each.levels),
                    each.origin.source_gts.value_or("Here")});
  }
  std::vector<Field> fields{{.name = "certificate",
                             .label = "Certificate",
                             .kind = Field::Kind::pem,
                             .hint = "In PEM",
                             .blamed_for = {"*"}}};
  add_level_boxes(request, {}, fields);
  return section(
      "", request.search({{"q", "Name or level"}}) +
              table({"Name", "State", "Levels", "From"}, rows, "There is no such authority.") +
              request.pager(found.next) +
              request.drawer("Trust another CA", "add", fields, "Trust it"));
}

std::string add_trusted(PageRequest& request) {
  x509::Certificate certificate;
  request.at("certificate",
             [&] { certificate = x509::Certificate::parse(request.text("certificate")); });
  const auto added = add_authority(request.with.gts->core, request.caller,
                                   {.name = certificate.subject().comma_form(),
                                    .levels = levels_given(request),
                                    .status = gts::Status::trusted,
                                    .certificate = certificate.pem()});
  request.next = address_of("authority", {{"name", added.name}});
  return "The CA is trusted. " + request.with.gts->acceptance_of(certificate).advice;
}

Html show_authority(PageRequest& request) {
  const auto found = request.with.gts->anchors.find({.name = request.asked("name")});
  if (found.size() != 1)
    throw Fault(bad_request, "There is no trusted authority {}.", quote(request.asked("name")));
  const auto& authority = found.front();
  request.title = authority.name;
  const auto certificate = x509::Certificate::parse(authority.certificate);
  Html crl = "None";
  if (authority.crl && !authority.crl->empty()) {
    const auto list = x509::Crl::parse(*authority.crl);
    crl = html("{} entries, issued {}", {std::to_string(list.size()), when(list.this_update())});
  }
  const auto levels = authority.levels.value_or(std::vector<std::string>());
  const bool is_own = gts::is_local(authority.origin);
  const auto summary =
      facts({{"State", badge(name_of(authority.status.value()))},
             {"Levels", level_badges(levels)},
             {"Key", certificate.public_key().description()},
             {"Ends", when(certificate.not_after())},
             {"CRL", crl},
             {"Copied from", is_own ? "" : authority.origin.source_gts.value_or("")},
             {"Lease ends", when(authority.expires)}});
  const auto text = html("<details><summary>Its certificate</summary><pre>{}</pre></details>",
                         {authority.certificate});
  if (!is_own) return section("", summary + note("It is changed where it was added.") + text);
  std::vector<Field> boxes;
  add_level_boxes(request, levels, boxes);
  return section("", summary +
                         (authority.status == gts::Status::trusted
                              ? request.button("suspend", "Suspend")
                              : request.button("reinstate", "Reinstate")) +
                         request.button("remove", "Remove") + text +
                         request.drawer("Send a new CRL", "crl",
                                        {{"crl", "The CRL, in PEM", Field::Kind::pem}}, "Send")) +
         (boxes.empty()
              ? Html()
              : section("Levels", request.form("levels", boxes, html("<button>Save</button>"))));
}

template <gts::Status Status>
std::string set_authority_state(PageRequest& request) {
  update_authority(request.with.gts->core, request.caller,
                   {.name = request.asked("name"), .status = Status});
  return fmt::format("The CA is {}.", lower_ascii(name_of(Status)));
}

Html show_levels(PageRequest& request) {
  const auto levels = all_levels(request.with.gts->core);
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = levels[index];
    const bool is_own = gts::is_local(each.origin);
    return {link("trust", {{"q", each.name}}, each.name), each.description,
            is_own ? "Here" : each.origin.source_gts.value_or(""),
            is_own ? request.button("remove", "Remove", {{"name", each.name}}) : Html()};
  };
  return section("",
                 note("A service accepts the callers of the CAs that have the level it asks for.") +
                     request.paged({"Level", "Description", "From", ""}, levels.size(), row,
                                   "There are none yet.") +
                     request.drawer("New level", "add",
                                    {{.name = "name", .label = "Name", .blamed_for = {"*"}},
                                     {"description", "Description"}},
                                    "Create"));
}

}  // namespace

void add_trust_screens(const Services& with, Screens& screens) {
  if (with.gts == nullptr) return;
  screens.push_back({"trust",
                     "Trusted CAs",
                     "Trust",
                     Need::trust_admin,
                     show_authorities,
                     {{"add", add_trusted}}});
  screens.push_back(
      {"authority",
       "Trusted CA",
       "trust",
       Need::trust_admin,
       show_authority,
       {{"levels",
         [](PageRequest& request) -> std::string {
           update_authority(request.with.gts->core, request.caller,
                            {.name = request.asked("name"), .levels = levels_given(request)});
           return "The levels are saved.";
         }},
        {"crl",
         [](PageRequest& request) -> std::string {
           update_crl(request.with.gts->core, request.caller, request.asked("name"),
                      request.text("crl"));
           return "The CRL is stored.";
         }},
        {"reinstate", set_authority_state<gts::Status::trusted>},
        {"suspend", set_authority_state<gts::Status::suspended>,
         [](PageRequest& request) {
           return fmt::format(
               "The grid will refuse every certificate from {}, until it is reinstated.",
               request.asked("name"));
         }},
        {"remove",
         [](PageRequest& request) -> std::string {
           remove_authority(request.with.gts->core, request.caller, request.asked("name"));
           request.next = address_of("trust");
           return "The CA is removed.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "The grid will refuse every certificate from {}. Its CRL and policy are deleted.",
               request.asked("name"));
         }}}});
  screens.push_back({"levels",
                     "Trust levels",
                     "Trust",
                     Need::trust_admin,
                     show_levels,
                     {{"add",
                       [](PageRequest& request) -> std::string {
                         add_level(request.with.gts->core, request.caller,
                                   {request.text("name"), request.text("description")});
                         return "The level is created.";
                       }},
                      {"remove",
                       [](PageRequest& request) -> std::string {
                         remove_level(request.with.gts->core, request.caller, request.text("name"));
                         return "The level is removed.";
                       },
                       [](PageRequest& request) {
                         return fmt::format(
                             "Every CA will lose the level {}, and services that ask for it will "
                             "refuse all callers.",
                             request.text("name"));
                       }}}});
}

}  // namespace gaards::console
