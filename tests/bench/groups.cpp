#include "tests/bench/groups.hpp"

#include "gsi/base/bytes.hpp"
#include "services/grouper/graph.hpp"

namespace gaards::bench {
namespace {

using namespace grouper;

constexpr int reviewer_count = 100;
constexpr int people_a_data_group = 8;

Subject person(std::int64_t number) {
  return Subject(
      fmt::format("/C=US/O=Example/OU=Grid/OU=Campus {}/CN=user{}", number % 1000, number));
}
Subject reviewer(std::uint64_t number) {
  return Subject(fmt::format("/C=US/O=Example/OU=Grid/OU=Dorian/CN=reviewer{}", number));
}
Subject uuid_of(const std::string& extension) { return Subject(derived_uuid(extension)); }

class FactWriter {
 public:
  explicit FactWriter(store::Transaction& txn) : txn_(txn) {}

  void stem() const {
    tables::stems.put(txn_, {{random_uuid(), {}, "trial", "Trial", "", made_, made_, {}}, {}},
                      "trial");
  }

  void group(const std::string& extension) {
    const Subject all{std::string(everyone)};
    current_ = uuid_of(extension).str();
    tables::groups.put(
        txn_,
        {{current_,
          StemName("trial"),
          extension,
          extension,
          "",
          made_,
          made_,
          {{Privilege::admin, made_.by}, {Privilege::read, all}, {Privilege::view, all}}}},
        current_);
  }

  void member(const Subject& subject) {
    tables::members.put(txn_, {made_, {}, {}}, current_, subject);
    ++memberships;
  }

  std::int64_t memberships = 0;

 private:
  store::Transaction& txn_;
  Stamp made_{person(0), system_clock().now()};
  std::string current_;
};

void write_diamonds(FactWriter& write) {
  write.group("diamond0");
  for (int i = 0; i < reviewer_count; ++i) write.member(reviewer(i));
  for (int level = 1; level <= diamond_count; ++level) {
    for (const auto* side : {"left", "right"}) {
      write.group(fmt::format("{}{}", side, level));
      write.member(uuid_of(fmt::format("diamond{}", level - 1)));
    }
    write.group(fmt::format("diamond{}", level));
    for (const auto* side : {"left", "right"})
      write.member(uuid_of(fmt::format("{}{}", side, level)));
  }
}

}  // namespace

std::int64_t Population::store_in(store::Store& store) const {
  auto memberships = store.write([&](store::Transaction& txn) {
    FactWriter write(txn);
    write.stem();
    write.group("everyone");
    for (int i = 0; i < groups_; ++i) write.member(person(2 * i));
    write.group("reviewers");
    for (int i = 0; i < reviewer_count; ++i) write.member(reviewer(i));
    write_diamonds(write);
    return write.memberships;
  });
  constexpr int groups_a_commit = 5000;
  for (int first = 0; first < groups_; first += groups_a_commit) {
    memberships += store.write([&](store::Transaction& txn) {
      FactWriter write(txn);
      for (int i = first; i < std::min(groups_, first + groups_a_commit); ++i) {
        write.group(fmt::format("data{}", i));
        write.member(uuid_of("reviewers"));
        for (int j = 0; j < people_a_data_group; ++j)
          write.member(person((i * people_a_data_group + j) % (2 * groups_)));
      }
      return write.memberships;
    });
  }
  return memberships;
}

Population::Question Population::ask(Shape shape, std::mt19937& random) const {
  const bool yes = random() % 2 == 0;
  const auto number = static_cast<int>(random() % groups_);
  if (shape == Shape::large_group)
    return {GroupName("trial:everyone"), person(2 * number + (yes ? 0 : 1)), yes};
  // The stranger is a member of other groups, so that the answer cannot come from her absence.
  const auto subject = yes ? reviewer(random() % reviewer_count)
                           : person((number + 1) * people_a_data_group % (2 * groups_));
  return {GroupName(shape == Shape::diamonds ? fmt::format("trial:diamond{}", diamond_count)
                                             : fmt::format("trial:data{}", number)),
          subject, yes};
}

}  // namespace gaards::bench
