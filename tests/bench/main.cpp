// Measures membership checks in a large registry beside one a tenth its size.
// Usage: bench GAARDSD SCRATCH_FOLDER [GROUPS]

#include <algorithm>
#include <array>
#include <functional>

#include "gsi/base/bytes.hpp"
#include "gsi/base/files.hpp"
#include "services/daemon/init.hpp"
#include "services/grouper/checks.hpp"
#include "services/grouper/registry.hpp"
#include "tests/bench/registry.hpp"
#include "tests/bench/server.hpp"

namespace gaards::bench {
namespace {

using Check = std::function<bool(const Population::Question&)>;

struct Size {
  int groups;
  std::string home;
  int port = free_port();
  std::int64_t memberships = 0;
};

double percentile(std::vector<double> values, double share) {
  std::ranges::sort(values);
  return values[static_cast<std::size_t>(share * static_cast<double>(values.size() - 1))];
}

/// The two sizes take turns, so that whatever else the machine does falls on both.
void compare(std::string_view how, const std::array<Size, 2>& sizes,
             const std::array<Check, 2>& checks) {
  constexpr int turns = 20;
  constexpr int checks_a_turn = 250;
  fmt::print("\n{:<44}{:>20}{:>20}{:>8}\n", how, "small median / p99", "large median / p99",
             "ratio");
  const std::pair<Population::Shape, std::string> shapes[] = {
      {Population::Shape::large_group, "one large group"},
      {Population::Shape::shared_group, "one group in every data group"},
      {Population::Shape::diamonds, fmt::format("{} diamonds deep", diamond_count)}};
  std::mt19937 random(2008);  // NOLINT(cert-msc51-cpp): the same questions each time.
  for (const auto& [shape, label] : shapes) {
    std::array<std::vector<double>, 2> micros;
    for (int turn = 0; turn < 2 * turns; ++turn) {
      for (int i = 0; i < checks_a_turn; ++i) {
        const auto question = Population(sizes.at(turn % 2).groups).ask(shape, random);
        const auto began = std::chrono::steady_clock::now();
        const bool answer = checks.at(turn % 2)(question);
        micros.at(turn % 2).push_back(
            std::chrono::duration<double, std::micro>(std::chrono::steady_clock::now() - began)
                .count());
        if (answer != question.answer)
          throw Error("wrong answer for {} in {}", question.subject.str(), question.group.str());
      }
    }
    const auto cell = [&](int size) {
      return fmt::format("{:.1f} / {:.1f}", percentile(micros.at(size), 0.5),
                         percentile(micros.at(size), 0.99));
    };
    fmt::print("  {:<42}{:>20}{:>20}{:>8.2f}\n", label, cell(0), cell(1),
               percentile(micros[1], 0.5) / percentile(micros[0], 0.5));
  }
}

void measure_in_process(std::array<Size, 2>& sizes) {
  std::vector<std::unique_ptr<daemon::Home>> homes;
  std::array<Check, 2> checks;
  for (auto& size : sizes) {
    daemon::initialise(
        {.home = size.home, .admin_password = Secret(random_uuid()), .port = size.port});
    const auto settings = resolve_path(size.home, daemon::settings_file);
    write_file(settings,
               replace_all(read_file(settings), "[server]", "[server]\nlog_level = \"warning\""),
               Visibility::everyone);
    auto& store = homes.emplace_back(std::make_unique<daemon::Home>(size.home))->store;
    size.memberships = Population(size.groups).store_in(store);
    const auto registry =
        std::make_shared<grouper::Registry>(store, system_clock(), grouper::Settings());
    registry->tidy();
    checks.at(homes.size() - 1) = [registry](const auto& question) {
      return registry->ask({}, grouper::is_member_of, question.group, question.subject,
                           grouper::MemberFilter::all);
    };
  }
  compare("The check alone, in microseconds", sizes, checks);
}

void measure_servers(const std::string& program, const std::array<Size, 2>& sizes) {
  std::array<std::unique_ptr<RunningServer>, 2> servers;
  std::array<Check, 2> checks;
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    auto& server = *(servers.at(i) = std::make_unique<RunningServer>(program, sizes.at(i).home,
                                                                     sizes.at(i).port));
    checks.at(i) = [&server](const auto& question) {
      return server.client.is_member_of(question.group, question.subject);
    };
  }
  compare("isMemberOf over TLS, in microseconds", sizes, checks);
  fmt::print("\n{:>10}{:>14}{:>14}{:>14}{:>10}\n", "groups", "memberships", "start-up s",
             "resident MB", "peak MB");
  for (std::size_t i = 0; i < sizes.size(); ++i) {
    const auto [resident, peak] = servers.at(i)->resident_megabytes();
    fmt::print("{:>10}{:>14}{:>14.2f}{:>14.0f}{:>10.0f}\n", sizes.at(i).groups,
               sizes.at(i).memberships, servers.at(i)->start_seconds, resident, peak);
  }
  fmt::print("\nWanted at 100,000 groups: ratios of at most 1.5, and under 300 MB resident.\n");
}

}  // namespace
}  // namespace gaards::bench

int main(int argc, char** argv) try {
  using namespace gaards;
  const auto groups = argc == 4 ? parse_integer(argv[3]).value_or(0) : 100'000;
  if (argc < 3 || argc > 4 || groups < 100 || groups > 1'000'000)
    throw Error("usage: bench GAARDSD SCRATCH_FOLDER [GROUPS, 100 to 1000000]");
  std::array<bench::Size, 2> sizes{{{static_cast<int>(groups / 10), resolve_path(argv[2], "small")},
                                    {static_cast<int>(groups), resolve_path(argv[2], "large")}}};
  bench::measure_in_process(sizes);
  bench::measure_servers(argv[1], sizes);
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "bench: %s\n", error.what()));
  return 1;
}
