#pragma once

#include "services/platform/settings.hpp"

namespace gaards::dorian {

/// Reads [dorian] as an identity::Settings.
void read_settings(const Section& file, SharedSettings& all);

}  // namespace gaards::dorian
