#include "clients/container.hpp"

#include <soapContainerPortTypeSOAPBindingProxy.h>

#include "clients/port.hpp"

namespace gaards {

CallerDescription describe_caller(const std::string& url, ClientSecurity security) {
  const auto port = open_port(url, std::move(security), container_port);
  Call call(*port, &ContainerPortTypeSOAPBindingProxy::describeCaller);
  CallerDescription description;
  const wire::Reader reader;
  CallerDescription::fields(reader, description, call.send());
  return description;
}

}  // namespace gaards
