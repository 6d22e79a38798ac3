#include "sources/firmware/avr/register_map.hpp"

#include "support/text.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include <fmt/format.h>

namespace lcdsim {

std::string mcu_pin_name(int pin) {
    return fmt::format("P{:c}{}", 'A' + pin / 8, pin % 8);
}

RegisterMap::RegisterMap(const AvrPart& part) : vectors_(split_words(part.family->vectors)) {
    const AvrFamily& family = *part.family;
    vectors_.resize(std::min<std::size_t>(vectors_.size(), part.vector_count - 1));
    read_registers(family.layout->registers, family.ports);
    read_registers(family.own_registers, family.ports);
    read_bits(family.layout->bits);
    read_bits(family.own_bits);
    read_pins(family.pins);
}

void RegisterMap::read_registers(std::string_view text, std::string_view ports) {
    Address next = 0;
    for (const std::string_view word : split_words(text)) {
        if (word.ends_with(':')) {
            std::from_chars(word.data(), word.data() + word.size(), next, 16);
            continue;
        }
        const Address address = next++;
        const bool is_port = word.starts_with("PIN") || word.starts_with("DDR") || word.starts_with("PORT");
        if (word == "-" || (is_port && ports.find(word.back()) == std::string_view::npos))
            continue;
        for (const std::string_view name : split(word, '|'))
            addresses_[name] = address;
        names_[address] = word.substr(0, word.find('|'));
    }
}

void RegisterMap::read_bits(std::string_view text) {
    Bit next;
    for (const std::string_view word : split_words(text)) {
        if (word.ends_with(':')) {
            next = {address(word.substr(0, word.size() - 1)), 1};
            continue;
        }
        if (word != "-")
            bits_[word] = next;
        next.mask = static_cast<std::uint8_t>(next.mask << 1);
    }
}

void RegisterMap::read_pins(std::string_view text) {
    for (const std::string_view word : split_words(text)) {
        const Words sides = split(word, '=');
        std::vector<int>& pins = pins_[sides[0]];
        for (const std::string_view name : split(sides[1], ',')) {
            if (name == "-" || name.size() == 2) {
                pins.push_back(name == "-" ? no_pin : port_pin(name));
                continue;
            }
            for (int bit = 0; bit < 8; ++bit)
                pins.push_back((name[0] - 'A') * 8 + bit);
        }
    }
}

Address RegisterMap::address(std::string_view name) const {
    const auto found = addresses_.find(name);
    return found == addresses_.end() ? 0 : found->second;
}

Bit RegisterMap::bit(std::string_view name) const {
    const auto found = bits_.find(name);
    return found == bits_.end() ? Bit{} : found->second;
}

int RegisterMap::vector(std::string_view flag) const {
    const auto found = std::find(vectors_.begin(), vectors_.end(), flag);
    return found == vectors_.end() ? 0 : static_cast<int>(found - vectors_.begin()) + 1;
}

std::string_view RegisterMap::flag_of_vector(int vector) const {
    const auto index = static_cast<std::size_t>(vector - 1);
    return index < vectors_.size() && vectors_[index] != "-" ? vectors_[index] : "";
}

std::span<const int> RegisterMap::pins(std::string_view function) const {
    const auto found = pins_.find(function);
    return found == pins_.end() ? std::span<const int>{} : found->second;
}

int RegisterMap::pin(std::string_view function, std::size_t index) const {
    const std::span<const int> all = pins(function);
    return index < all.size() ? all[index] : no_pin;
}

std::string_view RegisterMap::name_at(Address address) const {
    const auto found = names_.find(address);
    return found == names_.end() ? "" : found->second;
}

} // namespace lcdsim
