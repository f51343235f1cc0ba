#pragma once

#include <memory>

#include "clients/security.hpp"
#include "model/access/types.hpp"
#include "model/common/faults.hpp"

namespace gaards {
class Port;
}

namespace gaards::access {

/// Access decisions, as wsdl/access describes them. A "no" is an answer; a refusal to answer is
/// thrown as a Fault. For one thread at a time.
class Client {
 public:
  Client(const std::string& url, ClientSecurity security);

  Decision decide(const Question& question, const Asker& asker = {}, bool explain = false);

  /// Any number of them, in as few calls as the limit allows.
  std::vector<Decision> decide_all(const std::vector<Question>& questions, const Asker& asker = {},
                                   bool explain = false);

  void define_type(const ResourceType& type);
  void remove_type(const std::string& name);
  std::vector<ResourceType> types();
  void set_policy(const Policy& policy);
  void remove_policy(const std::string& resource);
  void set_right(const Right& right);
  void remove_right(const Right& right);
  void set_owner(const Ownership& ownership);
  Rules rules(const std::string& resource);

 private:
  std::shared_ptr<Port> port_;
};

}  // namespace gaards::access
