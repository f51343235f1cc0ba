#pragma once

#include <string>
#include <vector>

#include "model/common/port_types.hpp"

namespace gaards {

/// The parts of an http or https address.
struct Url {
  std::string scheme;
  std::string host;    ///< Without the brackets of an IPv6 address.
  std::string origin;  ///< scheme://host:port
  std::string path;
  int port = 0;

  /// Throws on another scheme, and on a user name or password, which would end up in logs.
  static Url parse(const std::string& text);

  /// As parse, and also takes httpg, whose usual port is 8443.
  static Url parse_service(const std::string& text);
};

inline bool is_loopback(std::string_view host) {
  return host == "localhost" || host == "127.0.0.1" || host == "::1";
}

/// https://host:port, with brackets where the host needs them.
std::string make_origin(std::string_view scheme, const std::string& host, int port);

inline constexpr std::string_view services_path = "/wsrf/services/";

/// The address of a port type at a server. With `may_be_whole`, a service's address stays as it is.
std::string port_url(const std::string& url, const PortType& type, bool may_be_whole);

/// Leaves only the characters that are safe anywhere in an address (RFC 3986 section 2.3).
std::string percent_encoded(std::string_view text);

/// A '%' that starts no escape stands for itself.
std::string percent_decoded(std::string_view text);

/// The address with these added to its query. Those with an empty value are left out.
std::string with_query(std::string url,
                       const std::vector<std::pair<std::string, std::string>>& fields);

}  // namespace gaards
