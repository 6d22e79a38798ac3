#pragma once

#include "diagnosis/host.hpp"
#include "sources/firmware/rig.hpp"

#include <vector>

namespace lcdsim {

/// What the firmware is waiting for, going by what it has done since `quiet_from`, when it last used the
/// module.
HostWait find_wait(const Rig& rig, const Wiring& wiring, Time quiet_from);

/// The inputs that it has read while nothing drove them, and the I2C addresses at which nothing answered.
std::vector<Note> note_open_inputs(const Rig& rig, const Wiring& wiring);

} // namespace lcdsim
