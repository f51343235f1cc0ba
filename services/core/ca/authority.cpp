#include "services/core/ca/authority.hpp"

#include "services/platform/store/table.hpp"

namespace gaards::ca {
namespace {

constexpr store::Table<AuthorityRecord> authorities("dorian/authority/");  // id
constexpr store::Counter authority_ids("dorian/next-authority/");

}  // namespace

x509::Credential make_self_signed(x509::CertificateRequest request, Digest digest, Time now) {
  request.key = x509::Key::generate_rsa();
  request.serial = random_serial();
  request.not_before = now - x509::backdating;
  return {{x509::self_sign(request, digest)}, request.key};
}

std::vector<AuthorityRecord> authority_records(const store::Reader& reader) {
  return authorities.all(reader);
}

std::optional<AuthorityRecord> find_authority(const store::Reader& reader, std::int64_t id) {
  return authorities.find(reader, id);
}

std::int64_t next_authority_id(const store::Reader& reader) {
  return authority_ids.value(reader) + 1;
}

void save_authority(store::Transaction& txn, const AuthorityRecord& record) {
  authority_ids.raise_to(txn, record.id);
  authorities.put(txn, record, record.id);
}

}  // namespace gaards::ca
