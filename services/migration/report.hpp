#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

namespace gaards::migration {

/// What an import did.
class Report {
 public:
  struct Line {
    std::string outcome;
    std::string what;
    std::string detail;
  };

  void carried(const std::string& kind) { ++counts_[kind]; }
  void left_out(std::string what, std::string why) {
    lines_.push_back({"left out", std::move(what), std::move(why)});
  }
  void note(std::string what, std::string detail) {
    lines_.push_back({"note", std::move(what), std::move(detail)});
  }

  std::vector<Line> lines() const {
    std::vector<Line> all;
    all.reserve(counts_.size() + lines_.size());
    for (const auto& [kind, count] : counts_)
      all.push_back({"carried", kind, std::to_string(count)});
    all.insert(all.end(), lines_.begin(), lines_.end());
    return all;
  }

 private:
  std::map<std::string, std::int64_t> counts_;
  std::vector<Line> lines_;
};

}  // namespace gaards::migration
