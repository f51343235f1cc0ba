#include "services/core/identity/people.hpp"

#include "gsi/base/bytes.hpp"

namespace gaards::identity {

std::optional<PersonRecord> person_with(const store::Reader& reader, const LoginName& login) {
  const auto record = tables::logins.find(reader, fold(login.user_id), login.idp_id);
  return record ? tables::people.find(reader, record->person) : std::nullopt;
}

void note_login(store::Transaction& txn, const LoginName& login, const std::string& address) {
  const auto key = fold(login.user_id);
  auto record = tables::logins.find(txn, key, login.idp_id);
  if (record && record->address == fold(address)) return;
  if (!record) {
    record = {login, PersonId(random_uuid())};
    tables::people.put(txn, {record->person, {login}}, record->person);
  }
  if (!record->address.empty()) tables::addresses.erase(txn, record->address, login.idp_id, key);
  record->address = fold(address);
  if (!address.empty()) tables::addresses.put(txn, login, record->address, login.idp_id, key);
  tables::logins.put(txn, *record, key, login.idp_id);
}

void forget_login(store::Transaction& txn, const LoginName& login) {
  note_login(txn, login, "");
  auto person = person_with(txn, login).value();
  tables::logins.erase(txn, fold(login.user_id), login.idp_id);
  std::erase(person.logins, login);
  person.logins.empty() ? tables::people.erase(txn, person.id)
                        : tables::people.put(txn, person, person.id);
}

}  // namespace gaards::identity
