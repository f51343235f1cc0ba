#include "services/platform/soap/own_service.hpp"

#include <soapContainerPortTypeSOAPBindingService.h>

#include "gsi/wire/mapping.hpp"
#include "model/container/types.hpp"

namespace gaards::container {
namespace {

CallerDescription description_of(const Caller& caller) {
  CallerDescription seen{.transport = std::string(caller.transport),
                         .mechanism = caller.mechanism,
                         .protection = caller.protection};
  if (!caller.is_anonymous()) seen.identity = caller.identity;
  if (caller.delegated) {
    seen.delegated_subject = caller.delegated->certificate().subject().slash_form();
    seen.delegated_until = caller.delegated->not_after();
  }
  return seen;
}

class OwnAdapter final : public ContainerPortTypeSOAPBindingService {
 public:
  explicit OwnAdapter(const Invocation& call)
      : ContainerPortTypeSOAPBindingService(call.context.get()), call_(call) {}

  int describeCaller(_xcontainer__DescribeCallerRequest*,
                     _xcontainer__DescribeCallerResponse& out) override {
    const wire::Writer writer(call_.context);
    const auto seen = description_of(call_.caller);
    CallerDescription::fields(writer, seen, out);
    return SOAP_OK;
  }

 private:
  const Invocation& call_;
};

}  // namespace

Service own_service() {
  return {container_port,
          {{"describeCaller", true}},
          bad_request,
          {server_failure},
          [](const Invocation& call) { return OwnAdapter(call).dispatch(); }};
}

}  // namespace gaards::container
