#include "clients/sync/description.hpp"

#include <algorithm>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "gsi/xml/document.hpp"
#include "model/common/url.hpp"

namespace gaards::sync {
namespace {

using xml::Element;

constexpr std::string_view sync_space = "http://cagrid.nci.nih.gov/12/SyncGTS";

/// The children of an element, by their local names, which must be among those known.
class Fields {
 public:
  Fields(const Element& parent, std::initializer_list<std::string_view> known)
      : children_(parent.children()) {
    for (const auto& child : children_) {
      if (std::ranges::count(known, child.name()) > 0) continue;
      throw Error("line {}: {} has no element {}; it has {}", child.line(), parent.name(),
                  quote(child.name()), join({known.begin(), known.end()}, ", "));
    }
  }

  std::vector<Element> all(std::string_view name) const {
    auto found = children_;
    std::erase_if(found, [&](const Element& child) {
      return child.name() != name || child.flag("nil", xml::instance_space);
    });
    return found;
  }

  Element one(std::string_view name) const {
    const auto found = all(name);
    if (found.size() > 1) throw Error("line {}: {} is given twice", found[1].line(), name);
    return found.empty() ? Element() : found.front();
  }

  /// The value of an element, if it is there, as `read` makes it.
  template <class Read>
  auto value(std::string_view name, const Read& read) const -> std::optional<decltype(read(""))> {
    const auto element = one(name);
    if (!element) return std::nullopt;
    return in_context(fmt::format("line {}: {}", element.line(), name),
                      [&] { return read(std::string(trim(element.text()))); });
  }

  std::optional<std::string> text(std::string_view name) const {
    return value(name, [](const std::string& text) { return text; });
  }

 private:
  std::vector<Element> children_;
};

bool read_boolean(const std::string& text) {
  return index_of_name(names("false", "true", "0", "1"), text) % 2 == 1;
}

std::int64_t read_count(const std::string& text) {
  const auto number = parse_integer(trim(text));
  if (!number || *number < 0 || *number > 100'000'000)
    throw Error("{} is not a whole number from 0 to 100000000", quote(text));
  return *number;
}

std::vector<std::string> read_list(const Element& parent, std::string_view item) {
  std::vector<std::string> texts;
  for (const auto& element : Fields(parent, {item}).all(item))
    texts.emplace_back(trim(element.text()));
  return texts;
}

gts::AuthorityFilter read_filter(const Element& element) {
  const Fields fields(element, {"Name", "CertificateDN", "TrustLevels", "Lifetime", "Status",
                                "IsAuthority", "AuthorityGTS", "SourceGTS"});
  return {fields.text("Name"),
          fields.text("CertificateDN"),
          read_list(fields.one("TrustLevels"), "TrustLevel"),
          fields.value("Lifetime", parse_enum<gts::Lifetime>),
          fields.value("Status", parse_enum<gts::Status>),
          {fields.value("IsAuthority", read_boolean), fields.text("AuthorityGTS"),
           fields.text("SourceGTS")}};
}

Duration read_expiration(const Element& element) {
  const auto part = [&](std::string_view name) {
    return read_count(
        element.attribute(name).value_or(element.attribute(name, sync_space).value_or("0")));
  };
  return in_context(fmt::format("line {}: Expiration", element.line()), [&] {
    return Duration(3600 * part("hours") + 60 * part("minutes") + part("seconds"));
  });
}

Source read_source(const Element& element) {
  const Fields fields(element, {"gtsServiceURI", "Expiration", "TrustedAuthorityFilter",
                                "PerformAuthorization", "GTSIdentity"});
  if (!fields.value("gtsServiceURI", Url::parse))
    throw Error("line {}: the SyncDescriptor has no gtsServiceURI", element.line());
  Source source{.url = fields.text("gtsServiceURI").value_or(""),
                .grace = read_expiration(fields.one("Expiration"))};
  if (fields.value("PerformAuthorization", read_boolean).value_or(false)) {
    source.identity = GridIdentity(fields.text("GTSIdentity").value_or(""));
    if (source.identity.empty())
      throw Error("line {}: PerformAuthorization needs a GTSIdentity", element.line());
  }
  for (const auto& filter : fields.all("TrustedAuthorityFilter"))
    source.filters.push_back(read_filter(filter));
  return source;
}

}  // namespace

Description Description::parse(std::string_view bytes) {
  const auto document = xml::Document::parse(bytes);
  if (document.root().name() != "SyncDescription")
    throw Error("the root element is {}, and not SyncDescription", quote(document.root().name()));
  const Fields fields(document.root(), {"SyncDescriptor", "ExcludedCAs", "DeleteInvalidFiles",
                                        "NextSync", "CacheSize"});
  Description description;
  for (const auto& element : fields.all("SyncDescriptor"))
    description.sources.push_back(read_source(element));
  if (description.sources.empty()) throw Error("there is no SyncDescriptor");
  description.excluded = read_list(fields.one("ExcludedCAs"), "CASubject");
  description.deletes_unknown_files =
      fields.value("DeleteInvalidFiles", read_boolean).value_or(false);
  if (const auto seconds = fields.value("NextSync", read_count))
    description.pause = Duration(std::max<std::int64_t>(1, *seconds));
  if (const auto cache = fields.one("CacheSize")) {
    const Fields parts(cache, {"year", "month", "day"});
    const auto part = [&](std::string_view name) {
      return parts.value(name, read_count).value_or(0);
    };
    description.history = std::chrono::days(
        std::min<std::int64_t>(36500, 365 * part("year") + 30 * part("month") + part("day")));
  }
  return description;
}

}  // namespace gaards::sync
