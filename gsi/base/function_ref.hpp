#pragma once

namespace gaards {

template <class Signature>
class FunctionRef;

/// A parameter that refers to a function object for the length of a call. Unlike std::function it
/// copies and allocates nothing, and costs the compiler next to nothing for each lambda.
template <class Result, class... Arguments>
class FunctionRef<Result(Arguments...)> {
 public:
  template <class Callable>
  // NOLINTNEXTLINE(google-explicit-constructor): a lambda is given in its place.
  FunctionRef(const Callable& callable)
      : callable_(&callable), call_([](const void* object, Arguments... arguments) -> Result {
          return static_cast<Result>(
              (*static_cast<const Callable*>(object))(static_cast<Arguments&&>(arguments)...));
        }) {}

  Result operator()(Arguments... arguments) const {
    return call_(callable_, static_cast<Arguments&&>(arguments)...);
  }

 private:
  const void* callable_;
  Result (*call_)(const void*, Arguments...);
};

}  // namespace gaards
