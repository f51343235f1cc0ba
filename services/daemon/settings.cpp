#include "services/daemon/settings.hpp"

#include <algorithm>

#include "gsi/base/files.hpp"
#include "gsi/base/text.hpp"
#include "gsi/x509/issue.hpp"
#include "model/common/url.hpp"
#include "services/daemon/modules.hpp"
#include "services/daemon/security_settings.hpp"
#include "services/platform/home_files.hpp"
#include "services/platform/http/proxy_protocol.hpp"
#include "services/platform/section.hpp"

namespace gaards::daemon {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t last_port = 65535;
constexpr std::int64_t gibibyte = 1 << 30;

class SettingsReader {
 public:
  explicit SettingsReader(const std::string& home)
      : file_(Section::open(resolve_path(home, settings_file))) {
    all_.home = home;
  }

  Settings read() {
    read_server(file_.section("server"));
    read_limits(file_.section("limits"));
    read_security(file_.section("security"), all_);
    read_trust(file_.section("trust"));
    for (const auto& each : modules()) {
      if (each.read_settings != nullptr) each.read_settings(file_, all_);
    }
    file_.refuse_unknown_keys();
    check_together();
    return std::move(all_);
  }

 private:
  void read_server(const Section& server) {
    server.with_text("host", [&](const std::string& host) {
      if (!x509::is_host_name(host))
        throw Error("{} is not a DNS name or an IP address", quote(host));
      all_.host = host;
    });
    server.number("port", all_.port, 1, last_port);
    all_.listen = is_loopback(all_.host) ? all_.host : "*";
    server.text("listen", all_.listen);
    server.number("http_port", all_.http_port, 0, last_port);
    server.number("message_port", all_.message_port, 0, last_port);
    server.number("httpg_port", all_.httpg_port, 0, last_port);
    server.number("monitor_port", all_.monitor_port, 0, last_port);
    server.text("monitor_listen", all_.monitor_listen);
    server.with_texts("balancers", [&](const std::string& text) {
      const auto address = container::canonical_address(text);
      if (!address) throw Error("{} is not an IP address", quote(text));
      all_.balancers.push_back(*address);
    });
    server.choice("log_format", all_.log_format);
    server.choice("profile", all_.profile);
    read_services(server);
    server.choice("log_level", all_.log_level);
    all_.read_path(server, "certificate", all_.certificate);
    all_.key = all_.certificate;
    all_.read_path(server, "key", all_.key);
    all_.read_path(server, "ssl3_certificate", all_.ssl3_certificate);
    all_.ssl3_key = all_.ssl3_certificate;
    all_.read_path(server, "ssl3_key", all_.ssl3_key);
  }

  void read_limits(const Section& section) {
    auto& limits = all_.limits;
    section.number("request_bytes", limits.request_bytes, 16384, gibibyte);
    section.number("buffered_bytes", limits.buffered_bytes, 16384, 1024 * gibibyte);
    section.number("connections", limits.connections, 8, 1'000'000);
    section.number("waiting_costly_calls", limits.waiting_costly_calls, 1, 1'000'000);
    section.number("anonymous_costly_calls", limits.anonymous_costly_calls, 0, 1'000'000'000);
    section.number("conversations", limits.conversations, 1, 1'000'000);
    section.number("xml_depth", limits.xml.depth, 16, 250);
    section.number("xml_elements", limits.xml.elements, 100, 10'000'000);
    section.duration("request_time", limits.request_time, 1s, 1h);
    section.duration("idle_time", limits.idle_time, 1s, 24h);
  }

  void read_trust(const Section& section) {
    all_.trust_directory = resolve_path(all_.home, files::trust_directory);
    all_.read_path(section, "directory", all_.trust_directory);
    all_.requires_client_auth = section.flag("require_client_auth").value_or(false);
  }

  void read_services(const Section& server) {
    std::vector<std::string> known;
    for (const auto& each : modules()) {
      if (!each.name.empty()) known.emplace_back(each.name);
    }
    if (server.has("services")) all_.services.clear();
    server.with_texts("services", [&](const std::string& name) {
      if (std::ranges::count(known, all_.services.emplace_back(lower_ascii(name))) == 0)
        throw Error("{} is not one of {}", quote(name), join(known, ", "));
    });
    if (all_.services.empty()) server.refuse("services", "must name at least one service");
    for (const auto& each : modules()) {
      const auto is_there = [&](std::string_view name) { return all_.hosts(name); };
      if (!is_there(each.name) || std::ranges::all_of(each.needs, is_there)) continue;
      const std::vector<std::string> first(each.needs.begin(), each.needs.end() - 1);
      server.refuse("services",
                    fmt::format("has {}, which needs {}{}{} too", each.name, join(first, ", "),
                                first.empty() ? "" : " and ", each.needs.back()));
    }
  }

  void check_together() const {
    const auto require = [&](bool holds, const std::string& table, const std::string& key,
                             std::string_view problem) {
      if (!holds) file_.section(table).refuse(key, problem);
    };
    require(all_.http_port != all_.port, "server", "http_port", "must differ from port");
    require(all_.message_port != all_.port, "server", "message_port", "must differ from port");
    require(all_.httpg_port == 0 ||
                (all_.httpg_port != all_.port && all_.httpg_port != all_.http_port &&
                 all_.httpg_port != all_.message_port),
            "server", "httpg_port", "must differ from the other ports");
    const std::array others{all_.port, all_.http_port, all_.message_port, all_.httpg_port};
    require(all_.monitor_port == 0 || std::ranges::count(others, all_.monitor_port) == 0, "server",
            "monitor_port", "must differ from the other ports");
    require(all_.ssl3_key.empty() || !all_.ssl3_certificate.empty(), "server", "ssl3_key",
            "needs server.ssl3_certificate too");
    require(all_.ssl3_certificate.empty() || !all_.certificate.empty(), "server",
            "ssl3_certificate", "needs server.certificate too");
    require(all_.key.empty() || !all_.certificate.empty(), "server", "key",
            "needs server.certificate too");
    require(all_.limits.buffered_bytes >= all_.limits.request_bytes, "limits", "buffered_bytes",
            "must be at least request_bytes");
  }

  Section file_;
  Settings all_;
};

}  // namespace

Settings Settings::read(const std::string& home) { return SettingsReader(home).read(); }

}  // namespace gaards::daemon
