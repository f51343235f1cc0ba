#include "services/platform/mail/outbox.hpp"

#include <algorithm>
#include <map>

#include "clients/mail.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/log.hpp"
#include "services/platform/store/paging.hpp"
#include "services/platform/store/table.hpp"

namespace gaards::mail {
namespace {

struct WaitingLetter {
  std::string id;
  std::string to;
  std::string subject;
  std::string sealed_text;
  Time expires;
  Time due;
  std::int64_t failures = 0;

  static void fields(auto& archive, auto& r) {
    archive(r.id, r.to, r.subject, r.sealed_text, r.expires, r.due, r.failures);
  }
};

constexpr store::Table<WaitingLetter> waiting_letters("mail/outbox/");  // id

std::string letter_purpose(const std::string& to) { return "a mail to " + to; }

Duration pause_after(std::int64_t failures) {
  return std::min<Duration>(Duration(1 << std::min<std::int64_t>(failures, 10)),
                            std::chrono::minutes(5));
}

}  // namespace

void Outbox::post(store::Transaction& txn, const Letter& letter) const {
  waiting_letters.put(txn,
                      {letter.id, letter.to, letter.subject,
                       seal(sealing_key_, letter_purpose(letter.to), letter.text), letter.expires},
                      letter.id);
}

void Outbox::notify(store::Transaction& txn, const std::string& to, const std::string& subject,
                    const std::string& text) const {
  if (is_set_up() && !to.empty())
    post(txn, {random_uuid(), to, subject, Secret(text), clock_.now() + std::chrono::days(3)});
}

void Outbox::withdraw(store::Transaction& txn, const std::string& id) {
  waiting_letters.erase(txn, id);
}

void Outbox::send_due(FunctionRef<void(store::Transaction&, const std::string&)> on_lost) const {
  // So a forgotten password does not wait behind a whole import's mail.
  constexpr std::size_t most_in_a_round = 200;
  std::multimap<Time, WaitingLetter> due;
  find_page(store_, waiting_letters, {},
            [&, now = clock_.now()](const store::Reader&, const WaitingLetter& letter) {
              if (letter.due <= now) due.emplace(letter.expires, letter);
              if (due.size() > most_in_a_round) due.erase(std::prev(due.end()));
              return false;
            });
  bool is_server_down = false;
  for (auto& entry : due) {
    auto& letter = entry.second;
    if (is_server_down) return;
    bool is_lost = false;
    bool is_done = true;
    try {
      if (clock_.now() >= letter.expires) throw MailRefused("it has expired");
      send_mail(server_, letter.to, letter.subject,
                unseal(sealing_key_, letter_purpose(letter.to), letter.sealed_text), clock_.now());
    } catch (const Error& error) {
      is_done = is_lost = dynamic_cast<const MailRefused*>(&error) != nullptr;
      is_server_down = dynamic_cast<const MailServerDown*>(&error) != nullptr;
      letter.due = clock_.now() + pause_after(++letter.failures);
      log::write(log::Level::warning, "a letter to {} was not mailed, and {}: {}", quote(letter.to),
                 is_lost ? "is given up" : "will be tried again", error.what());
    }
    store_.write([&](store::Transaction& txn) {
      if (!waiting_letters.has(txn, letter.id)) return;
      is_done ? withdraw(txn, letter.id) : waiting_letters.put(txn, letter, letter.id);
      if (is_lost) on_lost(txn, letter.id);
    });
  }
}

}  // namespace gaards::mail
