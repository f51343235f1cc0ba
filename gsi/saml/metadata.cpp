#include "gsi/saml/metadata.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/saml/names.hpp"
#include "gsi/xml/signature.hpp"
#include "gsi/xml/signed_stream.hpp"

namespace gaards::saml {
namespace {

using xml::Element;

constexpr std::size_t most_problems = 10;

std::optional<Time> end_of(const Element& element) {
  const auto end = element.attribute("validUntil");
  return end ? std::optional(parse_time(*end)) : std::nullopt;
}

/// The English one, or else the first, on one line.
std::string localised(const std::vector<Element>& names) {
  if (names.empty()) return "";
  const auto english = std::ranges::find_if(names, [](const Element& each) {
    return each.attribute("lang", "http://www.w3.org/XML/1998/namespace")
        .value_or("")
        .starts_with("en");
  });
  auto text = (english == names.end() ? names.front() : *english).text();
  std::ranges::replace_if(
      text, [](char c) { return c == '\n' || c == '\r' || c == '\t'; }, ' ');
  text.erase(
      std::unique(text.begin(), text.end(), [](char a, char b) { return a == ' ' && b == ' '; }),
      text.end());
  return count_characters(text) > 255 || has_controls(text) ? "" : std::string(trim(text));
}

void read_extensions(Entity& entity, const Element& extensions) {
  for (const auto& scope : extensions.children("urn:mace:shibboleth:metadata:1.0", "Scope"))
    (scope.flag("regexp") ? entity.scope_patterns : entity.scopes).emplace_back(trim(scope.text()));
  const auto tags =
      extensions.child("urn:oasis:names:tc:SAML:metadata:attribute", "EntityAttributes");
  for (const auto& tag : tags.children(version2_space, "Attribute")) {
    const auto name = tag.attribute("Name");
    if (name != "http://macedir.org/entity-category" &&
        name != "http://macedir.org/entity-category-support" &&
        name != "urn:oasis:names:tc:SAML:attribute:assurance-certification")
      continue;
    for (const auto& value : tag.children()) entity.categories.emplace_back(trim(value.text()));
  }
}

void read_keys(Entity& entity, const Element& role) {
  for (const auto& key : role.children(metadata_space, "KeyDescriptor")) {
    // Any further certificate is of the first one's issuer.
    auto text = key.child(xml::signature_space, "KeyInfo")
                    .child(xml::signature_space, "X509Data")
                    .child(xml::signature_space, "X509Certificate")
                    .text();
    std::erase_if(text, [](unsigned char c) { return c <= ' '; });
    if (!text.empty() && key.attribute("use") != "encryption" &&
        std::ranges::count(entity.certificates, text) == 0)
      entity.certificates.push_back(std::move(text));
  }
}

Entity read_entity(const Element& descriptor, const Element& role) {
  constexpr std::string_view ui_space = "urn:oasis:names:tc:SAML:metadata:ui";
  Entity entity{.id = std::string(trim(descriptor.attribute("entityID").value_or(""))),
                .wants_signed_requests = role.flag("WantAuthnRequestsSigned")};
  const auto extensions = role.child(metadata_space, "Extensions");
  entity.display_name =
      localised(extensions.child(ui_space, "UIInfo").children(ui_space, "DisplayName"));
  if (entity.display_name.empty())
    entity.display_name = localised(descriptor.child(metadata_space, "Organization")
                                        .children(metadata_space, "OrganizationDisplayName"));
  read_extensions(entity, descriptor.child(metadata_space, "Extensions"));
  read_extensions(entity, extensions);
  read_keys(entity, role);
  for (const auto& service : role.children(metadata_space, "SingleSignOnService")) {
    if (entity.sign_on_url.empty() &&
        service.attribute("Binding") == "urn:oasis:names:tc:SAML:2.0:bindings:HTTP-Redirect")
      entity.sign_on_url = trim(service.attribute("Location").value_or(""));
  }
  // An aggregate's own end moves with every copy, and is kept apart.
  for (auto at = role; at.parent() || at == descriptor; at = at.parent()) {
    if (const auto end = end_of(at))
      entity.valid_until = std::min(*end, entity.valid_until.value_or(*end));
  }
  check_entity(entity);
  return entity;
}

void take_part(Metadata& metadata, const Element& part) {
  if (!part.is(metadata_space, "EntityDescriptor")) return;
  for (const auto& role : part.children(metadata_space, "IDPSSODescriptor")) {
    if (role.attribute("protocolSupportEnumeration").value_or("").find(protocol_space) ==
        std::string::npos)
      continue;
    if (metadata.entities.size() == most_entities)
      throw Error("it has more providers than the limit of {}", most_entities);
    try {
      metadata.entities.push_back(read_entity(part, role));
    } catch (const Error& error) {
      if (metadata.problems.size() < most_problems)
        metadata.problems.push_back(fmt::format("line {}: {}", part.line(), error.what()));
    }
    return;
  }
}

}  // namespace

Metadata stream_metadata(Pieces pieces, const std::vector<x509::Certificate>& signers, Time now) {
  xml::SignedStream::Options options{{std::string(metadata_space), "EntitiesDescriptor"},
                                     largest_entity};
  for (const auto& signer : signers) options.signers.push_back(signer.public_key());
  Metadata metadata;
  xml::SignedStream stream(std::move(options),
                           [&](const Element& part) { take_part(metadata, part); });
  std::size_t size = 0;
  pieces([&](std::string_view bytes) {
    size += bytes.size();
    if (size > largest_metadata)
      throw Error("it is larger than the limit of {} bytes", largest_metadata);
    stream.feed(bytes);
  });
  const auto root = stream.finish();
  if (!root.is(metadata_space, "EntitiesDescriptor") &&
      !root.is(metadata_space, "EntityDescriptor"))
    throw Error("it is not SAML 2.0 metadata, but {}", quote(root.qname().text()));
  metadata.valid_until = end_of(root);
  if (metadata.valid_until && *metadata.valid_until <= now)
    throw Error("it expired at {}", format_time(*metadata.valid_until));
  auto& entities = metadata.entities;
  std::ranges::stable_sort(entities, {}, &Entity::id);
  entities.erase(std::ranges::unique(entities, {}, &Entity::id).begin(), entities.end());
  return metadata;
}

Metadata read_metadata(std::string_view text, const std::vector<x509::Certificate>& signers,
                       Time now) {
  const auto whole = [&](FunctionRef<void(std::string_view)> take) { take(xml::to_utf8(text)); };
  return stream_metadata(whole, signers, now);
}

}  // namespace gaards::saml
