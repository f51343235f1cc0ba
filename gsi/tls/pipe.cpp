#include "gsi/tls/pipe.hpp"

#include <sys/socket.h>

#include <cerrno>
#include <utility>

namespace gaards::tls {
namespace {

Pipe::Result socket_result(ssize_t count, Pipe::Status if_blocked) {
  if (count > 0) return {Pipe::Status::done, static_cast<std::size_t>(count)};
  return {count < 0 && (errno == EAGAIN || errno == EINTR) ? if_blocked : Pipe::Status::closed, 0};
}

}  // namespace

Pipe::Result SocketPipe::read(std::span<char> buffer) {
  return socket_result(recv(socket_, buffer.data(), buffer.size(), 0), Status::want_read);
}

Pipe::Result SocketPipe::write(std::string_view bytes) {
  return socket_result(send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL), Status::want_write);
}

Pipe::Result MemoryPipe::read(std::span<char> buffer) {
  const auto count = input_.copy(buffer.data(), buffer.size(), taken_);
  taken_ += count;
  if (taken_ == input_.size()) {
    std::string().swap(input_);
    taken_ = 0;
  }
  return {count == 0 ? Status::want_read : Status::done, count};
}

Pipe::Result MemoryPipe::write(std::string_view bytes) {
  output_ += bytes;
  return {Status::done, bytes.size()};
}

void MemoryPipe::feed(std::string_view bytes) { input_ += bytes; }

std::string MemoryPipe::drain() { return std::exchange(output_, {}); }

}  // namespace gaards::tls
