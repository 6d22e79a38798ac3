#include "diagnosis/check.hpp"

#include <utility>

namespace lcdsim {
namespace {

class InvalidAddress : public Check {
public:
    InvalidAddress() : Check(topic::instruction_or_read) {}

    void on_transfer(const StrobeContext& context) override {
        const Strobe& strobe = context.strobe;
        const Registers& registers = context.registers();
        if (std::exchange(address_in_doubt_, false)) {
            listen(topic::instruction_or_read);
            // A stray strobe and the first reset step can pair up as an address; the reset follows at once.
            const bool resetting = strobe.op == Op::FunctionSet && registers.eight_bit;
            resetting ? context.findings.retract(rule::invalid_address, context.variant())
                      : context.findings.confirm(rule::invalid_address, context.variant());
        }
        if (strobe.op != Op::SetDdram || registers.is_ddram_address(strobe.byte & 0x7F))
            return;
        listen(topic::transfer);
        address_in_doubt_ = true;
        context.findings.raise(rule::invalid_address, context.variant(), context.site, [&] {
            return Wording{fmt::format("DDRAM has no address 0x{:02X} in {}-line mode; many modules take it "
                                       "as 0x{:02X}, as here, but not all",
                                       strobe.byte & 0x7F, registers.two_lines ? "two" : "one", registers.ac),
                           registers.two_lines
                               ? "use 0x00-0x27 for the first line and 0x40-0x67 for the second"
                               : "use 0x00-0x4F"};
        });
    }

private:
    bool address_in_doubt_ = false;
};

} // namespace

const Rule rule::invalid_address{
    .name = "invalid-address",
    .level = Level::Warning,
    .traits = trait::follows_garbage,
    .symptom = "Text lands in different places on different modules",
    .cause = "Set DDRAM named an address that does not exist.",
    .limit = "DDRAM is 00-27 and 40-67 in two-line mode, and 00-4F in one-line mode.",
    .cure = "Start the second line at 0x40.",
    .make_check = make<InvalidAddress>,
};

} // namespace lcdsim
