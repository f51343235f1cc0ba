#include "services/platform/metrics.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "gsi/base/text.hpp"

namespace gaards::container {

void Exposition::family(std::string_view name, std::string_view type, std::string_view help) {
  family_ = name;
  text += fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help, type);
}

void Exposition::sample(double value, const Labels& labels, std::string_view suffix) {
  std::vector<std::string> pairs;
  for (const auto& [name, content] : labels)
    pairs.push_back(fmt::format(R"({}="{}")", name, backslashed(printable(content))));
  text += fmt::format("{}{}{} {}\n", family_, suffix,
                      pairs.empty() ? "" : "{" + join(pairs, ",") + "}", value);
}

void Exposition::gauge(std::string_view name, std::string_view help, double value) {
  family(name, "gauge", help);
  sample(value);
}

void Expiries::add(std::string kind, std::string name, std::optional<Time> end) {
  if (!end || *end == Time::max()) return;
  auto& known = ends_[{std::move(kind), std::move(name)}];
  known = std::max(known, *end);
}

void Expiries::add(std::string kind, const x509::Certificate& certificate) {
  add(std::move(kind), certificate.subject().comma_form(), certificate.not_after());
}

void Expiries::expose(Exposition& out, Time now) const {
  out.family("gaards_days_left", "gauge", "Until a certificate, CRL or lease ends.");
  for (const auto& [key, end] : ends_) {
    out.sample(std::chrono::duration<double, std::chrono::days::period>(end - now).count(),
               {{"kind", key.first}, {"name", key.second}});
  }
}

void Tally::add(Outcome outcome, std::chrono::steady_clock::duration taken) {
  const auto* bound =
      std::ranges::lower_bound(bounds, std::chrono::duration<double>(taken).count());
  ++outcomes_.at(static_cast<std::size_t>(outcome));
  ++buckets_.at(bound - bounds.begin());
  nanoseconds_ += std::chrono::nanoseconds(taken).count();
}

Tally& MetricsRegistry::tally(std::string_view service, std::string_view operation) {
  return tallies_[{std::string(service), std::string(operation)}];
}

void MetricsRegistry::expose(Exposition& out) const {
  out.family("gaards_calls_total", "counter", "Requests, by how they ended.");
  for (const auto& [key, tally] : tallies_) {
    if (tally.nanoseconds_ == 0) continue;
    for (std::size_t i = 0; i < tally.outcomes_.size(); ++i) {
      out.sample(static_cast<double>(tally.outcomes_.at(i)),
                 {{"service", key.first},
                  {"operation", key.second},
                  {"outcome", name_of(static_cast<Outcome>(i))}});
    }
  }
  out.family("gaards_call_seconds", "histogram", "From a whole request to its answer.");
  for (const auto& [key, tally] : tallies_) {
    if (tally.nanoseconds_ == 0) continue;
    const Exposition::Labels labels{{"service", key.first}, {"operation", key.second}};
    double count = 0;
    for (std::size_t i = 0; i < tally.buckets_.size(); ++i) {
      const auto bound = i < Tally::bounds.size() ? fmt::format("{}", Tally::bounds.at(i)) : "+Inf";
      count += static_cast<double>(tally.buckets_.at(i));
      out.sample(count, {labels[0], labels[1], {"le", bound}}, "_bucket");
    }
    out.sample(static_cast<double>(tally.nanoseconds_) / 1e9, labels, "_sum");
    out.sample(count, labels, "_count");
  }
}

}  // namespace gaards::container
