#include "services/daemon/delegation_settings.hpp"

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "services/core/identity/exchange.hpp"

namespace gaards::daemon {

void read_access(const Section& section, const std::string& home, access::Settings& settings) {
  section.choice("audit", settings.audit);
  section.with_text("grid_mapfile", [&](const std::string& file) {
    settings.grid_mapfile = resolve_path(home, file);
  });
  section.with_texts("other_vos", [&](const std::string& pair) {
    const auto at = pair.find('=');
    if (at == std::string::npos)
      throw Error("{} must be a name, = and its attribute authority's certificate", quote(pair));
    const auto path = resolve_path(home, pair.substr(at + 1));
    const auto bytes = read_file(path);
    settings.other_vos[pair.substr(0, at)] =
        in_context(path, [&] { return x509::Certificate::parse(bytes); });
  });
}

void read_cds(const Section& section, cds::Settings& settings) {
  section.number("path_length", settings.path_length, 0, identity::longest_proxy_path);
  section.duration("lifetime", settings.lifetime, Duration(1));
  section.number("per_owner", settings.per_owner, 1, 100'000);
  section.duration("keep_expired", settings.keep_expired, Duration());
}

void read_vo(const Section& section, vo::Settings& settings) {
  section.duration("lifetime", settings.lifetime, Duration(1), std::chrono::days(11));
  section.duration("code_lifetime", settings.code_lifetime, Duration(1), std::chrono::minutes(10));
}

}  // namespace gaards::daemon
