#include "panel/modules/datasheet.hpp"

#include "panel/modules/part_number.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

std::string millimetres(Vec size) {
    return fmt::format("{:g} x {:g} mm", size.x, size.y);
}

std::string address_map(const Layout& layout) {
    std::vector<std::string> rows;
    for (int row = 0; row < layout.rows(); ++row) {
        const std::vector<int>& starts = layout.row_addresses()[row];
        const int length = layout.columns() / static_cast<int>(starts.size());
        std::string text = fmt::format("row {}:", row);
        if (layout.units() > 1)
            text += fmt::format(" E{}", layout.wiring({0, row}).unit + 1);
        for (const int start : starts)
            text += fmt::format(" {:02X}-{:02X}", start, start + length - 1);
        rows.push_back(text);
    }
    return fmt::format("{} (needs N={})", join(rows, ", "), layout.two_lines() ? 1 : 0);
}

std::string pin_out(const Connector& connector) {
    std::string text;
    for (std::size_t index = 0; index < connector.pins.size(); ++index) {
        text += fmt::format("{}{} {}",
                            index == 0       ? ""
                            : index % 8 == 0 ? ",\n"
                                             : ", ",
                            index + 1, connector.pins[index]);
    }
    return text;
}

std::string drive_table(const Module& module) {
    std::vector<std::string> rows;
    for (const double celsius : {-20.0, 0.0, 25.0, 50.0, 70.0}) {
        if (!module.operating_celsius().contains(celsius))
            continue;
        const Drive drive = module.fluid().drive_at(celsius);
        rows.push_back(fmt::format("{:g} V at {:g} °C ({:g} to {:g} V)", drive.typical, celsius,
                                   drive.volts.least, drive.volts.most));
    }
    return join(rows, "\n");
}

std::string backlight_text(const std::optional<Backlight>& backlight) {
    if (!backlight)
        return "none";
    return fmt::format("{}, {:g} cd/m², {:g} {}{}", backlight_name(*backlight), backlight->luminance,
                       backlight->volts, backlight->lamp == Lamp::El ? "Vrms at 400 Hz" : "V",
                       backlight->milliamps ? fmt::format(", {:g} mA", *backlight->milliamps) : "");
}

} // namespace

std::vector<Fact> datasheet(const Module& module) {
    const Mechanics& m = module.mechanics;
    const Fluid& fluid = module.fluid();
    std::vector<std::string> estimates = module.estimates;
    estimates.insert(estimates.end(), {"colours", "response time away from 25 °C"});
    return {
        {"Format", fmt::format("{} x {} characters", module.layout.columns(), module.layout.rows())},
        {"Controller", fmt::format("{}, ROM {}", module.chip->name, module.rom->name)},
        {"Glass", glass_name(module.variant.glass) + "; " + polariser_name(module.variant.polariser)},
        {"Backlight", backlight_text(module.variant.backlight)},
        {"Outline", fmt::format("{}, at most {:g} mm thick", millimetres(m.outline), module.thickness())},
        {"Viewing area", millimetres(m.view)},
        {"Character",
         fmt::format("{}, pitch {}", millimetres(m.character()), millimetres(m.character_pitch))},
        {"Dot", fmt::format("{}, pitch {}", millimetres(m.dot), millimetres(m.dot_pitch))},
        {"Holes", fmt::format("{} between centres, diameter {:g} mm", millimetres(m.holes), m.hole_diameter)},
        {"Pins", pin_out(module.connector)},
        {"Addresses", address_map(module.layout)},
        {"Logic supply",
         fmt::format("{:g} to {:g} V; {:g} mA typical, {:g} mA at most", module.vdd.least, module.vdd.most,
                     module.logic_milliamps.least, module.logic_milliamps.most)},
        {"Drive, VDD-VO", drive_table(module)},
        {"Contrast", fmt::format("{:g}; {:g} at {:g}° front, {:g}° back, {:g}° left, {:g}° right",
                                 fluid.contrast, fluid.contrast_at_angles, fluid.front_angle,
                                 fluid.back_angle, fluid.left_angle, fluid.right_angle)},
        {"Response", fmt::format("rise {:g} ms, fall {:g} ms at 25 °C", fluid.rise_ms, fluid.fall_ms)},
        {"Temperature", fmt::format("operating {:g} to {:g} °C, storage {:g} to {:g} °C",
                                    module.operating_celsius().least, module.operating_celsius().most,
                                    module.storage_celsius().least, module.storage_celsius().most)},
        {"Estimated", join(estimates, ", ")},
    };
}

} // namespace lcdsim
