#pragma once

#include <map>

#include "clients/http.hpp"
#include "services/platform/bulkhead.hpp"

namespace gaards {

/// How this server calls institutions' web servers. It is among a Host's parts.
class Fetcher {
 public:
  Fetcher(std::string ca_file, Duration timeout)
      : ca_file_(std::move(ca_file)), timeout_(timeout) {}

  /// With the configured trust and time limit, for the caller to complete.
  WebRequest request(std::string url) const {
    return {.url = std::move(url), .timeout = timeout_, .ca_file = ca_file_};
  }

  /// A server that does not answer holds up no call that is not for it.
  HttpReply send(const WebRequest& request) const;

  /// The body of a reply with status 200. Throws an Error for any other.
  std::string fetch(const WebRequest& request) const;

 private:
  std::string ca_file_;
  Duration timeout_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, Bulkhead> by_origin_;
};

}  // namespace gaards
