#pragma once

#include <memory>
#include <typeindex>
#include <vector>

#include "gsi/base/error.hpp"

namespace gaards {

/// Objects that modules share, found by their types. They end in the reverse of their order, so
/// each may use those before it. Copies share the objects.
class Parts {
 public:
  Parts() = default;
  Parts(const Parts&) = default;
  Parts& operator=(const Parts&) = default;
  ~Parts() {
    while (!parts_.empty()) parts_.pop_back();
  }

  template <class Part, class... Arguments>
  Part& add(Arguments&&... arguments) {
    const auto part = std::make_shared<Part>(std::forward<Arguments>(arguments)...);
    parts_.emplace_back(typeid(Part), part);
    return *part;
  }

  /// Null if there is none, as for a service that this server does not host.
  template <class Part>
  Part* find() const {
    for (const auto& [type, part] : parts_) {
      if (type == typeid(Part)) return static_cast<Part*>(part.get());
    }
    return nullptr;
  }

  template <class Part>
  Part& get() const {
    auto* part = find<Part>();
    if (part == nullptr)
      throw Error("a module needs {}, which none before it has added", typeid(Part).name());
    return *part;
  }

 private:
  std::vector<std::pair<std::type_index, std::shared_ptr<void>>> parts_;
};

}  // namespace gaards
