#pragma once

#include <functional>
#include <memory>
#include <string>

#include "gsi/base/time.hpp"

namespace gaards {

/// Work on a thread of its own: at once, and then `pause` after each run ends. A new failure
/// is logged, and the next run comes as usual. Ending the object waits for a run under way.
class Job {
 public:
  Job(std::string name, Duration pause, std::function<void()> work);
  ~Job();

  /// Brings the next run forward. A wake during a run causes another after it.
  void wake();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace gaards
