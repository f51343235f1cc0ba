#include "services/core/identity/people.hpp"

#include "gsi/base/bytes.hpp"

namespace gaards::identity {

namespace {

void leave_person(store::Transaction& txn, const LoginName& login) {
  auto person = person_with(txn, login).value();
  std::erase(person.logins, login);
  person.logins.empty() ? tables::people.erase(txn, person.id)
                        : tables::people.put(txn, person, person.id);
}

}  // namespace

PersonId new_person_id() { return PersonId(random_uuid()); }

std::optional<PersonRecord> person_with(const store::Reader& reader, const LoginName& login) {
  const auto record = tables::logins.find(reader, fold(login.user_id), login.idp_id);
  return record ? tables::people.find(reader, record->person) : std::nullopt;
}

void note_login(store::Transaction& txn, const LoginName& login, const std::string& address) {
  const auto key = fold(login.user_id);
  auto record = tables::logins.find(txn, key, login.idp_id);
  if (record && record->address == fold(address)) return;
  if (!record) {
    record = {login, new_person_id()};
    tables::people.put(txn, {record->person, {login}}, record->person);
  }
  if (!record->address.empty()) tables::addresses.erase(txn, record->address, login.idp_id, key);
  record->address = fold(address);
  if (!address.empty()) tables::addresses.put(txn, login, record->address, login.idp_id, key);
  tables::logins.put(txn, *record, key, login.idp_id);
}

void move_login(store::Transaction& txn, const LoginName& login, const PersonId& to) {
  leave_person(txn, login);
  auto record = tables::logins.get(txn, fold(login.user_id), login.idp_id);
  record.person = to;
  tables::logins.put(txn, record, fold(login.user_id), login.idp_id);
  auto person = tables::people.find(txn, to).value_or(PersonRecord{to});
  person.logins.push_back(record.name);
  tables::people.put(txn, person, to);
}

void forget_login(store::Transaction& txn, const LoginName& login) {
  note_login(txn, login, "");
  leave_person(txn, login);
  tables::logins.erase(txn, fold(login.user_id), login.idp_id);
}

}  // namespace gaards::identity
