#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

namespace gaards::tls {

/// Bytes in both directions. Neither function waits.
class Pipe {
 public:
  enum class Status { done, want_read, want_write, closed };
  struct Result {
    Status status = Status::closed;
    std::size_t bytes = 0;
  };

  virtual ~Pipe() = default;
  virtual Result read(std::span<char> buffer) = 0;
  virtual Result write(std::string_view bytes) = 0;
};

/// A non-blocking socket, which it does not own.
class SocketPipe final : public Pipe {
 public:
  explicit SocketPipe(int socket) : socket_(socket) {}

  Result read(std::span<char> buffer) override;
  Result write(std::string_view bytes) override;

 private:
  int socket_;
};

/// For a handshake whose records travel inside other messages.
class MemoryPipe final : public Pipe {
 public:
  Result read(std::span<char> buffer) override;
  Result write(std::string_view bytes) override;

  /// Adds to what `read` gives.
  void feed(std::string_view bytes);

  /// What was written since the last time.
  std::string drain();

 private:
  std::string input_;
  std::size_t taken_ = 0;
  std::string output_;
};

}  // namespace gaards::tls
