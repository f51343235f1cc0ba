#pragma once

#include <string>

#include "gsi/base/secret.hpp"

namespace gaards {

struct MailServer {
  std::string url;  ///< smtps://, or smtp:// with STARTTLS unless the host is this machine.
  std::string from;
  std::string ca_file;  ///< Empty for the system's CAs.
  std::string user;
  Secret password;
};

}  // namespace gaards
