#include "diagnosis/traffic/trial.hpp"

namespace lcdsim {

Trial try_on_controller(std::span<const Latch> latches, const TrialOptions& options) {
    Controller controller(*find_chip("hd44780u"), nominal_fosc);
    const bool mid_byte = options.start == Start::HalfByte;
    controller.resume(latches.empty() ? Time{} : latches[0].time, mid_byte ? Start::FourBit : options.start,
                      true);
    controller.set_tolerance(options.timed ? Time{} : never);
    Trial trial;
    Latch first_half;
    int answered = 0;
    for (const Latch& latch : latches.subspan(mid_byte && !latches.empty() ? 1 : 0)) {
        const auto levels =
            static_cast<PinMask>(latch.bus | (latch.rs ? pin::rs : 0) | (latch.read ? pin::rw : 0));
        controller.set_levels(latch.time, levels | pin::e);
        controller.set_levels(latch.time, levels);
        const Strobe& strobe = controller.last_strobe();
        // A host that reads the status goes on when its own chip is ready.
        if (latch.read)
            controller.finish(latch.time);
        trial.writes += latch.read ? 0 : 1;
        trial.lost += strobe.outcome == Strobe::Outcome::Lost ? 1 : 0;
        if (strobe.outcome == Strobe::Outcome::FirstHalf)
            first_half = latch;
        if (strobe.outcome != Strobe::Outcome::Completed)
            continue;
        trial.mispaired +=
            strobe.second_half && (first_half.rs != latch.rs || first_half.read != latch.read) ? 1 : 0;
        const Registers& registers = controller.registers();
        const int seen = strobe.second_half ? (first_half.bus & 0xF0) | latch.bus >> 4 : latch.bus;
        if (strobe.op == Op::ReadStatus && seen == registers.ac && std::exchange(answered, seen) != seen)
            ++trial.true_answers;
        trial.was_set_up |= registers.display && registers.eight_bit == (options.width == Width::Eight);
        if (strobe.op == Op::WriteData && !strobe.in_cgram) {
            ++trial.characters;
            trial.text_digest =
                (trial.text_digest ^ (strobe.address << 8U | strobe.byte)) * 0x100000001B3; // FNV's prime
        }
        if (options.on_transfer)
            options.on_transfer(controller);
    }
    trial.registers = controller.registers();
    return trial;
}

} // namespace lcdsim
