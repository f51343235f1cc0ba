#pragma once

#include <sys/socket.h>

#include <cerrno>

#include "gsi/tls/channel.hpp"

namespace gaards::container {

/// A channel without TLS, for public files.
class PlainChannel final : public tls::Channel {
 public:
  explicit PlainChannel(int socket) : socket_(socket) {}

  Result read(std::span<char> buffer) override {
    return result_of(recv(socket_, buffer.data(), buffer.size(), 0), Status::want_read);
  }

  Result write(std::string_view bytes) override {
    return result_of(send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL), Status::want_write);
  }

  void shut_down() override {}
  x509::Chain peer_chain() const override { return {}; }
  std::string failure() const override { return ""; }

 private:
  static Result result_of(ssize_t count, Status if_blocked) {
    if (count > 0) return {Status::done, static_cast<std::size_t>(count)};
    return {count < 0 && (errno == EAGAIN || errno == EINTR) ? if_blocked : Status::closed, 0};
  }

  int socket_;
};

}  // namespace gaards::container
