#include "clients/transfer.hpp"

#include <atomic>

#include "model/common/url.hpp"

namespace gaards {
namespace {

constexpr long connect_seconds = 15;

std::atomic<bool> transfers_aborted = false;

}  // namespace

Transfer::Transfer(std::size_t most_bytes, Duration timeout) : most_bytes_(most_bytes) {
  [[maybe_unused]] static const auto ready = curl_global_init(CURL_GLOBAL_DEFAULT);
  handle_.reset(curl_easy_init());
  if (!handle_) throw std::bad_alloc();
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_USERAGENT, "gaards/" GAARDS_VERSION);
  set(CURLOPT_HTTP_VERSION, long{CURL_HTTP_VERSION_1_1});
  set(CURLOPT_TIMEOUT, static_cast<long>(timeout.count()));
  set(CURLOPT_CONNECTTIMEOUT, connect_seconds);
  set(CURLOPT_ERRORBUFFER, message_.data());
  set(CURLOPT_WRITEDATA, this);
  set(CURLOPT_WRITEFUNCTION, &Transfer::receive);
  set(CURLOPT_NOPROGRESS, 0L);
  set(
      CURLOPT_XFERINFOFUNCTION, +[](void*, curl_off_t, curl_off_t, curl_off_t, curl_off_t) {
        return transfers_aborted ? 1 : 0;
      });
}

HttpReply Transfer::perform(const std::string& url) {
  set(CURLOPT_URL, url.c_str());
  reply_ = {};
  received_ = 0;
  const auto outcome = curl_easy_perform(handle_.get());
  if (failure_) std::rethrow_exception(std::exchange(failure_, nullptr));
  if (outcome == CURLE_WRITE_ERROR) {
    throw Error("{} sent more than the limit of {} bytes", url, most_bytes_);
  }
  if (outcome != CURLE_OK) {
    const auto* cause = message_[0] == 0 ? curl_easy_strerror(outcome) : message_.data();
    if (outcome == CURLE_SSL_CONNECT_ERROR) throw NoTls("cannot reach {}: {}", url, cause);
    throw Unreachable("cannot reach {}: {}", url, cause);
  }
  reply_.status = last_status();
  const char* type = nullptr;
  curl_easy_getinfo(handle_.get(), CURLINFO_CONTENT_TYPE, &type);
  if (type != nullptr) reply_.content_type = type;
  return std::move(reply_);
}

long Transfer::last_status() const {
  long status = 0;
  curl_easy_getinfo(handle_.get(), CURLINFO_RESPONSE_CODE, &status);
  return status;
}

int Transfer::connect(const std::string& host, int port) {
  set(CURLOPT_CONNECT_ONLY, 1L);
  set(CURLOPT_PROXY, "");
  perform(make_origin("http", host, port));
  curl_socket_t socket = CURL_SOCKET_BAD;
  curl_easy_getinfo(handle_.get(), CURLINFO_ACTIVESOCKET, &socket);
  if (socket == CURL_SOCKET_BAD) throw Unreachable("{} closed the connection at once", host);
  return socket;
}

std::size_t Transfer::receive(char* bytes, std::size_t /*one*/, std::size_t count, void* self) {
  auto& transfer = *static_cast<Transfer*>(self);
  transfer.received_ += count;
  if (transfer.received_ > transfer.most_bytes_) return 0;
  try {
    if (!transfer.take) {
      transfer.reply_.body.append(bytes, count);
    } else if (transfer.last_status() == 200) {
      transfer.take({bytes, count});
    }
  } catch (...) {
    transfer.failure_ = std::current_exception();
    return 0;
  }
  return count;
}

bool transfers_are_aborted() { return transfers_aborted; }

void abort_transfers() { transfers_aborted = true; }

}  // namespace gaards
