#pragma once

#include <functional>
#include <map>

#include "clients/security.hpp"
#include "model/grouper/types.hpp"
#include "services/platform/bulkhead.hpp"
#include "services/platform/caller.hpp"

namespace gaards::grouper {

class Registry;

/// How other services learn of memberships: from the Grid Grouper in this process, or from one
/// that the settings list. No caller can make the server call any other address.
class MembershipResolver {
 public:
  struct Sources {
    Registry* local = nullptr;
    std::string local_url;
    std::vector<std::string> remote_urls;
    std::function<ClientSecurity()> security;
  };

  explicit MembershipResolver(Sources sources);

  bool asks_others() const { return !sources_.remote_urls.empty(); }

  /// An empty address means the local one. Throws an Error if there is no answer.
  bool satisfies(const std::string& url, const GridIdentity& identity,
                 const Expression& expression) const;

  /// Throws unless the group is there. A local one must be one that the caller may view, or she
  /// could learn its members from the decisions of a rule that names it.
  void require_usable(const Caller& caller, const std::string& url, const GroupName& group) const;

  bool is_local(const std::string& url) const;

 private:
  template <class Question>
  auto ask_remote(const std::string& url, const Question& question) const;

  Sources sources_;
  mutable std::map<std::string, Bulkhead> bulkheads_;  ///< By the port's whole address.
};

}  // namespace gaards::grouper
