#include "clients/vo/client.hpp"

#include <soapVirtualOrganisationPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/vo/wire.hpp"

namespace gaards::vo {

using Proxy = VirtualOrganisationPortTypeSOAPBindingProxy;
using wire::take;

namespace {

const auto& send_about(auto&& call, const std::string& vo) {
  call.put(vo, call.in.vo);
  return call.send();
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : port_(open_port(url, std::move(security), vo_port)) {}

Organisation Client::create(const std::string& name, const std::string& description,
                            const GridIdentity& administrator) {
  Call call(*port_, &Proxy::createOrganisation);
  call.put(name, call.in.name);
  call.put(description, call.in.description);
  call.put(administrator, call.in.administrator);
  return take<Organisation>(call.send().organisation);
}

void Client::close(const std::string& vo) {
  send_about(Call(*port_, &Proxy::closeOrganisation), vo);
}

std::vector<Organisation> Client::organisations() {
  return take<std::vector<Organisation>>(
      Call(*port_, &Proxy::getOrganisations).send().organisation);
}

void Client::assign_role(const std::string& vo, const Assignment& assignment) {
  Call call(*port_, &Proxy::assignRole);
  call.put(assignment, call.in.assignment);
  send_about(call, vo);
}

void Client::remove_role(const std::string& vo, const Assignment& assignment) {
  Call call(*port_, &Proxy::removeRole);
  call.put(assignment, call.in.assignment);
  send_about(call, vo);
}

std::vector<Assignment> Client::roles(const std::string& vo) {
  return take<std::vector<Assignment>>(send_about(Call(*port_, &Proxy::getRoles), vo).assignment);
}

void Client::set_gateway(const std::string& vo, const Gateway& gateway) {
  Call call(*port_, &Proxy::setGateway);
  call.put(gateway, call.in.gateway);
  send_about(call, vo);
}

void Client::remove_gateway(const std::string& vo, const std::string& name) {
  Call call(*port_, &Proxy::removeGateway);
  call.put(name, call.in.name);
  send_about(call, vo);
}

std::vector<Gateway> Client::gateways(const std::string& vo) {
  return take<std::vector<Gateway>>(send_about(Call(*port_, &Proxy::getGateways), vo).gateway);
}

std::string Client::attributes(const std::string& vo, const Warrant& warrant) {
  Call call(*port_, &Proxy::getAttributes);
  call.put(warrant, call.in.warrant);
  return take<std::string>(send_about(call, vo).assertion);
}

x509::Credential Client::credential(const std::string& vo, const Warrant& warrant,
                                    std::optional<Duration> lifetime) {
  const auto key = x509::Key::generate_rsa();
  Call call(*port_, &Proxy::requestCredential);
  call.put(warrant, call.in.warrant);
  call.put(key.public_pem(), call.in.publicKey);
  if (lifetime) call.in.lifetime = lifetime->count();
  const auto certificate =
      x509::Certificate::parse(take<std::string>(send_about(call, vo).certificate));
  if (certificate.public_key() != key)
    throw Error("the server did not certify the key that it was sent");
  return {{certificate}, key};
}

void Client::set_use_policy(const std::string& vo, const std::optional<UsePolicy>& policy) {
  Call call(*port_, &Proxy::setUsePolicy);
  call.put(policy, call.in.policy);
  send_about(call, vo);
}

void Client::set_requires_mfa(const std::string& vo, bool is_required) {
  Call call(*port_, &Proxy::setRequiresMfa);
  call.put(is_required, call.in.isRequired);
  send_about(call, vo);
}

PolicyStanding Client::use_policy(const std::string& vo) {
  return take<PolicyStanding>(send_about(Call(*port_, &Proxy::getUsePolicy), vo));
}

Signature Client::sign_use_policy(const std::string& vo, const std::string& version) {
  Call call(*port_, &Proxy::signUsePolicy);
  call.put(version, call.in.version);
  return take<Signature>(send_about(call, vo).signature);
}

std::vector<Signature> Client::signatures(const std::string& vo) {
  return take<std::vector<Signature>>(
      send_about(Call(*port_, &Proxy::getSignatures), vo).signature);
}

std::vector<Grant> Client::grants() {
  return take<std::vector<Grant>>(Call(*port_, &Proxy::getGrants).send().grant);
}

void Client::withdraw(const std::string& id) {
  Call call(*port_, &Proxy::withdrawGrant);
  call.put(id, call.in.id);
  call.send();
}

}  // namespace gaards::vo
