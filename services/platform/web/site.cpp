#include "services/platform/web/site.hpp"

#include <algorithm>

#include "generated/documents.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/log.hpp"
#include "services/platform/soap/description.hpp"
#include "services/platform/store/backend.hpp"
#include "services/platform/web/form.hpp"

namespace gaards::container {

Site::Site(std::string origin, const Gate& gate, MetricsRegistry& metrics)
    : origin_(std::move(origin)), gate_(gate), metrics_(metrics) {
  offer(std::string(documents_path), [](std::string_view name) -> std::optional<HttpResponse> {
    const auto document = embedded_document(name);
    return document ? std::optional(HttpResponse{200, std::string(*document)}) : std::nullopt;
  });
}

void Site::mount(std::string_view path, Page page) {
  pages_[std::string(path)] = {std::move(page), &metrics_.tally("page", path)};
}

std::optional<HttpResponse> Site::file_for(const HttpRequest& request) const {
  const auto target = path_of(request.target);
  for (const auto& [path, files] :
       request.peer->entrance == Entrance::monitor ? monitors_files_ : files_) {
    if (!target.starts_with(path)) continue;
    if (auto file = files(target.substr(path.size()))) return file;
  }
  return std::nullopt;
}

const Site::Mounted* Site::page_at(std::string_view target) const {
  const auto path = path_of(target);
  const auto found =
      std::ranges::find_if(pages_, [&](const auto& page) { return path.starts_with(page.first); });
  return found == pages_.end() ? nullptr : &found->second;
}

HttpResponse Site::serve(const Page& page, const HttpRequest& request, Outcome& outcome) const {
  auto& peer = *request.peer;
  const auto path = [&] { return quote(path_of(request.target)); };
  try {
    if (!encrypts(peer.protocol))
      throw Fault(bad_request, "This is served only with encryption, at {}.", origin_);
    auto response = page.serve(request, page.identifies(request) ? gate_.identify(peer, bad_request)
                                                                 : Caller{{}, peer.address});
    outcome = response.status < 400 ? Outcome::answered : Outcome::refused;
    return response;
  } catch (const Fault& fault) {
    outcome = Outcome::refused;
    log::write(log::Level::info, "refused {} from {}: {}", path(), peer.address, fault.what());
    return page.refuse(400, fault.what());
  } catch (const std::exception& error) {
    outcome = Outcome::failed;
    log::write(log::Level::error, "{} from {} failed: {}", path(), peer.address, error.what());
    return dynamic_cast<const store::Unavailable*>(&error) == nullptr
               ? page.refuse(500, "The server failed; its log has the cause.")
               : page.refuse(503, std::string(store::unavailable_text));
  }
}

}  // namespace gaards::container
