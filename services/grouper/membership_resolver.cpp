#include "services/grouper/membership_resolver.hpp"

#include <algorithm>

#include "clients/grouper/client.hpp"
#include "model/common/url.hpp"
#include "services/grouper/checks.hpp"
#include "services/grouper/groups.hpp"
#include "services/grouper/registry.hpp"

namespace gaards::grouper {

MembershipResolver::MembershipResolver(Sources sources) : sources_(std::move(sources)) {
  for (const auto& url : sources_.remote_urls)
    bulkheads_.try_emplace(port_url(url, grouper_port, true), url);
}

template <class Question>
auto MembershipResolver::ask_remote(const std::string& url, const Question& question) const {
  return bulkheads_.at(port_url(url, grouper_port, true)).run([&] {
    return question(Client(url, sources_.security()));
  });
}

bool MembershipResolver::is_local(const std::string& url) const {
  const auto is_same = [&](const std::string& other) {
    return port_url(other, grouper_port, true) == port_url(url, grouper_port, true);
  };
  if (url.empty() || (!sources_.local_url.empty() && is_same(sources_.local_url))) {
    if (sources_.local == nullptr) throw Error("this server does not host Grid Grouper");
    return true;
  }
  if (std::ranges::none_of(sources_.remote_urls, is_same))
    throw Error("{} is not among grouper.other_services in the server's settings", quote(url));
  return false;
}

bool MembershipResolver::satisfies(const std::string& url, const GridIdentity& identity,
                                   const Expression& expression) const {
  const Subject subject(identity.str());
  if (!is_local(url))
    return ask_remote(url, [&](Client client) { return client.is_member(subject, expression); });
  return sources_.local->ask(Registry::system(), grouper::satisfies, subject, expression);
}

void MembershipResolver::require_usable(const Caller& caller, const std::string& url,
                                        const GroupName& group) const {
  if (is_local(url)) {
    sources_.local->ask(caller, get_group, group);
  } else {
    ask_remote(url, [&](Client client) { return client.group(group); });
  }
}

}  // namespace gaards::grouper
