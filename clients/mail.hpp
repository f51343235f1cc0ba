#pragma once

#include <string>

#include "gsi/base/error.hpp"
#include "gsi/base/secret.hpp"
#include "gsi/base/time.hpp"
#include "model/common/mail_server.hpp"

namespace gaards {

/// Trying again would not help: an address is malformed, or the server answered with a 5xx code.
class MailRefused : public Error {
 public:
  using Error::Error;
};

/// It did not answer at all, so other letters need not be tried now.
class MailServerDown : public Error {
 public:
  using Error::Error;
};

/// Sends plain text to one address. Throws an Error that holds none of the text.
void send_mail(const MailServer& server, const std::string& to, const std::string& subject,
               const Secret& text, Time now);

}  // namespace gaards
