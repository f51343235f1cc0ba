#include "clients/gts/filters.hpp"

#include <algorithm>

#include "gsi/base/text.hpp"

namespace gaards::gts {

void require_known_names(Client& client, const AuthorityFilter& filter) {
  std::vector<std::string> levels;
  if (!filter.levels.empty())
    std::ranges::transform(client.trust_levels(), std::back_inserter(levels), &TrustLevel::name);
  for (const auto& wanted : filter.levels) {
    if (std::ranges::count(levels, fold(wanted), fold) > 0) continue;
    throw UnknownName("{} has no trust level {}; it has {}", client.url(), quote(wanted),
                      levels.empty() ? "none" : printable(join(levels, ", ")));
  }
  for (const auto& name : {filter.name, filter.certificate_dn}) {
    if (name && client.find_authorities({.name = name}).empty())
      throw UnknownName("{} has no trusted authority {}", client.url(), quote(*name));
  }
  const auto& [is_own, maker, neighbour] = filter.origin;
  for (const auto& origin : {Origin{.authority_gts = maker}, Origin{.source_gts = neighbour}}) {
    const auto url = origin.authority_gts.value_or(origin.source_gts.value_or(client.url()));
    if (url != client.url() && std::ranges::count(client.upstreams(), url, &Upstream::url) == 0 &&
        client.find_authorities({.origin = origin}).empty())
      throw UnknownName("{} knows no trust service {}", client.url(), quote(url));
  }
}

}  // namespace gaards::gts
