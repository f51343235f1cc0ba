#include "clients/access/client.hpp"

#include <soapAccessDecisionPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"
#include "model/access/wire.hpp"

namespace gaards::access {

using Proxy = AccessDecisionPortTypeSOAPBindingProxy;
using wire::take;

Client::Client(const std::string& url, ClientSecurity security)
    : port_(open_port(url, std::move(security), access_port)) {}

Decision Client::decide(const Question& question, const Asker& asker, bool explain) {
  Call call(*port_, &Proxy::accessAllowed);
  call.put(question.resource, call.in.resource);
  call.put(question.operation, call.in.operation);
  call.put(asker, call.in.caller);
  call.in.explain = explain;
  return take<Decision>(call.send().decision);
}

std::vector<Decision> Client::decide_all(const std::vector<Question>& questions, const Asker& asker,
                                         bool explain) {
  std::vector<Decision> decisions;
  while (decisions.size() < questions.size()) {
    Call call(*port_, &Proxy::multipleAccessAllowed);
    const auto end = std::min(questions.size(), decisions.size() + most_questions);
    for (auto at = decisions.size(); at < end; ++at)
      call.put(questions[at], call.in.question.emplace_back());
    call.put(asker, call.in.caller);
    call.in.explain = explain;
    for (const auto* each : call.send().decision) decisions.push_back(take<Decision>(each));
    if (decisions.size() != end) throw Error("the server did not answer each question once");
  }
  return decisions;
}

void Client::define_type(const ResourceType& type) {
  Call call(*port_, &Proxy::defineResourceType);
  call.put(type, call.in.type);
  call.send();
}

void Client::remove_type(const std::string& name) {
  Call call(*port_, &Proxy::removeResourceType);
  call.put(name, call.in.name);
  call.send();
}

std::vector<ResourceType> Client::types() {
  Call call(*port_, &Proxy::getResourceTypes);
  return take<std::vector<ResourceType>>(call.send().type);
}

void Client::set_policy(const Policy& policy) {
  Call call(*port_, &Proxy::setPolicy);
  call.put(policy, call.in.policy);
  call.send();
}

void Client::remove_policy(const std::string& resource) {
  Call call(*port_, &Proxy::removePolicy);
  call.put(resource, call.in.resource);
  call.send();
}

void Client::set_right(const Right& right) {
  Call call(*port_, &Proxy::setRight);
  call.put(right, call.in.right);
  call.send();
}

void Client::remove_right(const Right& right) {
  Call call(*port_, &Proxy::removeRight);
  call.put(right, call.in.right);
  call.send();
}

void Client::set_owner(const Ownership& ownership) {
  Call call(*port_, &Proxy::setOwner);
  call.put(ownership, call.in.ownership);
  call.send();
}

Rules Client::rules(const std::string& resource) {
  Call call(*port_, &Proxy::findRules);
  call.put(resource, call.in.resource);
  return take<Rules>(call.send());
}

}  // namespace gaards::access
