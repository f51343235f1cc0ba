#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "gsi/base/function_ref.hpp"

namespace gaards::store {

/// A consistent view of keys in byte order.
class Reader {
 public:
  /// Returns false to stop. It must not write.
  using Visitor = FunctionRef<bool(std::string_view key, std::string_view value)>;

  virtual ~Reader() = default;
  virtual std::optional<std::string> get(std::string_view key) const = 0;

  /// Visits the keys that start with `prefix`, from `start` on.
  virtual void scan(std::string_view prefix, std::string_view start,
                    const Visitor& visit) const = 0;

  /// Whether the view holds writes that are not committed yet.
  virtual bool has_pending_writes() const { return false; }
};

class Transaction : public Reader {
 public:
  virtual void put(std::string_view key, std::string_view value) = 0;
  virtual void erase(std::string_view key) = 0;
};

/// A database. Transactions are serializable, and one whose body throws leaves no trace. Neither
/// function returns while anything that its body saw or wrote could still be lost in a crash.
/// A body may be run more than once, and so must have no other effect.
class Backend {
 public:
  virtual ~Backend() = default;
  virtual void read(FunctionRef<void(const Reader&)> body) = 0;
  virtual void write(FunctionRef<void(Transaction&)> body) = 0;
};

}  // namespace gaards::store
