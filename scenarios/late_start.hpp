// An STM32 starts so soon after power-on that many drivers lose their initialisation. Their authors seldom
// see that, since the module has long had power when a download ends.
#pragma once

#include "scenarios/script/script.hpp"

namespace lcdsim {

/// If that is so for a lone image, gives it the start that it has after a download, so that its screen and
/// its later faults show. The fault of its start from power-on stays in its report.
void start_late_if_need_be(Script& script, const Progress& progress);

} // namespace lcdsim
