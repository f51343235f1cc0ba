#include "services/platform/store/paging.hpp"

#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

TEST(Paging, ThePagesTogetherHoldEachMatchOnceWhereverTheSlicesEnd) {
  constexpr store::Table<std::int64_t> numbers("number/");
  const Scratch scratch;
  const auto kept = open_store(scratch);
  kept->write([&](store::Transaction& txn) {
    for (std::int64_t each = 0; each < 4500; ++each) numbers.put(txn, each, each);
    txn.put("other", "");
  });
  for (const std::int64_t step : {1, 40, 1999, 2000, 2001, 9000}) {
    std::int64_t expected = 0;
    store::PageWanted wanted{"", step == 1 ? 1000U : 2U};
    do {
      const auto found = find_page(
          *kept, numbers, wanted, [&](const auto&, std::int64_t each) { return each % step == 0; });
      EXPECT_TRUE(found.next.empty() ? !found.records.empty()
                                     : found.records.size() == wanted.size);
      for (const auto each : found.records)
        EXPECT_EQ(each, std::exchange(expected, expected + step));
      wanted.after = found.next;
    } while (!wanted.after.empty());
    EXPECT_GE(expected, 4500);
  }
}

}  // namespace
}  // namespace gaards::test
