#include "services/core/identity/password_hash.hpp"

#include <sodium.h>

#include <array>
#include <atomic>
#include <cerrno>
#include <ctime>

#include "gsi/base/error.hpp"
#include "gsi/base/function_ref.hpp"
#include "gsi/base/text.hpp"

namespace gaards::identity {
namespace {

std::atomic<double> hashing_time = 0;

int timed(FunctionRef<int()> hashing) {
  if (sodium_init() < 0) throw Error("cannot start libsodium");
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
  const Secret text(normalise(password.reveal()));
  std::array<char, crypto_pwhash_argon2id_STRBYTES> hash{};
  const int outcome = timed([&] {
    return crypto_pwhash_argon2id_str(hash.data(), text.reveal().data(), text.reveal().size(),
                                      cost.passes, std::size_t{cost.memory_kib} << 10);
  });
  if (outcome != 0) throw Error("cannot hash a password: there is not enough memory");
  return hash.data();
}

bool verify_password(const Secret& password, const std::string& hash) {
  const Secret text(normalise(password.reveal()));
  if (crypto_pwhash_argon2id_str_needs_rehash(hash.c_str(), 1, 1 << 20) < 0)
    throw Error("cannot check a password: its hash is malformed");
  const int outcome = timed([&] {
    errno = 0;
    return crypto_pwhash_argon2id_str_verify(hash.c_str(), text.reveal().data(),
                                             text.reveal().size());
  });
  if (outcome != 0 && errno == ENOMEM)
    throw Error("cannot check a password: there is not enough memory");
  return outcome == 0;
}

bool has_cost(const std::string& hash, const HashCost& cost) {
  return hash.starts_with(
      fmt::format("$argon2id$v=19$m={},t={},p=1$", cost.memory_kib, cost.passes));
}

}  // namespace gaards::identity
