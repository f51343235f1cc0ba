#pragma once

#include <cstdint>

#include "services/platform/store/backend.hpp"

namespace gaards::store {

/// Names one state of one store. No two states in a process share a name.
std::uint64_t new_state_name();

/// Answers from what this thread has read of the same state, and otherwise from `inner`. Any commit
/// makes a new state, so nothing is cached across a write.
class CachingReader final : public Reader {
 public:
  CachingReader(const Reader& inner, std::uint64_t state);

  std::optional<std::string> get(std::string_view key) const override;
  void scan(std::string_view prefix, std::string_view start, const Visitor& visit) const override;

 private:
  const Reader& inner_;
};

}  // namespace gaards::store
