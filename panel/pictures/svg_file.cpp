#include "panel/pictures/svg_file.hpp"

#include "panel/optics/screen.hpp"
#include "panel/renderer/artwork.hpp"
#include "panel/renderer/lighting.hpp"
#include "support/text.hpp"

#include <fmt/core.h>

namespace lcdsim {
namespace {

std::string hex(Rgb colour) {
    const Pixel pixel = to_pixel(colour);
    return fmt::format("#{:02x}{:02x}{:02x}", pixel.r, pixel.g, pixel.b);
}

std::string rectangle(Rect area, double radius, Rgb fill) {
    return fmt::format("<rect x=\"{:g}\" y=\"{:g}\" width=\"{:g}\" height=\"{:g}\"{} fill=\"{}\"/>\n",
                       area.corner.x, area.corner.y, area.size.x, area.size.y,
                       radius > 0 ? fmt::format(" rx=\"{:g}\"", radius) : "", hex(fill));
}

std::string element(const Shape& shape) {
    const Rect& area = shape.area;
    if (shape.role == Shape::Role::Hole) {
        return fmt::format("<circle cx=\"{:g}\" cy=\"{:g}\" r=\"{:g}\" fill=\"#ffffff\"/>\n", area.centre().x,
                           area.centre().y, shape.radius);
    }
    if (shape.form == Shape::Form::Box)
        return rectangle(area, shape.radius, shape.finish.colour);
    return fmt::format("<path d=\"M{:g} {:g}L{:g} {:g}\" stroke=\"{}\" stroke-width=\"{:g}\"/>\n",
                       area.corner.x, area.corner.y, area.end().x, area.end().y, hex(shape.finish.colour),
                       2 * shape.radius);
}

std::string board_groups(const Module& module) {
    std::string svg;
    std::string_view group;
    for (const Shape& shape : module_artwork(module)) {
        if (shape.role == Shape::Role::Texture)
            continue;
        if (shape.group != group)
            svg += fmt::format("{}<g id=\"{}\">\n", group.empty() ? "" : "</g>\n", shape.group);
        group = shape.group;
        svg += element(shape);
    }
    return svg + "</g>\n";
}

} // namespace

std::string to_svg(const Display& display, const Activations& activations, Framing framing) {
    const Module& module = display.module();
    const Rect area = framing == Framing::Glass ? module.viewing_area() : module.outline();
    std::string svg =
        fmt::format("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
                    "width=\"{0:g}mm\" "
                    "height=\"{1:g}mm\" viewBox=\"{2:g} {3:g} {0:g} {1:g}\" "
                    "stroke-linecap=\"round\">\n<title>{4}</title>\n<desc>",
                    area.size.x, area.size.y, area.corner.x, area.corner.y, xml_escape(module.part_number));
    for (int row = 0; row < module.layout.rows(); ++row)
        svg += xml_escape(row_text(display, row)) + "\n";
    svg += "</desc>\n" + (framing == Framing::Glass ? "" : board_groups(module));

    const Lighting lighting = light(module, display.lit_conditions());
    const Optics optics(module, display.conditions());
    const auto colour = [&](float activation) {
        return mix(lighting.clear, lighting.dark, module.variant.negative() ? 1 - activation : activation);
    };
    svg += "<g id=\"viewing-area\">\n" + rectangle(module.viewing_area(), window_corner_radius, colour(0)) +
           "</g>\n<g id=\"dots\">\n";
    const int across = module.layout.columns() * dots_across;
    for (int dot = 0; dot < static_cast<int>(activations.size()); ++dot) {
        svg += rectangle(module.dot_area(dot % across, dot / across), 0,
                         colour(optics.apparent(activations[dot])));
    }
    return svg + "</g>\n</svg>\n";
}

} // namespace lcdsim
