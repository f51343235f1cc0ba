#include "services/platform/settings.hpp"

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "model/common/url.hpp"
#include "services/platform/caller.hpp"

namespace gaards {

std::string SharedSettings::origin() const { return make_origin("https", host, port); }

void SharedSettings::read_path(const Section& section, const std::string& key,
                               std::string& target) const {
  section.with_text(key, [&](const std::string& value) {
    target = resolve_path(home, value);
    if (!file_exists(target)) throw Error("there is nothing at {}", target);
  });
}

void check_https(const std::string& url) {
  if (Url::parse(url).scheme != "https") throw Error("{} must start with https://", quote(url));
}

void read_identities(const Section& section, const std::string& key,
                     std::vector<std::string>& target) {
  section.with_texts(key, [&](const std::string& identity) {
    check_grid_identity(identity);
    target.push_back(x509::usual_spelling(identity));
  });
}

}  // namespace gaards
