#pragma once

#include <map>

#include "services/platform/http/gate.hpp"
#include "services/platform/metrics.hpp"
#include "services/platform/web/page.hpp"

namespace gaards::container {

inline constexpr std::string_view plain_text = "text/plain; charset=utf-8";

/// All that the server serves besides SOAP: public files, and pages.
class Site {
 public:
  /// Gives the public file with this name, or nothing.
  using Files = std::function<std::optional<HttpResponse>(std::string_view name)>;

  struct Mounted : Page {
    Tally* tally;
  };

  Site(std::string origin, const Gate& gate, MetricsRegistry& metrics);

  /// Offers files to anyone, with or without TLS, below a path such as "/ca/".
  void offer(std::string path, Files files) { files_.emplace(std::move(path), std::move(files)); }

  /// The same on the port for monitoring, and there alone.
  void offer_to_monitors(std::string path, Files files) {
    monitors_files_.emplace(std::move(path), std::move(files));
  }

  /// Serves a page at every path that starts with this one, unless a longer one has its own.
  void mount(std::string_view path, Page page);

  std::optional<HttpResponse> file_for(const HttpRequest& request) const;
  const Mounted* page_at(std::string_view target) const;

  /// Whatever is thrown becomes the page's refusal.
  HttpResponse serve(const Page& page, const HttpRequest& request, Outcome& outcome) const;

 private:
  std::string origin_;
  const Gate& gate_;
  MetricsRegistry& metrics_;
  std::multimap<std::string, Files> files_;
  std::multimap<std::string, Files> monitors_files_;
  std::map<std::string, Mounted, std::greater<>> pages_;
};

}  // namespace gaards::container
