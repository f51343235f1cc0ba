#include "clients/cli/session.hpp"
#include "clients/container.hpp"

namespace gaards::cli {

void add_ping_command(Commands& commands) {
  commands.push_back({"ping",
                      "Ask the server who it takes you for, and how the call was protected",
                      "gaards ping\ngaards ping --url httpg://grid.example.org:8444 --delegate 1h",
                      {},
                      [](const Session& session) {
                        const auto seen = describe_caller(session.url(), session.as_available());
                        session.out.record({{"identity", seen.identity},
                                            {"transport", seen.transport},
                                            {"mechanism", seen.mechanism},
                                            {"protection", seen.protection},
                                            {"delegated", seen.delegated_subject},
                                            {"delegated_until", seen.delegated_until}});
                      }});
}

}  // namespace gaards::cli
