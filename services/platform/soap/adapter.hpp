#pragma once

#include <soapStub.h>

#include "gsi/wire/mapping.hpp"
#include "services/platform/soap/service.hpp"

namespace gaards::container {

/// The base of a service's adapter. An adapter overrides the generated skeleton's operations, each
/// with a few lines that take plain values from the request, call the domain, and reply.
template <class Skeleton, class Domain>
class Adapter : public Skeleton {
 public:
  Adapter(Domain& served, const Invocation& invocation)
      : Skeleton(invocation.context.get()),
        domain(served),
        caller(invocation.caller),
        call(invocation) {}

 protected:
  template <class Plain, class Wire>
  int reply(const Plain& plain, Wire& member) {
    const wire::Writer writer(call.context);
    writer(plain, member);
    return SOAP_OK;
  }

  Domain& domain;
  const Caller& caller;
  const Invocation& call;
};

/// A Service::dispatch that serves each call with a new adapter.
template <class Concrete, class Domain>
auto dispatch_with(Domain& domain) {
  return
      [&domain](const Invocation& invocation) { return Concrete(domain, invocation).dispatch(); };
}

inline std::string text(const std::optional<std::string>& member) { return member.value_or(""); }

/// A number of seconds from a request, cut to a range in which times cannot overflow.
inline Duration seconds(const std::optional<LONG64>& member) {
  constexpr LONG64 century = 100LL * 366 * 86400;
  return Duration(std::clamp(member.value_or(0), -century, century));
}

}  // namespace gaards::container
