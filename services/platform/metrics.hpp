#pragma once

#include <array>
#include <atomic>
#include <chrono>
#include <map>
#include <string>
#include <vector>

#include "gsi/base/enum_names.hpp"
#include "gsi/x509/certificate.hpp"

// Counts of calls, and Prometheus's text format.
namespace gaards::container {

enum class Outcome { answered, refused, limited, failed };
constexpr auto enum_names(Outcome) { return names("answered", "refused", "limited", "failed"); }

class Exposition {
 public:
  using Labels = std::vector<std::pair<std::string_view, std::string_view>>;

  /// The samples that follow belong to it.
  void family(std::string_view name, std::string_view type, std::string_view help);
  void sample(double value, const Labels& labels = {}, std::string_view suffix = "");
  void gauge(std::string_view name, std::string_view help, double value);

  std::string text;

 private:
  std::string_view family_;
};

/// When things end, by kind and name. Of several under one name, the last to end counts.
class Expiries {
 public:
  void add(std::string kind, std::string name, std::optional<Time> end);
  void add(std::string kind, const x509::Certificate& certificate);
  void expose(Exposition& out, Time now) const;

 private:
  std::map<std::pair<std::string, std::string>, Time> ends_;
};

/// The calls of one operation. Any thread may add.
class Tally {
 public:
  void add(Outcome outcome, std::chrono::steady_clock::duration taken);

 private:
  friend class MetricsRegistry;
  static constexpr std::array bounds{0.0001, 0.001, 0.01, 0.1, 1.0, 10.0};

  std::array<std::atomic<std::int64_t>, enum_names(Outcome{}).size()> outcomes_{};
  std::array<std::atomic<std::int64_t>, bounds.size() + 1> buckets_{};
  std::atomic<std::int64_t> nanoseconds_ = 0;
};

class MetricsRegistry {
 public:
  /// Only before the first request, so that no caller can add a series.
  Tally& tally(std::string_view service, std::string_view operation);

  void expose(Exposition& out) const;

 private:
  std::map<std::pair<std::string, std::string>, Tally> tallies_;
};

}  // namespace gaards::container
