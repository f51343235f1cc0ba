#include "services/platform/store/pipeline.hpp"

#include <libpq-fe.h>
#include <poll.h>

#include <array>

#include "gsi/base/error.hpp"
#include "gsi/base/text.hpp"
#include "services/platform/store/backend.hpp"

namespace gaards::store {
namespace {

constexpr int patience_seconds = 45;
constexpr int most_queued = 500;

}  // namespace

Pipeline::Rows::Rows(PGresult* result) : result_(result, PQclear) {}

int Pipeline::Rows::size() const { return PQntuples(result_.get()); }

std::string_view Pipeline::Rows::at(int row, int column) const {
  return {PQgetvalue(result_.get(), row, column),
          static_cast<std::size_t>(PQgetlength(result_.get(), row, column))};
}

Pipeline::Pipeline(const ConnectionOptions& options) {
  connection_ = {PQconnectdbParams(options.keys().data(), options.values().data(), 1), PQfinish};
  require(PQstatus(connection_.get()) == CONNECTION_OK);
  PQsetNoticeProcessor(
      connection_.get(), [](void*, const char*) {}, nullptr);
  require(PQsetnonblocking(connection_.get(), 1) == 0 &&
          PQenterPipelineMode(connection_.get()) == 1);
}

void Pipeline::fail(std::string_view cause) {
  has_failed_ = true;
  throw Unavailable(fmt::format("PostgreSQL: {}", trim(cause.substr(0, cause.find('\n')))));
}

void Pipeline::require(bool succeeded) {
  if (!succeeded) fail(PQerrorMessage(connection_.get()));
}

void Pipeline::prepare(const char* name, const char* sql) {
  require(PQsendPrepare(connection_.get(), name, sql, 0, nullptr) == 1);
  ++queued_;
}

void Pipeline::queue(const char* prepared, std::initializer_list<std::string_view> values) {
  if (queued_ >= most_queued) finish();
  std::array<const char*, 3> starts{};
  std::array<int, 3> sizes{};
  constexpr std::array<int, 3> binary{1, 1, 1};
  int count = 0;
  for (const auto value : values) {
    starts.at(count) = value.empty() ? "" : value.data();
    sizes.at(count++) = static_cast<int>(value.size());
  }
  require(PQsendQueryPrepared(connection_.get(), prepared, count, starts.data(), sizes.data(),
                              binary.data(), 1) == 1);
  ++queued_;
}

void Pipeline::queue_text(const char* sql) {
  require(PQsendQueryParams(connection_.get(), sql, 0, nullptr, nullptr, nullptr, nullptr, 1) == 1);
  ++queued_;
}

void Pipeline::await(bool also_to_write) {
  pollfd wanted{PQsocket(connection_.get()),
                static_cast<short>(POLLIN | (also_to_write ? POLLOUT : 0)), 0};
  if (wanted.fd >= 0 && poll(&wanted, 1, patience_seconds * 1000) == 0)
    fail(fmt::format("no answer came within {} seconds", patience_seconds));
  require(PQconsumeInput(connection_.get()) == 1);
}

void Pipeline::send() {
  if (std::exchange(queued_, 0) == 0) return;
  require(PQpipelineSync(connection_.get()) == 1);
  ++unanswered_;
  while (const int left = PQflush(connection_.get())) {
    require(left > 0);
    await(true);
  }
}

Pipeline::Rows Pipeline::finish() {
  if (has_failed_) fail("the transaction failed before");
  send();
  Rows last;
  while (unanswered_ > 0) {
    while (PQisBusy(connection_.get()) == 1) await(false);
    auto* result = PQgetResult(connection_.get());
    require(PQstatus(connection_.get()) == CONNECTION_OK || result != nullptr);
    if (result == nullptr) continue;
    Rows rows(result);
    const auto status = PQresultStatus(result);
    if (status == PGRES_PIPELINE_SYNC) {
      --unanswered_;
    } else if (status == PGRES_COMMAND_OK || status == PGRES_TUPLES_OK) {
      last = std::move(rows);
    } else {
      fail(PQresultErrorMessage(result));
    }
  }
  return last;
}

bool Pipeline::is_reusable() {
  try {
    finish();
  } catch (const Unavailable&) {
    return false;
  }
  pollfd news{PQsocket(connection_.get()), POLLIN, 0};
  return PQstatus(connection_.get()) == CONNECTION_OK && poll(&news, 1, 0) == 0;
}

}  // namespace gaards::store
