#include "services/platform/mail/outbox.hpp"

#include "clients/mail.hpp"
#include "gsi/base/bytes.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/log.hpp"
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

void Outbox::withdraw(store::Transaction& txn, const std::string& id) {
  waiting_letters.erase(txn, id);
}

void Outbox::send_due(FunctionRef<void(store::Transaction&, const std::string&)> on_lost) const {
  for (auto& letter :
       store_.read([](const store::Reader& reader) { return waiting_letters.all(reader); })) {
    if (clock_.now() < letter.due) continue;
    bool is_lost = false;
    bool is_done = true;
    try {
      if (clock_.now() >= letter.expires) throw MailRefused("it has expired");
      send_mail(server_, letter.to, letter.subject,
                unseal(sealing_key_, letter_purpose(letter.to), letter.sealed_text), clock_.now());
    } catch (const Error& error) {
      is_done = is_lost = dynamic_cast<const MailRefused*>(&error) != nullptr;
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
