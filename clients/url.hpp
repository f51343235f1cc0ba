#pragma once

#include <string>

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

/// https://host:port, with brackets where the host needs them.
std::string make_origin(std::string_view scheme, const std::string& host, int port);

inline constexpr std::string_view services_path = "/wsrf/services/";

}  // namespace gaards
