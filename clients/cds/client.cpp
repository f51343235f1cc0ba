#include "clients/cds/client.hpp"

#include <soapCredentialDelegationServicePortTypeSOAPBindingProxy.h>
#include <soapDelegatedCredentialPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "gsi/x509/issue.hpp"
#include "model/cds/wire.hpp"

namespace gaards::cds {
namespace {

using Proxy = CredentialDelegationServicePortTypeSOAPBindingProxy;
using ResourceProxy = DelegatedCredentialPortTypeSOAPBindingProxy;
using wire::take;

constexpr int key_bits = 2048;

/// From the element that has the reference as its first child.
Reference reference_in(const xml::Element& parent) {
  const auto children = parent.children();
  const auto reference = (children.empty() ? xml::Element() : children.front())
                             .child(wire::addressing_space, "EndpointReference");
  const auto id = key_in(reference.child(wire::addressing_space, "ReferenceProperties"));
  if (!id) throw Error("the server's reply has no reference to a delegation");
  return {std::string(trim(reference.child(wire::addressing_space, "Address").text())), *id};
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : connection_(std::make_shared<HttpsConnection>(std::move(security))),
      port_(std::make_shared<Port>(connection_, port_url(url, cds_port, true), cds_port)) {}

Reference Client::delegate(const Terms& terms, Duration duration) {
  const auto& security = connection_->security();
  if (!security.credential) throw Error("delegating needs a credential");
  Call start(*port_, &Proxy::initiateDelegation);
  start.put(terms, start.in.req.DelegationRequest);
  start.in.req.DelegationRequest->KeyLength = key_bits;
  const auto [id, key] =
      take<std::pair<std::int64_t, std::string>>(start.send().DelegationSigningRequest);

  ChainText chain{x509::issue_proxy(*security.credential, x509::Key::parse_public(key),
                                    system_clock().now(), duration, terms.path_length + 1,
                                    security.profile.signing_digest())
                      .pem()};
  for (const auto& certificate : security.credential->chain) chain.push_back(certificate.pem());
  Call approval(*port_, &Proxy::approveDelegation);
  approval.put(std::pair(id, chain),
               approval.in.delegationSigningResponse.DelegationSigningResponse);
  approval.send();
  return reference_in(approval.payload());
}

Reference Client::reference_to(std::int64_t id) const {
  return {port_url(port_->url(), delegated_credential_port, false), id};
}

x509::Credential Client::obtain(const Reference& reference) {
  const Port port(connection_, reference.url, delegated_credential_port, key_xml(reference.id));
  x509::Credential credential{{}, x509::Key::generate_rsa(key_bits)};
  Call call(port, &ResourceProxy::getDelegatedCredential);
  call.put(credential.key.public_pem(), call.in.publicKey.PublicKey);
  for (const auto& text : take<ChainText>(call.send().CertificateChain))
    credential.chain.push_back(x509::Certificate::parse(text));
  if (credential.chain.empty() || credential.certificate().public_key() != credential.key)
    throw Error("the server did not certify the key that it was sent");
  return credential;
}

void Client::destroy(const Reference& reference) {
  const Port port(connection_, reference.url, delegated_credential_port, key_xml(reference.id));
  Call(port, &ResourceProxy::Destroy).send();
}

std::vector<Delegation> Client::find(const Filter& filter) {
  Call call(*port_, &Proxy::findDelegatedCredentials);
  call.put(filter, call.in.filter.DelegationRecordFilter);
  return take<std::vector<Delegation>>(call.send().DelegationRecord);
}

std::vector<Offer> Client::offers(const std::optional<GridIdentity>& owner) {
  Call call(*port_, &Proxy::findCredentialsDelegatedToClient);
  call.put(Filter{.owner = owner}, call.in.filter.ClientDelegationFilter);
  auto found = take<std::vector<Offer>>(call.send().DelegationDescriptor);
  const auto elements = call.payload().children();
  for (std::size_t i = 0; i < found.size(); ++i) found[i].reference = reference_in(elements.at(i));
  return found;
}

void Client::set_status(std::int64_t id, Status status) {
  Call call(*port_, &Proxy::updateDelegatedCredentialStatus);
  call.put(id, call.in.id.DelegationIdentifier);
  call.put(status, call.in.status.DelegationStatus);
  call.send();
}

void Client::remove(std::int64_t id) {
  Call call(*port_, &Proxy::deleteDelegatedCredential);
  call.put(id, call.in.id.DelegationIdentifier);
  call.send();
}

std::vector<Event> Client::events(const EventFilter& filter) {
  Call call(*port_, &Proxy::searchDelegatedCredentialAuditLog);
  call.put(filter, call.in.f.DelegatedCredentialAuditFilter);
  return take<std::vector<Event>>(call.send().DelegatedCredentialAuditRecord);
}

void Client::add_admin(const GridIdentity& identity) {
  Call call(*port_, &Proxy::addAdmin);
  call.put(identity, call.in.gridIdentity);
  call.send();
}

void Client::remove_admin(const GridIdentity& identity) {
  Call call(*port_, &Proxy::removeAdmin);
  call.put(identity, call.in.gridIdentity);
  call.send();
}

std::vector<GridIdentity> Client::admins() {
  return take<std::vector<GridIdentity>>(Call(*port_, &Proxy::getAdmins).send().response);
}

}  // namespace gaards::cds
