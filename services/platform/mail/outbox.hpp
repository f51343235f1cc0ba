#pragma once

#include <functional>

#include "model/common/mail_server.hpp"
#include "services/platform/store/store.hpp"

namespace gaards::mail {

struct Letter {
  std::string id;  ///< Its sender's name for it.
  std::string to;
  std::string subject;
  Secret text;
  Time expires;  ///< It is not sent after this.
};

/// Mail that waits in the store, sealed, until the mail server has taken it. A crash just after
/// that can send it twice.
class Outbox {
 public:
  Outbox(store::Store& store, const Clock& clock, MailServer server, Secret sealing_key)
      : store_(store),
        clock_(clock),
        server_(std::move(server)),
        sealing_key_(std::move(sealing_key)) {}

  /// Whether the settings name a mail server.
  bool is_set_up() const { return !server_.url.empty(); }

  void post(store::Transaction& txn, const Letter& letter) const;
  /// A letter that only informs. Without a mail server or an address it does nothing.
  void notify(store::Transaction& txn, const std::string& to, const std::string& subject,
              const std::string& text) const;
  static void withdraw(store::Transaction& txn, const std::string& id);

  /// Sends up to 200 of what is due, first those that expire first. After a failure that may pass,
  /// a letter waits 2 s, and twice as long each time up to 5 minutes. One that is given up goes to
  /// `on_lost`. For one thread at a time.
  void send_due(FunctionRef<void(store::Transaction&, const std::string& id)> on_lost) const;

 private:
  store::Store& store_;
  const Clock& clock_;
  MailServer server_;
  Secret sealing_key_;
};

}  // namespace gaards::mail
