#include "services/platform/http/ports.hpp"

#include <netdb.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "gsi/base/error.hpp"

namespace gaards::container {
namespace {

/// Null if this machine lacks IPv6.
std::shared_ptr<Ports::Socket> bind_to(const addrinfo& address, const std::string& label) {
  const bool is_ipv6 = address.ai_family == AF_INET6;
  Descriptor made(socket(address.ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0));
  const int yes = 1;
  if (made.get() >= 0 && setsockopt(made.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 &&
      (!is_ipv6 || setsockopt(made.get(), IPPROTO_IPV6, IPV6_V6ONLY, &yes, sizeof yes) == 0) &&
      bind(made.get(), address.ai_addr, address.ai_addrlen) == 0 &&
      listen(made.get(), SOMAXCONN) == 0) {
    return std::make_shared<Ports::Socket>(Ports::Socket{std::move(made), is_ipv6});
  }
  const int code = errno;
  if (is_ipv6 && (code == EAFNOSUPPORT || code == EADDRNOTAVAIL)) return nullptr;
  throw Error("cannot listen on {}: {}", label, system_message(code));
}

}  // namespace

std::vector<std::shared_ptr<Ports::Socket>> Ports::open(const std::string& host, int port) {
  const addrinfo hints{.ai_flags = AI_PASSIVE, .ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int code = getaddrinfo(host == "*" ? nullptr : host.c_str(),
                                   std::to_string(port).c_str(), &hints, &first))
    throw Error("cannot listen on {}: {}", host, gai_strerror(code));
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> found(first, freeaddrinfo);

  std::vector<std::shared_ptr<Socket>> sockets;
  for (const auto* address = first; address != nullptr; address = address->ai_next) {
    std::array<char, NI_MAXHOST> text{};
    getnameinfo(address->ai_addr, address->ai_addrlen, text.data(), text.size(), nullptr, 0,
                NI_NUMERICHOST);
    const auto label = fmt::format("{} port {}", text.data(), port);
    auto socket = open_[label].lock();
    if (!socket) open_[label] = socket = bind_to(*address, label);
    if (socket && std::ranges::count(sockets, socket) == 0) sockets.push_back(socket);
  }
  if (sockets.empty()) throw Error("cannot listen on {}: this machine has no such address", host);
  return sockets;
}

}  // namespace gaards::container
