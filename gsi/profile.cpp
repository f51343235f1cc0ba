#include "gsi/profile.hpp"

#include "gsi/base/error.hpp"
#include "gsi/x509/key.hpp"

namespace gaards {
namespace {

constexpr std::string_view only_legacy = "which only the cagrid profile allows";
constexpr std::string_view never = "which no profile allows";

}  // namespace

void Profile::require_strong(Digest digest, std::string_view what) const {
  const bool known = digest != Digest::unknown;
  if (known && (digest >= Digest::sha256 || is_legacy())) return;
  throw Error("{} is signed with {}, {}", what, name_of(digest), known ? only_legacy : never);
}

void Profile::require_strong(const x509::Key& key, std::string_view what) const {
  using Kind = x509::Key::Kind;
  const auto kind = key.kind();
  const int bits = key.bits();
  // Larger RSA keys than these add no strength, and let a stranger choose how long a check takes.
  constexpr int largest_rsa = 8192;
  const bool sound = key.is_sound() && bits <= largest_rsa;
  const bool strong =
      (kind == Kind::rsa && bits >= 2048) || (kind == Kind::elliptic && bits >= 253);
  const bool legacy = (kind == Kind::rsa || kind == Kind::dsa) && bits >= 1024;
  if (sound && (strong || (legacy && is_legacy()))) return;
  throw Error("{} has {} {} key, {}", what, key.is_sound() ? "an" : "an unsound", key.description(),
              sound && legacy ? only_legacy : never);
}

void Profile::require_legacy(std::string_view weakness) const {
  if (!is_legacy()) throw Error("{}, {}", weakness, only_legacy);
}

}  // namespace gaards
