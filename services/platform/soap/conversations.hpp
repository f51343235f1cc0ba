#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "gsi/gss/context.hpp"
#include "services/platform/http/http.hpp"

namespace gaards::container {

/// One context of GSI Secure Conversation. Whoever uses it holds its mutex.
struct Conversation {
  Conversation(const tls::Acceptor& acceptor, std::string with)
      : service(std::move(with)), context(acceptor) {}

  const std::string service;
  std::mutex mutex;
  gss::ServerContext context;
  Peer peer;
  bool is_broken = false;
};

/// The contexts that are open, in memory only. At the limit, one with less claim makes room.
class Conversations {
 public:
  /// In the order in which they make room.
  enum class Standing { unfinished, anonymous, identified };

  explicit Conversations(std::size_t most) : most_(most) {}

  /// Adds one, or gives it a new standing and end.
  void keep(const std::string& id, std::shared_ptr<Conversation> conversation, Standing standing,
            Time now, Duration lifetime);

  /// Null if it is unknown or has expired.
  std::shared_ptr<Conversation> find(const std::string& id, Time now);

  void end(const std::string& id);
  void drop_expired(Time now);

 private:
  struct Entry {
    std::shared_ptr<Conversation> conversation;
    Standing standing;
    Time last_used;
    Time expires;
  };

  std::size_t most_;
  std::mutex mutex_;
  std::map<std::string, Entry> entries_;
};

}  // namespace gaards::container
