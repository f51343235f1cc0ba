#include "services/platform/audit/chain.hpp"

#include <algorithm>

#include "gsi/base/bytes.hpp"

namespace gaards::audit {
namespace {

struct Mark {
  std::int64_t number = 0;
  std::string link;

  static void fields(auto& archive, auto& r) { archive(r.number, r.link); }
};

constexpr store::Table<Entry> entries("audit/record/");
constexpr store::Counter sequence("audit/sequence/");
constexpr store::Table<Mark> origin("audit/origin/");  ///< The last record without its own link.
constexpr store::Table<std::string> last_link("audit/last-link/");

constexpr std::int64_t slice = 2000;
constexpr std::size_t most_problems = 100;

std::string link_for(const Secret& key, const std::string& previous, std::int64_t number,
                     const Entry& entry) {
  const auto& r = entry.record;
  store::Encoder content;
  content(previous, number, entry.stream, r.time, r.type, r.target, r.reporter, r.message);
  return hmac_sha256(key, content.bytes);
}

/// The stored bytes of the records from `first` to `last`, by their keys.
std::vector<std::pair<std::string, std::string>> read_slice(store::Store& store, std::int64_t first,
                                                            std::int64_t last) {
  return store.read([&](const store::Reader& reader) {
    std::vector<std::pair<std::string, std::string>> found;
    const auto end = entries.key(last);
    reader.scan(entries.key(), entries.key(first),
                [&](std::string_view key, std::string_view bytes) {
                  if (key <= end) found.emplace_back(key, bytes);
                  return key < end;
                });
    return found;
  });
}

std::int64_t number_of(std::string_view key) {
  return static_cast<std::int64_t>(
      std::strtoull(std::string(entries.part(key, 0)).c_str(), nullptr, 16));
}

/// Calls `visit` for the records up to `last`, in order. One that cannot be read is blank.
void visit_forward(store::Store& store, std::int64_t last,
                   const std::function<void(std::int64_t, const Entry&)>& visit) {
  for (std::int64_t first = 1; first <= last; first += slice) {
    for (const auto& [key, bytes] : read_slice(store, first, std::min(last, first + slice - 1))) {
      Entry entry;
      try {
        entry = store::decode<Entry>(bytes);
      } catch (const Error&) {
        entry = {};
      }
      visit(number_of(key), entry);
    }
  }
}

}  // namespace

void append(store::Transaction& txn, const Secret& key, Entry entry) {
  const auto number = sequence.next(txn);
  entry.link = link_for(key, last_link.find(txn).value_or(""), number, entry);
  entries.put(txn, entry, number);
  last_link.put(txn, entry.link);
}

void visit_back(store::Store& store, std::int64_t before,
                const std::function<bool(std::int64_t, Entry&)>& visit) {
  const auto count = store.read([](const store::Reader& reader) { return sequence.value(reader); });
  for (auto last = std::min(count, before - 1); last > 0; last -= slice) {
    const auto found = read_slice(store, std::max<std::int64_t>(1, last - slice + 1), last);
    for (auto at = found.rbegin(); at != found.rend(); ++at) {
      auto entry = store::decode<Entry>(at->second);
      if (!visit(number_of(at->first), entry)) return;
    }
  }
}

void begin_chain(store::Store& store) {
  Mark mark{store.read([](const store::Reader& reader) {
              return last_link.has(reader) ? 0 : sequence.value(reader);
            }),
            ""};
  if (mark.number == 0) return;
  visit_forward(store, mark.number, [&](std::int64_t number, const Entry& entry) {
    mark.link = link_for(store.audit_key(), mark.link, number, entry);
  });
  store.write([&](store::Transaction& txn) {
    origin.put(txn, mark);
    last_link.put(txn, mark.link);
  });
}

Checkpoint head_of(const store::Reader& reader) {
  return {sequence.value(reader), to_hex(last_link.find(reader).value_or(""))};
}

// After a fault it goes on from the stored link, so that each damaged place is named once.
Verdict verify_chain(store::Store& store, const std::optional<Checkpoint>& earlier) {
  Verdict verdict;
  const auto start = store.read([&](const store::Reader& reader) {
    verdict.head = head_of(reader);
    return origin.find(reader).value_or(Mark{});
  });
  const auto note = [&](std::string problem) {
    if (verdict.problems.size() < most_problems) verdict.problems.push_back(std::move(problem));
  };
  Mark reached;
  const auto note_gap_before = [&](std::int64_t number) {
    if (number == reached.number + 1) return false;
    note(number == reached.number + 2
             ? fmt::format("Record {} was removed.", number - 1)
             : fmt::format("Records {} to {} were removed.", reached.number + 1, number - 1));
    return true;
  };
  bool met_checkpoint = !earlier || earlier->number == 0;
  visit_forward(store, verdict.head.number, [&](std::int64_t number, const Entry& entry) {
    const bool follows_gap = note_gap_before(number);
    reached = {number, link_for(store.audit_key(), reached.link, number, entry)};
    if (number < start.number) return;
    const auto& stored = number == start.number ? start.link : entry.link;
    if (stored != reached.link && !follows_gap) {
      note(number == start.number ? fmt::format("One of the records up to {} was altered.", number)
                                  : fmt::format("Record {} was altered.", number));
    }
    reached.link = stored;
    if (earlier && earlier->number == number) met_checkpoint = earlier->link == to_hex(stored);
  });
  if (!note_gap_before(verdict.head.number + 1) && to_hex(reached.link) != verdict.head.link)
    note("The trail's end was altered, or its last records were removed.");
  if (!met_checkpoint) {
    note(fmt::format(
        "Record {} is not what it was at the checkpoint: the trail was cut or rewritten.",
        earlier->number));
  }
  return verdict;
}

}  // namespace gaards::audit
