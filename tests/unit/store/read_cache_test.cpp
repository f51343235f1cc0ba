#include <gtest/gtest.h>

#include <random>

#include "services/platform/non_blocking.hpp"
#include "services/platform/store/store.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

TEST(ReadCache, AnEventLoopReadsWhatAWorkerWouldAfterEveryChangeOfEitherStore) {
  const Scratch one;
  const Scratch other;
  const std::array stores{open_store(one), open_store(other)};
  std::mt19937 random(2007);  // NOLINT(cert-msc51-cpp): the same steps each time.
  const auto any_key = [&] { return fmt::format("k/{}/{}", random() % 2, random() % 4); };
  for (int step = 0; step < 2000; ++step) {
    auto& store = *stores.at(step / 50 % 2);
    const auto key = any_key();
    if (random() % 8 == 0) {
      const std::string value(random() % 3 == 0 ? 3000 : 1, static_cast<char>('a' + step % 26));
      store.write(
          [&](store::Transaction& txn) { step % 3 == 0 ? txn.erase(key) : txn.put(key, value); });
    }
    const auto look = [&, wanted = 1 + random() % 5](const store::Reader& reader) {
      std::vector seen{reader.get(key)};
      reader.scan(key.substr(0, 4), "", [&](std::string_view found, std::string_view value) {
        seen.emplace_back(std::string(found).append(value));
        return seen.size() <= wanted;
      });
      return seen;
    };
    const auto expected = store.read(look);
    const NonBlockingScope non_blocking;
    ASSERT_EQ(store.read(look), expected) << "at step " << step;
  }
}

}  // namespace
}  // namespace gaards::test
