#pragma once

#include "services/sso/records.hpp"
#include "services/sso/settings.hpp"
#include "services/sso/stack.hpp"

namespace gaards::identity {
class Core;
}

namespace gaards::sso {

inline constexpr std::size_t longest_message = 4096;

/// Who is asking: the caller as the container knows her, and the name that she gives herself.
struct PortalCall {
  const Caller& caller;
  std::string service;

  /// For the audit trail.
  std::string label() const;
};

using identity::id_of;
using identity::new_token;

class Sessions {
 public:
  Sessions(const identity::Core& core, const Settings& settings, Stack& stack,
           const audit::Trail& trail)
      : core_(core), settings_(settings), stack_(stack), trail_(trail) {}

  OpenedSession log_in(const PortalCall& portal, const std::string& user_id, const Secret& password,
                       const std::optional<Secret>& code) const;

  /// Her user id is then her grid identity, which is no account's here.
  OpenedSession log_in(const PortalCall& portal, const Arrival& arrival) const;

  // These throw InvalidSessionFault for a token that is unknown or has ended, without saying which.

  Session resume(const PortalCall& portal, const Secret& token) const;
  std::pair<Session, x509::Chain> resume_with_proxy(const PortalCall& portal, const Secret& token,
                                                    const std::string& public_key) const;
  void log_out(const PortalCall& portal, const Secret& token) const;

  /// The assertion that her institution gave. For a local account it is a new one, for `audience`.
  std::optional<Secret> home_assertion(const Secret& token, const std::string& audience) const;

  /// Throws unless the settings name the caller.
  void require_proxy_holder(const Caller& caller) const;

  /// In the name of the session's user, or without a token of the caller.
  void log(const PortalCall& portal, const std::optional<Secret>& token,
           const std::string& message) const;

  std::optional<SessionRecord> find(const std::string& id) const;

  /// Her live ones, newest first; and the end of one of those.
  std::vector<SessionRecord> of(const GridIdentity& identity) const;
  void end_own(const Caller& caller, const std::string& id) const;

  std::int64_t count() const;

  /// Asks the directory about each of its users who has a session, also an idle one.
  void check_users() const;
  /// Ends the sessions that have lapsed, as a logout would.
  void tidy() const;

 private:
  OpenedSession open(const PortalCall& portal, Step step,
                     const std::string& sealed_assertion) const;
  bool is_live(const store::Reader& reader, const SessionRecord& record) const;
  SessionRecord live(const store::Reader& reader, const Secret& token) const;
  Session resume(const PortalCall& portal, const Secret& token, Step& step) const;
  Time note_use(const PortalCall& portal, const SessionRecord& record,
                const x509::Chain& proxy) const;
  void end(const std::string& id, std::string_view event, const std::string& reporter) const;

  const identity::Core& core_;
  const Settings& settings_;
  Stack& stack_;
  const audit::Trail& trail_;
};

}  // namespace gaards::sso
