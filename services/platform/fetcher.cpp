#include "services/platform/fetcher.hpp"

#include "model/common/url.hpp"

namespace gaards {

HttpReply Fetcher::send(const WebRequest& request) const {
  const auto origin = Url::parse(request.url).origin;
  auto& bulkhead = [&]() -> Bulkhead& {
    const std::lock_guard lock(mutex_);
    return by_origin_.try_emplace(origin, origin, Bulkhead::AfterTimeout::go_on).first->second;
  }();
  return bulkhead.run([&] { return send_request(request); });
}

std::string Fetcher::fetch(const WebRequest& request) const {
  auto reply = send(request);
  if (reply.status != 200)
    throw Error("{} answered with HTTP status {}", request.url, reply.status);
  return std::move(reply.body);
}

}  // namespace gaards
