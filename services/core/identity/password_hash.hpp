#pragma once

#include <cstdint>
#include <string>

#include "gsi/base/secret.hpp"

namespace gaards::identity {

/// The defaults are OWASP's minimum for Argon2id, below which the settings cannot go.
struct HashCost {
  std::uint32_t memory_kib = 19456;
  std::uint32_t passes = 2;
};

/// An Argon2id hash with a new salt, in the PHC string format, which also records its cost.
std::string hash_password(const Secret& password, const HashCost& cost);

/// Compares in constant time.
bool verify_password(const Secret& password, const std::string& hash);

/// What hashing has taken in this process.
double hashing_cpu_seconds();

bool has_cost(const std::string& hash, const HashCost& cost);

}  // namespace gaards::identity
