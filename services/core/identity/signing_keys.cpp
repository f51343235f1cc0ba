#include "services/core/identity/signing_keys.hpp"

#include "gsi/base/bytes.hpp"
#include "gsi/x509/bundle.hpp"

namespace gaards::identity {
namespace {

void index_entity(store::Transaction& txn, const IdpRecord& idp, const std::string& entity_id) {
  if (entity_id.size() > saml::longest_entity_id || has_controls(entity_id))
    throw Error(at_field("entity id"), "an entity id may have at most {} bytes, on one line",
                saml::longest_entity_id);
  const auto id = tables::idp_entities.find(txn, entity_id);
  if (const auto other = id && id != idp.id ? tables::idp_heads.find(txn, *id) : std::nullopt)
    throw Error(at_field("entity id"), "{} is the provider {} already", quote(entity_id),
                quote(other->name));
  tables::idp_entities.put(txn, idp.id, entity_id);
}

void index_key(store::Transaction& txn, const IdpRecord& idp, const std::string& fingerprint) {
  const bool is_known_by_key = idp.connection.entity.id.empty();
  if (const auto other = tables::idp_keys.find(txn, fingerprint);
      other && other != idp.id && (is_known_by_key || other == own_idp_id)) {
    throw Error(at_field("certificate"), "{} has the same key{}",
                quote(tables::idps.get(txn, *other).name),
                other == own_idp_id ? "" : "; an entity id would tell them apart");
  }
  if (is_known_by_key) tables::idp_keys.put(txn, idp.id, fingerprint);
}

}  // namespace

std::vector<x509::Certificate> certificates_of(const saml::Entity& entity) {
  std::vector<x509::Certificate> found;
  for (const auto& text : entity.certificates) {
    try {
      auto certificate = x509::Certificate::parse_familiar(from_base64(text));
      certificate.public_key();
      found.push_back(std::move(certificate));
    } catch (const Error&) {
      continue;
    }
  }
  return found;
}

std::vector<x509::Certificate> certificates_of(const IdpRecord& idp) {
  if (idp.connection.openid || idp.certificate.empty()) return {};
  if (idp.connection.entity.certificates.size() > 1) return certificates_of(idp.connection.entity);
  return {x509::Certificate::parse_familiar(idp.certificate)};
}

std::optional<Time> trusted_until(const IdpRecord& idp) {
  const auto& connection = idp.connection;
  if (connection.has_own_certificates())
    return std::ranges::max(certificates_of(idp), {}, &x509::Certificate::not_after).not_after();
  const bool renews_itself = !connection.federation.empty() ||
                             (!connection.metadata_url.empty() && connection.problem.empty());
  return renews_itself ? std::nullopt : connection.entity.valid_until;
}

std::vector<x509::Certificate> signers_in(std::string_view text) {
  auto signers = x509::leaves_of(x509::Bundle::parse(text).certificates);
  if (signers.size() > saml::most_signing_keys)
    throw Error("there are more certificates than the limit of {}", saml::most_signing_keys);
  return signers;
}

void forget_keys(store::Transaction& txn, const IdpRecord& idp) {
  if (idp.connection.entity.id.empty())
    tables::idp_keys.erase_if(txn, [&](std::int64_t id) { return id == idp.id; });
}

void set_connection(store::Transaction& txn, IdpRecord& idp, Connection connection) {
  forget_keys(txn, idp);
  if (const auto& former = idp.connection.entity.id; !former.empty())
    tables::idp_entities.erase(txn, former);
  if (connection.entity.certificates.empty() && !connection.openid && !idp.certificate.empty())
    connection.entity.certificates = {to_base64(x509::Certificate::parse(idp.certificate).der())};
  idp.connection = std::move(connection);
  const auto& entity = idp.connection.entity;
  if (!entity.id.empty()) index_entity(txn, idp, entity.id);
  if (idp.connection.openid) return;
  const auto certificates = certificates_of(entity);
  if (certificates.empty())
    throw Error(at_field("certificate"), "it has no signing certificate that can be read");
  for (const auto& each : certificates) index_key(txn, idp, each.public_key().fingerprint());
  idp.key_fingerprint = certificates.front().public_key().fingerprint();
  idp.certificate = certificates.front().pem();
}

void set_idp_certificates(store::Transaction& txn, IdpRecord& idp,
                          const std::vector<x509::Certificate>& certificates) {
  auto connection = idp.connection;
  connection.entity.certificates.clear();
  for (const auto& each : certificates)
    connection.entity.certificates.push_back(to_base64(each.der()));
  set_connection(txn, idp, std::move(connection));
}

}  // namespace gaards::identity
