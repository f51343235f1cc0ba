#pragma once

#include "services/grouper/edit.hpp"

namespace gaards::grouper {

Stem get_stem(View& view, const StemName& name);
Stem get_parent_stem(View& view, const StemName& name);
std::vector<Stem> get_child_stems(View& view, const StemName& name);

Stem add_stem(Edit& edit, const StemName& parent, const std::string& extension,
              const std::string& display_extension);
Stem update_stem(Edit& edit, const StemName& name, const Update& update);
void delete_stem(Edit& edit, const StemName& name);

}  // namespace gaards::grouper
