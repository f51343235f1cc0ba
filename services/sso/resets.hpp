#pragma once

#include <deque>

#include "services/platform/mail/outbox.hpp"
#include "services/platform/throttle.hpp"
#include "services/sso/sessions.hpp"

namespace gaards::sso {

inline constexpr std::string_view reset_path = "/gridauth/reset";

/// Forgotten passwords of local accounts, set anew through a mailed link.
class Resets {
 public:
  /// `origin` is the server's own address. The link never follows a request's Host.
  Resets(const identity::Core& core, const Settings& settings, Stack& stack,
         const audit::Trail& trail, const mail::Outbox& outbox, std::string origin);

  /// For an administrator who has made an account, or helps its owner. It replaces any other link.
  void offer(store::Transaction& txn, const identity::LocalAccount& account) const;

  /// Only puts the request in a queue, so that neither the answer nor its time tells whether there
  /// is such an account.
  void request(const Caller& caller, const std::string& user_or_email);

  /// Works off that queue, into the outbox. For one thread at a time.
  void make_links();
  /// Works off the outbox. For one thread of one node at a time.
  void send_links() const;

  /// Throws, and leaves the link good, if the password breaks the rules.
  void reset(const Caller& caller, const Secret& token, const Secret& password) const;

  void tidy() const;

  /// Called when there is something for make_links to do.
  std::function<void()> on_request;

 private:
  void make_link(const std::string& user_id, const std::string& address);
  /// The link goes between the two texts.
  void post_link(store::Transaction& txn, const identity::LocalAccount& account, Duration lifetime,
                 const std::string& before, std::string_view after) const;
  ResetRecord usable(const store::Reader& reader, const Secret& token) const;

  const identity::Core& core_;
  const Settings& settings_;
  Stack& stack_;
  const audit::Trail& trail_;
  std::string origin_;
  const mail::Outbox& outbox_;
  Throttle throttle_{10};
  std::mutex mutex_;
  std::deque<std::pair<std::string, std::string>> waiting_;  ///< What was typed, and from where.
};

}  // namespace gaards::sso
