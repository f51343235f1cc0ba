#include "services/login/password_hash.hpp"

#include <argon2.h>

#include <atomic>
#include <ctime>

#include "gsi/base/bytes.hpp"
#include "gsi/base/error.hpp"
#include "gsi/base/function_ref.hpp"
#include "gsi/base/text.hpp"

namespace gaards::login {
namespace {

std::atomic<double> hashing_time = 0;

int timed(FunctionRef<int()> hashing) {
  const auto thread_time = [] {
    timespec now{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
    return static_cast<double>(now.tv_sec) + static_cast<double>(now.tv_nsec) / 1e9;
  };
  const auto before = thread_time();
  const int outcome = hashing();
  hashing_time += thread_time() - before;
  return outcome;
}

}  // namespace

double hashing_cpu_seconds() { return hashing_time; }

std::string hash_password(const Secret& password, const HashCost& cost) {
  constexpr std::uint32_t salt_size = 16;
  constexpr std::uint32_t hash_size = 32;
  const Secret text(normalise(password.reveal()));
  const auto salt = random_bytes(salt_size);
  std::string hash(
      argon2_encodedlen(cost.passes, cost.memory_kib, 1, salt_size, hash_size, Argon2_id), '\0');
  const int outcome = timed([&] {
    return argon2id_hash_encoded(cost.passes, cost.memory_kib, 1, text.reveal().data(),
                                 text.reveal().size(), salt.data(), salt.size(), hash_size,
                                 hash.data(), hash.size());
  });
  if (outcome != ARGON2_OK)
    throw Error("cannot hash a password: {}", argon2_error_message(outcome));
  return hash.substr(0, hash.find('\0'));
}

bool verify_password(const Secret& password, const std::string& hash) {
  const Secret text(normalise(password.reveal()));
  const int outcome = timed(
      [&] { return argon2id_verify(hash.c_str(), text.reveal().data(), text.reveal().size()); });
  if (outcome != ARGON2_OK && outcome != ARGON2_VERIFY_MISMATCH) {
    throw Error("cannot check a password: {}", argon2_error_message(outcome));
  }
  return outcome == ARGON2_OK;
}

bool has_cost(const std::string& hash, const HashCost& cost) {
  return hash.starts_with(
      fmt::format("$argon2id$v=19$m={},t={},p=1$", cost.memory_kib, cost.passes));
}

}  // namespace gaards::login
