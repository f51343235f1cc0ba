#include <array>

#include "gsi/base/openssl.hpp"
#include "gsi/gss/protector.hpp"

namespace gaards::gss {
namespace {

using Status = tls::Pipe::Status;

class TlsProtector final : public Protector {
 public:
  TlsProtector(std::unique_ptr<tls::Channel> channel, std::shared_ptr<tls::MemoryPipe> pipe,
               bool is_server)
      : channel_(std::move(channel)),
        pipe_(std::move(pipe)),
        sending_{key_of(is_server)},
        receiving_{key_of(!is_server)} {}

  std::string wrap(std::string_view message) override {
    while (!message.empty()) {
      const auto [status, count] = channel_->write(message);
      if (status != Status::done) throw Error("the context has ended");
      message.remove_prefix(count);
    }
    return pipe_->drain();
  }

  std::string unwrap(std::string_view token) override {
    pipe_->feed(token);
    std::string message;
    std::array<char, 16384> buffer{};
    for (;;) {
      const auto [status, count] = channel_->read(buffer);
      if (status == Status::want_read) return message;
      if (status != Status::done) throw Error("a record is damaged or out of turn");
      message.append(buffer.data(), count);
    }
  }

  std::string sign(std::string_view message) override {
    auto token = sending_.token_for(message);
    ++sending_.sequence;
    return token;
  }

  bool verify(std::string_view message, std::string_view token) override {
    const bool valid = Secret(receiving_.token_for(message)) == Secret(std::string(token));
    if (valid) ++receiving_.sequence;
    return valid;
  }

 private:
  struct Direction {
    Secret key;
    std::uint64_t sequence = 0;

    std::string token_for(std::string_view message) const {
      const auto head = token_head(sequence, message);
      return head + hmac_sha256(key, head + std::string(message));
    }
  };

  Secret key_of(bool server) const {
    return channel_
        ->export_key(server ? "EXPERIMENTAL GSI server signature"
                            : "EXPERIMENTAL GSI client signature")
        .value();
  }

  std::unique_ptr<tls::Channel> channel_;
  std::shared_ptr<tls::MemoryPipe> pipe_;
  Direction sending_;
  Direction receiving_;
};

}  // namespace

std::unique_ptr<Protector> protect_with_tls(std::unique_ptr<tls::Channel> channel,
                                            std::shared_ptr<tls::MemoryPipe> pipe, bool is_server) {
  return std::make_unique<TlsProtector>(std::move(channel), std::move(pipe), is_server);
}

}  // namespace gaards::gss
