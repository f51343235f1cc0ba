#pragma once

#include <initializer_list>
#include <memory>
#include <string_view>

#include "gsi/base/secret.hpp"
#include "services/platform/store/connection_options.hpp"

struct pg_conn;
struct pg_result;

namespace gaards::store {

/// A connection to PostgreSQL that sends statements ahead, and waits only when rows are wanted.
/// Any failure throws Unavailable, after which it is good only for closing.
class Pipeline {
 public:
  class Rows {
   public:
    Rows() = default;
    explicit Rows(pg_result* result);

    int size() const;
    std::string_view at(int row, int column) const;

   private:
    std::shared_ptr<pg_result> result_;
  };

  explicit Pipeline(const ConnectionOptions& options);

  void prepare(const char* name, const char* sql);

  /// Values and results are binary.
  void queue(const char* prepared, std::initializer_list<std::string_view> values);
  void queue_text(const char* sql);

  /// Sends what is queued.
  void send();

  /// Sends what is queued, waits for all of it, and returns the last statement's rows.
  Rows finish();

  /// Whether all that was sent succeeded, and the server has not hung up since.
  bool is_reusable();
  bool has_failed() const { return has_failed_; }

 private:
  void require(bool succeeded);
  void await(bool also_to_write);
  [[noreturn]] void fail(std::string_view cause);

  std::shared_ptr<pg_conn> connection_;
  int queued_ = 0;
  int unanswered_ = 0;
  bool has_failed_ = false;
};

}  // namespace gaards::store
