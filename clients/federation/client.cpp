#include "clients/federation/client.hpp"

#include <soapFederationPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/federation/wire.hpp"

namespace gaards::federation {

using Proxy = FederationPortTypeSOAPBindingProxy;
using wire::take;

namespace {

const auto& send_named(auto&& call, const std::string& name) {
  call.put(name, call.in.name);
  return call.send();
}

const auto& send_provider(auto&& call, const dorian::TrustedIdp& idp,
                          const Connection& connection) {
  call.put(idp, call.in.idp);
  call.put(connection, call.in.connection);
  return call.send();
}

FederationStatus send_federation(auto&& call, const Federation& federation) {
  call.put(federation, call.in.federation);
  return take<FederationStatus>(call.send().status);
}

void send_rule(auto&& call, const GroupRule& rule) {
  call.put(rule, call.in.rule);
  call.send();
}

}  // namespace

Client::Client(const std::string& url, ClientSecurity security)
    : port_(open_port(url, std::move(security), federation_port)) {}

dorian::TrustedIdp Client::add_provider(const dorian::TrustedIdp& idp,
                                        const Connection& connection) {
  return take<dorian::TrustedIdp>(
      send_provider(Call(*port_, &Proxy::addProvider), idp, connection).idp);
}

void Client::update_provider(const dorian::TrustedIdp& idp, const Connection& connection) {
  send_provider(Call(*port_, &Proxy::updateProvider), idp, connection);
}

ProviderStatus Client::provider(const std::string& name) {
  return take<ProviderStatus>(send_named(Call(*port_, &Proxy::getProvider), name).status);
}

FederationStatus Client::add_federation(const Federation& federation) {
  return send_federation(Call(*port_, &Proxy::addFederation), federation);
}

FederationStatus Client::update_federation(const Federation& federation) {
  return send_federation(Call(*port_, &Proxy::updateFederation), federation);
}

void Client::remove_federation(const std::string& name) {
  send_named(Call(*port_, &Proxy::removeFederation), name);
}

std::vector<FederationStatus> Client::federations() {
  return take<std::vector<FederationStatus>>(Call(*port_, &Proxy::getFederations).send().status);
}

FederationStatus Client::refresh(const std::string& name) {
  return take<FederationStatus>(send_named(Call(*port_, &Proxy::refreshFederation), name).status);
}

FederationStatus Client::load(const std::string& name, const saml::Metadata& metadata) {
  for (std::span rest(metadata.entities); !rest.empty();) {
    const auto part = rest.first(std::min(rest.size(), most_entities_sent));
    Call call(*port_, &Proxy::putEntities);
    call.put(part, call.in.entity);
    send_named(call, name);
    rest = rest.subspan(part.size());
  }
  Call call(*port_, &Proxy::finishLoading);
  for (const auto& each : metadata.entities) call.in.entityId.push_back(each.id);
  call.put(metadata.valid_until, call.in.validUntil);
  return take<FederationStatus>(send_named(call, name).status);
}

std::vector<saml::Entity> Client::find_entities(const std::string& name, const std::string& words) {
  Call call(*port_, &Proxy::findEntities);
  call.put(words, call.in.words);
  return take<std::vector<saml::Entity>>(send_named(call, name).entity);
}

void Client::set_group_rule(const GroupRule& rule) {
  send_rule(Call(*port_, &Proxy::setGroupRule), rule);
}

void Client::remove_group_rule(const GroupRule& rule) {
  send_rule(Call(*port_, &Proxy::removeGroupRule), rule);
}

std::vector<GroupRule> Client::group_rules(const std::string& group) {
  Call call(*port_, &Proxy::getGroupRules);
  call.put(group, call.in.group);
  return take<std::vector<GroupRule>>(call.send().rule);
}

}  // namespace gaards::federation
