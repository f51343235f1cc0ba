#include "services/platform/job.hpp"

#include <condition_variable>
#include <thread>
#include <utility>

#include "services/platform/log.hpp"

namespace gaards {

struct Job::State {
  std::mutex mutex;
  std::condition_variable changed;
  bool woken = false;
  bool ending = false;
  std::thread thread;

  bool rest(Duration pause) {
    std::unique_lock lock(mutex);
    // Either clock can end the pause: what lapses goes by the calendar, which may jump.
    const auto steady_end = std::chrono::steady_clock::now() + pause;
    const auto calendar_end = system_clock().now() + pause;
    while (!woken && !ending && std::chrono::steady_clock::now() < steady_end &&
           system_clock().now() < calendar_end)
      changed.wait_until(lock,
                         std::min(steady_end, std::chrono::steady_clock::now() + Duration(1)));
    woken = false;
    return !ending;
  }

  void raise(bool& flag) {
    const std::lock_guard lock(mutex);
    flag = true;
    changed.notify_one();
  }
};

Job::Job(std::string name, Duration pause, std::function<void()> work)
    : state_(std::make_unique<State>()) {
  state_->thread =
      std::thread([state = state_.get(), name = std::move(name), pause, work = std::move(work)] {
        std::string last_failure;
        do {
          try {
            work();
            last_failure.clear();
          } catch (const std::exception& error) {
            if (std::exchange(last_failure, error.what()) != error.what())
              log::write(log::Level::error, "{} failed: {}", name, error.what());
          }
        } while (state->rest(pause));
      });
}

Job::~Job() {
  state_->raise(state_->ending);
  state_->thread.join();
}

void Job::wake() { state_->raise(state_->woken); }

}  // namespace gaards
