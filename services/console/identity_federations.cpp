// Administering the federations of identity providers.

#include "services/console/screens.hpp"
#include "services/federation/federations.hpp"

namespace gaards::console {
namespace {

using federation::FederationStatus;

std::vector<Field> federation_fields(PageRequest& request, const federation::Federation& present) {
  return {{.name = "url",
           .label = "Address of its metadata",
           .is_optional = true,
           .value = present.url.value_or(""),
           .blamed_for = {"address"}},
          {.name = "mdq",
           .label = "That is a Metadata Query service",
           .kind = Field::Kind::box,
           .value = present.is_mdq == true ? "on" : ""},
          {.name = "metadata",
           .label = "Or a file of it",
           .kind = Field::Kind::file,
           .is_optional = true,
           .hint = "Up to 8 MB. For more, use gaards federation"},
          policy_field(request,
                       present.policy_class.value_or(std::string(identity::manual_approval_class))),
          {.name = "categories",
           .label = "Entity categories",
           .is_optional = true,
           .value = join(present.categories, " "),
           .hint = "A provider must have all. With spaces between",
           .blamed_for = {"category"}},
          {.name = "certificate",
           .label = "Certificate",
           .kind = Field::Kind::pem,
           .value = join(present.certificates, ""),
           .hint = "The one that signs its metadata, in PEM"}};
}

std::string outcome_of(const FederationStatus& status) {
  return fmt::format("{} has {} identity providers.", status.federation.name, status.providers);
}

template <auto Send>
std::string send_federation(PageRequest& request) {
  federation::Federation given{request.text("name"),
                               request.text("url"),
                               request.posted.has("mdq"),
                               {request.text("certificate")},
                               {},
                               request.text("policy")};
  const auto categories = request.text("categories");
  for (const auto each : split(categories, ' ')) given.categories.emplace_back(each);
  const auto file =
      request.maybe("metadata") ? std::optional(request.upload("metadata")) : std::nullopt;
  request.at("url", [&] {
    if (file && given.url != "") throw Error("Give an address or a file, and not both");
    if (!file && given.url == "" && request.page == "idp-federations")
      throw Error("Give an address or a file");
  });
  request.next = address_of("idp-federation", {{"name", given.name}});
  return outcome_of(Send(request.with.federation, request.caller, given, file));
}

Html show_federations(PageRequest& request) {
  Rows rows;
  for (const auto& each : list_federations(request.with.federation, request.caller)) {
    const auto& name = each.federation.name;
    rows.push_back({link("idp-federation", {{"name", name}}, name), std::to_string(each.providers),
                    when(each.loaded.value_or(Time())), when(each.valid_until.value_or(Time())),
                    each.problem});
  }
  auto fields = federation_fields(request, {});
  fields.insert(fields.begin(), {.name = "name", .label = "Short name", .blamed_for = {"*"}});
  return section("", note("Each of a federation's providers is listed under Identity providers "
                          "from its first login.") +
                         table({"Name", "Providers", "Loaded", "Valid until", "Last failure"}, rows,
                               "There are none.") +
                         request.drawer("Trust a federation", "add", fields, "Add"));
}

Html show_identity_federation(PageRequest& request) {
  const auto& name = request.asked("name");
  const auto entities =
      find_entities(request.with.federation, request.caller, name, request.asked("q"));
  const auto all = list_federations(request.with.federation, request.caller);
  const auto found = std::ranges::find(
      all, fold(name), [](const FederationStatus& each) { return fold(each.federation.name); });
  if (found == all.end()) throw Fault(bad_request, "There is no federation {}.", quote(name));
  request.title = "Federation " + found->federation.name;
  auto summary = facts({{"Providers", std::to_string(found->providers)},
                        {"Loaded", when(found->loaded.value_or(Time()))},
                        {"Valid until", when(found->valid_until.value_or(Time()))},
                        {"Last failure", found->problem}});
  if (found->federation.url != "") summary += request.button("refresh", "Fetch it now");
  const auto row = [&](std::size_t index) -> std::vector<Html> {
    const auto& each = entities[index];
    return {each.display_name, each.id, join(each.scopes, " ")};
  };
  return section("", summary + request.button("remove", "Remove") +
                         request.drawer("Settings", "save",
                                        federation_fields(request, found->federation), "Save")) +
         section("Its providers", request.search({{"q", "Name, scope or entity id"}}) +
                                      request.paged({"Name", "Entity id", "Scopes"},
                                                    entities.size(), row, "None matches."));
}

}  // namespace

void add_identity_federation_screens(const Services& /*with*/, Screens& screens) {
  screens.push_back({"idp-federations",
                     "Identity federations",
                     "People and hosts",
                     Need::federation_admin,
                     show_federations,
                     {{"add", send_federation<federation::add_federation>}}});
  screens.push_back(
      {"idp-federation",
       "Federation",
       "idp-federations",
       Need::federation_admin,
       show_identity_federation,
       {{"save", send_federation<federation::update_federation>},
        {"refresh",
         [](PageRequest& request) {
           return outcome_of(
               refresh_federation(request.with.federation, request.caller, request.asked("name")));
         }},
        {"remove",
         [](PageRequest& request) {
           remove_federation(request.with.federation, request.caller, request.asked("name"));
           request.next = address_of("idp-federations");
           return request.asked("name") + " is removed.";
         },
         [](PageRequest& request) {
           return fmt::format(
               "Nobody will be able to log in at a provider of {}. Their accounts stay.",
               request.asked("name"));
         }}}});
}

}  // namespace gaards::console
