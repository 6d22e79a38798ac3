#include "sources/firmware/avr/peripherals/self_programming.hpp"

#include <algorithm>
#include <cstdint>
#include <span>

namespace lcdsim {
namespace {

// SPMCSR.
constexpr std::uint8_t spm_command = 0x3F;
constexpr std::uint8_t fill_word = 0x01;
constexpr std::uint8_t erase_page = 0x03;
constexpr std::uint8_t write_page = 0x05;

std::size_t page_bytes(std::uint32_t flash_bytes) {
    return flash_bytes <= 0x800 ? 32 : flash_bytes <= 0x2000 ? 64 : flash_bytes <= 0x8000 ? 128 : 256;
}

} // namespace

SelfProgramming::SelfProgramming(const Silicon& silicon)
    : Peripheral(silicon), control_(map_.address("SPMCSR")), lapsed_(clock_.make_alarm([this] {
          cpu_.set({control_, spm_command}, false);
      })),
      page_(page_bytes(cpu_.part.flash_bytes), 0xFF) {
    cpu_.after_write(control_, [this] { clock_.set(lapsed_, clock_.cycle() + 2 + 4); });
    cpu_.on_store_program = [this] { store(); };
}

void SelfProgramming::store() {
    const std::span<std::uint8_t> flash = cpu_.flash();
    const unsigned upper = flash.size() > 0x10000 ? cpu_.at(map_.address("RAMPZ")) : 0;
    const std::size_t address = (upper << 16 | cpu_.at(31) << 8 | (cpu_.at(30) & ~1U)) % flash.size();
    const std::span<std::uint8_t> target = flash.subspan(address - address % page_.size(), page_.size());
    const unsigned command = cpu_.at(control_) & spm_command;
    if (command == fill_word) {
        page_[address % page_.size()] = cpu_.at(0);
        page_[address % page_.size() + 1] = cpu_.at(1);
    } else if (command == erase_page) {
        std::fill(target.begin(), target.end(), 0xFF);
    } else if (command == write_page) {
        std::transform(page_.begin(), page_.end(), target.begin(), target.begin(), std::bit_and{});
        std::fill(page_.begin(), page_.end(), 0xFF);
    }
    cpu_.set({control_, spm_command}, false);
    cpu_.call_attention();
}

} // namespace lcdsim
