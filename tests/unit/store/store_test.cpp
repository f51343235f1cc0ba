#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include <map>
#include <random>
#include <thread>

#include "gsi/base/bytes.hpp"
#include "services/platform/audit/trail.hpp"
#include "services/platform/store/berkeley.hpp"
#include "services/platform/store/follower.hpp"
#include "services/platform/store/table.hpp"
#include "tests/unit/support/support.hpp"

namespace gaards::test {
namespace {

using store::Reader;
using store::Transaction;

constexpr store::Table<std::int64_t> numbers("test/number/");

struct Before {
  std::string name;
  static void fields(auto& archive, auto& r) { archive(r.name); }
};

struct After {
  std::string name;
  std::optional<std::int64_t> count = 7;
  std::vector<std::string> tags;
  static void fields(auto& archive, auto& r) { archive(r.name, r.count, r.tags); }
};

RC_GTEST_PROP(Records, ComeBackAsTheyWent,
              (const std::string& name, std::int64_t count, const std::vector<std::string>& tags)) {
  const auto back = store::decode<After>(store::encode(After{name, count, tags}));
  RC_ASSERT(back.name == name && back.count == count && back.tags == tags);
}

TEST(Records, HaveTheDocumentedBytes) {
  EXPECT_EQ(to_hex(store::encode(After{"ab", -2, {"c"}})), "01100461620203020263");
}

TEST(Records, AFieldAddedLaterTakesItsDefault) {
  EXPECT_EQ(store::decode<After>(store::encode(Before{"old"})).count, 7);
}

TEST(Records, DamageIsNoticed) {
  const auto bytes = store::encode(After{"name", 1, {"tag"}});
  for (std::size_t size = 1; size < bytes.size(); ++size)
    EXPECT_REFUSED(store::decode<After>(bytes.substr(0, size)), "damaged");
  EXPECT_REFUSED(store::decode<After>("\x02" + bytes.substr(1)), "unknown version");
}

/// Holds for every backend.
class StoreContract : public ::testing::Test {
 protected:
  void put(const std::string& name, std::int64_t value) {
    store->write([&](Transaction& txn) { numbers.put(txn, value, name); });
  }
  std::vector<std::int64_t> all() {
    return store->read([](const Reader& reader) { return numbers.all(reader); });
  }
  void reopen() {
    store.reset();
    store = open_store(scratch, 4);
  }

  Scratch scratch;
  std::unique_ptr<store::Store> store = open_store(scratch, 4);
};

TEST_F(StoreContract, KeysAreOrderedAndSurviveAReopening) {
  put("b", 2);
  put("ab", 12);
  put("a", 1);
  reopen();
  EXPECT_THAT(all(), ElementsAre(1, 12, 2));
  EXPECT_THAT(store->read([](const Reader& reader) { return numbers.all(reader, "a"); }),
              ElementsAre(1));
}

TEST_F(StoreContract, AThrowLeavesNoTrace) {
  put("a", 1);
  const auto half_done = [](Transaction& txn) {
    numbers.erase(txn, "a");
    numbers.put(txn, 2, "b");
    throw Error("stop at {}", numbers.get(txn, "b"));
  };
  EXPECT_REFUSED(store->write(half_done), "stop at 2");
  EXPECT_THAT(all(), ElementsAre(1));
  EXPECT_EQ(store->read(store::revision), 1);
}

TEST_F(StoreContract, ConcurrentTransfersLoseNothingAndShowNoHalf) {
  put("a", 0);
  put("b", 0);
  std::vector<std::jthread> threads;
  threads.reserve(8);
  for (int i = 0; i < 8; ++i) {
    threads.emplace_back([&] {
      for (int round = 0; round < 25; ++round) {
        store->write([](Transaction& txn) {
          numbers.put(txn, numbers.get(txn, "a") + 1, "a");
          numbers.put(txn, numbers.get(txn, "b") - 1, "b");
        });
        const auto seen = all();
        EXPECT_EQ(seen[0], -seen[1]);
      }
    });
  }
  threads.clear();
  EXPECT_THAT(all(), ElementsAre(200, -200));
}

TEST_F(StoreContract, TheChangeLogNamesKeysUntilItIsTrimmed) {
  for (const auto* name : {"a", "b", "a", "c", "d"}) put(name, 1);
  const auto since = [&](int revision) {
    return store->read(
        [&](const Reader& reader) { return store::changes_since(reader, revision, "test/"); });
  };
  EXPECT_THAT(since(2).value(), ElementsAre(numbers.key("a"), numbers.key("c"), numbers.key("d")));
  EXPECT_THAT(since(5).value(), IsEmpty());
  EXPECT_FALSE(since(0));
}

struct Mirror {
  static constexpr std::string_view prefix = "test/";
  void load(const Reader& reader) {
    numbers.each(reader, [&](std::string_view key, std::int64_t value) {
      values[std::string(key)] = value;
    });
  }
  void apply(const Reader& reader, const std::vector<std::string>& keys) {
    for (const auto& key : keys) values[key] = numbers.at_key(reader, key).value();
    ++catch_ups;
  }
  std::map<std::string, std::int64_t> values;
  int catch_ups = 0;
};

TEST_F(StoreContract, AFollowerCatchesUpOrStartsAfresh) {
  store::Follower<Mirror> follower;
  const auto mirror = [&] {
    return store->read([&](const Reader& reader) {
      return follower.with(reader, [](const Mirror& m) { return m; });
    });
  };
  EXPECT_THAT(mirror().values, IsEmpty());
  put("a", 1);
  EXPECT_EQ(mirror().values.at(numbers.key("a")), 1);
  EXPECT_EQ(mirror().catch_ups, 1);
  for (int i = 0; i < 9; ++i) put(std::to_string(i), i);
  EXPECT_EQ(mirror().values.size(), 10);
  EXPECT_EQ(mirror().catch_ups, 0);
}

TEST_F(StoreContract, AStoreOfALaterFormatIsLeftAlone) {
  store->write([](Transaction& txn) {
    store::Table<std::int64_t>("store/format/").put(txn, store::current_format + 1);
  });
  EXPECT_REFUSED(reopen(), "format 2", "run a newer one");
}

TEST(Berkeley, OnlyOneMayOpenIt) {
  const Scratch scratch;
  const auto first = store::open_berkeley(scratch.path("store"), store::Opening::create);
  EXPECT_REFUSED(store::open_berkeley(scratch.path("store"), store::Opening::existing), "in use");
}

TEST_F(StoreContract, AClaimHasOneHolderAtATime) {
  auto held = store->try_claim("a job");
  EXPECT_TRUE(held && store->try_claim("another"));
  EXPECT_FALSE(store->try_claim("a job"));
  held.reset();
  EXPECT_TRUE(store->claim("a job"));
}

TEST_F(StoreContract, ScansAgreeWithAMapWhateverTheBytesAndLengthsOfKeys) {
  std::mt19937 random(2009);  // NOLINT(cert-msc51-cpp): the same keys each time.
  const auto some_key = [&] {
    auto key = "k" + std::string(random() % 3 * 2500, 'x');
    for (auto left = random() % 6; left > 0; --left) key += "\0a\x80\xff"[random() % 4];
    return key;
  };
  std::map<std::string, std::string> model;
  store->write([&](Transaction& txn) {
    for (int i = 0; i < 900; ++i) {
      const auto key = some_key();
      if (i % 5 == 0) {
        txn.erase(key);
        model.erase(key);
      } else {
        txn.put(key, model[key] = std::string(i % 3, '\0'));
      }
    }
  });
  for (int i = 0; i < 60; ++i) {
    const auto prefix = i < 5 ? "k" : some_key();
    const auto from = some_key();
    std::vector<std::pair<std::string, std::string>> wanted;
    std::ranges::copy_if(model, std::back_inserter(wanted), [&](const auto& entry) {
      return entry.first.starts_with(prefix) && entry.first >= from;
    });
    store->read([&](const Reader& reader) {
      decltype(wanted) found;
      reader.scan(prefix, from, [&](std::string_view key, std::string_view value) {
        found.emplace_back(key, value);
        return true;
      });
      EXPECT_TRUE(found == wanted) << i;
      EXPECT_EQ(reader.get(from).has_value(), model.contains(from));
    });
  }
}

TEST_F(StoreContract, AFollowerAgreesWithEachReaderWhileOthersWrite) {
  store::Follower<Mirror> follower;
  put("a", 0);
  std::vector<std::jthread> threads;
  threads.reserve(4);
  for (int i = 0; i < 4; ++i) {
    threads.emplace_back([&, i] {
      for (int round = 0; round < 40; ++round) {
        put("a", 100 * i + round);
        store->read([&](const Reader& reader) {
          follower.with(reader, [&](const Mirror& mirror) {
            EXPECT_EQ(mirror.values.at(numbers.key("a")), numbers.get(reader, "a"));
          });
        });
      }
    });
  }
}

TEST_F(StoreContract, InHasteNothingIsWritten) {
  {
    const NonBlockingScope non_blocking;
    EXPECT_THROW(put("a", 1), WouldWait);
  }
  EXPECT_THAT(all(), IsEmpty());
}

TEST_F(StoreContract, AnAuditSearchCrossesSlicesAndKeepsTheNewest) {
  const ManualClock clock;
  const audit::Trail trail(*store, clock, "one");
  store->write([&](Transaction& txn) {
    for (std::size_t i = 0; i < audit::most_results + 5; ++i)
      trail.record(txn, {"Event", std::to_string(i), "me", "line\nbreak"});
  });
  audit::Trail(*store, clock, "other").record({"Event", "7", "me", ""});
  const auto found = trail.search({});
  ASSERT_EQ(found.size(), audit::most_results);
  EXPECT_EQ(found.front().target + " " + found.back().target, "5 10004");
  EXPECT_EQ(trail.search({.target = "7"}).size(), 1);
  EXPECT_EQ(trail.search({.target = "0"}).at(0).message, "line\\x0Abreak");
}

}  // namespace
}  // namespace gaards::test
