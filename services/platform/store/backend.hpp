#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "gsi/base/function_ref.hpp"

namespace gaards::store {

/// The database cannot be reached or written. Not an Error, so that nothing takes it for bad input
/// or for a "no". A write that ends in this may have been kept or not, but never in part.
class Unavailable : public std::runtime_error {
 public:
  explicit Unavailable(const std::string& cause, bool is_for_good = false)
      : std::runtime_error(cause), needs_restart(is_for_good) {}

  bool needs_restart;
};

/// What a caller is told of that.
inline constexpr std::string_view unavailable_text =
    "The service's store is not available; try again shortly.";

/// While it lives, no other thread or node has the claim of that name.
using Claim = std::shared_ptr<void>;

/// `copied` is for files that were copied while they were being written.
enum class Opening { existing, create, copied };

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

  /// Null if another has it. It must end before the backend does.
  virtual Claim try_claim(const std::string& name) = 0;
};

}  // namespace gaards::store
