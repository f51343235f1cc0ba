#pragma once

#include "services/platform/log.hpp"
#include "services/platform/soap/hosted_service.hpp"
#include "services/platform/soap/message_security.hpp"
#include "services/platform/web/site.hpp"

namespace gaards::container {

/// One request, and what has been learnt of it so far.
struct Exchange {
  HttpRequest request;
  log::Request noted;
  Tally* tally = nullptr;
  std::chrono::steady_clock::time_point began = std::chrono::steady_clock::now();
  Outcome outcome = Outcome::answered;
  const Site::Mounted* page = nullptr;

  // Of a SOAP call.
  std::optional<wire::Envelope> envelope;
  Secret parked;  ///< The envelope's text, which waits in far less memory than its tree.
  std::string message_id;
  const HostedService* service = nullptr;
  const HostedService::Operation* operation = nullptr;
  bool is_handshake = false;
  std::optional<MessageSecurity::Sender> sender;  ///< Of a protected message.
  Caller caller;

  bool shows_no_credential() const {
    if (page != nullptr && !page->identifies(request)) return true;
    return request.peer->chain.empty() && (!sender || sender->caller.is_anonymous());
  }
};

}  // namespace gaards::container
