#include "panel/renderer/artwork.hpp"

#include "panel/renderer/lettering.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

using Role = Shape::Role;

constexpr double pad_pitch = 2.54;

Finish bare_mask() {
    return {.colour = srgb(0x0B4A27), .bevel = 0.12F, .gloss = 0.1F, .grain = 0.1F, .sheen = 0.3F};
}
Finish mask_on_copper() {
    return {.colour = srgb(0x156A3C), .bevel = 0.09F, .gloss = 0.16F, .grain = 0.1F, .sheen = 0.36F};
}
Finish gold() {
    return {.colour = srgb(0xC9A558), .bevel = 0.14F, .gloss = 0.5F, .grain = 0.16F, .sheen = 0.55F};
}
Finish solder() {
    return {.colour = srgb(0x8F9396), .bevel = 0.9F, .gloss = 1.3F, .grain = 0.25F};
}
Finish shade(float opacity, float blur) {
    return {.opacity = opacity, .blur = blur};
}

class Artist {
public:
    explicit Artist(const Module& module)
        : module_(module), board_(module.outline()),
          bezel_(Rect::around(board_.centre(), module.mechanics.bezel)) {}

    Shapes draw() {
        group_ = "board";
        box(Role::Part, board_, 0.4, {.colour = srgb(0x77784A), .grain = 0.2F});
        box(Role::Part, board_.grown(-0.08), 0.35, bare_mask());
        box(Role::Texture, board_.grown(-0.6), 0.5, mask_on_copper());
        panel_traces();
        group_ = "pads";
        pads();
        group_ = "holes";
        mounting_holes();
        group_ = "lettering";
        const double strip = board_.end().y - bezel_.end().y;
        if (strip > 2.2)
            write(module_.name.substr(0, 20),
                  {bezel_.end().x - 14, board_.end().y - std::min(strip / 2, 2.7) - 0.1},
                  std::min(1.5, strip / 2.4));
        group_ = "backlight";
        if (module_.variant.backlight)
            backlight(*module_.variant.backlight);
        group_ = "bezel";
        bezel();
        return std::move(shapes_);
    }

private:
    void box(Role role, Rect area, double radius, const Finish& finish) {
        if (area.size.x > 0 && area.size.y > 0)
            shapes_.push_back({Shape::Form::Box, role, area, radius, finish, group_});
    }
    void disc(Role role, Vec centre, double diameter, const Finish& finish) {
        box(role, Rect::around(centre, {diameter, diameter}), diameter / 2, finish);
    }
    void line(Role role, Vec from, Vec to, double width, const Finish& finish) {
        shapes_.push_back({Shape::Form::Line, role, {from, to - from}, width / 2, finish, group_});
    }
    void write(std::string_view text, Vec centre, double height) {
        const Finish ink{.colour = srgb(0xE4EAE0), .grain = 0.14F};
        for (const Segment& stroke : letter(text, centre, height))
            line(Role::Part, stroke.from, stroke.to, height * 0.15, ink);
    }

    void trace(const std::vector<Vec>& points) {
        Finish gap = bare_mask();
        Finish copper = mask_on_copper();
        gap.bevel = gap.sheen = copper.sheen = 0;
        for (std::size_t at = 1; at < points.size(); ++at)
            line(Role::Texture, points[at - 1], points[at], 0.72, gap);
        disc(Role::Texture, points.back(), 1.15, gap);
        for (std::size_t at = 1; at < points.size(); ++at)
            line(Role::Texture, points[at - 1], points[at], 0.26, copper);
        copper.bevel = 0.2F;
        disc(Role::Texture, points.back(), 0.78, copper);
        disc(Role::Texture, points.back(), 0.34, {.colour = srgb(0x06200F)});
    }

    /// The segment lines, which leave the elastomer connectors under the bezel and drop through vias.
    void panel_traces() {
        const double room = bezel_.corner.y - 1.4;
        if (room < 1.2)
            return;
        const double pads_end =
            module_.connector.two_columns ? 0 : pad_centre(module_.connector.pins.size()).x + 2;
        for (int index = 0; 7 + index * 1.27 < bezel_.size.x - 7; ++index) {
            const double x = bezel_.corner.x + 7 + index * 1.27;
            const double reach = std::min(room, 5.0) * (0.45 + 0.25 * (index % 3));
            if (value_noise({index * 0.21, 3}) > -0.25 && x > pads_end) {
                trace({{x, bezel_.corner.y},
                       {x, bezel_.corner.y - reach + 0.5},
                       {x + 0.5, bezel_.corner.y - reach}});
            }
            if (value_noise({index * 0.17, 9}) > -0.35 && x < bezel_.end().x - 25) {
                trace({{x, bezel_.end().y},
                       {x, bezel_.end().y + reach - 0.5},
                       {x - 0.5, bezel_.end().y + reach}});
            }
        }
    }

    Vec pad_centre(std::size_t index) const {
        const std::size_t column = module_.connector.two_columns ? index % 2 : index;
        const std::size_t row = module_.connector.two_columns ? index / 2 : 0;
        return module_.connector.first_pad +
               Vec{static_cast<double>(column), static_cast<double>(row)} * pad_pitch;
    }

    void plated_hole(Rect land, double corner, double drill) {
        box(Role::Texture, land.grown(0.3), corner + 0.3, {.colour = bare_mask().colour, .grain = 0.1F});
        box(Role::Part, land, corner, gold());
        disc(Role::Texture, land.centre(), drill + 0.24,
             {.colour = srgb(0x7A5F28), .bevel = -0.22F, .gloss = 0.7F});
        disc(Role::Hole, land.centre(), drill, {});
    }

    void pads() {
        const Connector& connector = module_.connector;
        const Vec size = connector.two_columns ? Vec{1.75, 1.75} : Vec{1.8, 2.5};
        for (std::size_t index = 0; index < connector.pins.size(); ++index) {
            plated_hole(Rect::around(pad_centre(index), size), index == 0 ? 0.12 : size.x / 2, 1.0);
        }
        for (std::size_t index = 0; index < connector.pins.size(); ++index) {
            std::string name = connector.pins[index].substr(0, 5);
            if (name.starts_with("LED") && name.size() > 3)
                name = name.substr(name.size() - 1);
            const double height = name.size() > 3 ? 0.55 : connector.two_columns ? 0.58 : 0.8;
            const double aside = (index % 2 == 0 ? -1 : 1) * (1.12 + lettered_width(name, height) / 2);
            const double below = connector.first_pad.y < board_.centre().y ? 2.05 : -2.05;
            write(name, pad_centre(index) + (connector.two_columns ? Vec{aside, 0} : Vec{0, below}), height);
        }
        if (connector.two_columns || connector.pins.empty())
            return;
        write("1", pad_centre(0) - Vec{1.9, 0}, 1.1);
        write(std::to_string(connector.pins.size()), pad_centre(connector.pins.size() - 1) + Vec{2.3, 0},
              1.1);
    }

    void mounting_holes() {
        const double drill = module_.mechanics.hole_diameter;
        if (drill == 0)
            return;
        const Rect centres = Rect::around(board_.centre(), module_.mechanics.holes);
        for (const double x : {centres.corner.x, centres.end().x}) {
            for (const double y : {centres.corner.y, centres.end().y}) {
                plated_hole(Rect::around({x, y}, {drill + 1.7, drill + 1.7}), drill / 2 + 0.85, drill);
            }
        }
    }

    /// The end of the light box or light guide, or the EL foil's tab, and its two solder joints.
    void backlight(const Backlight& light) {
        const double room = std::min(board_.end().x - bezel_.end().x, 7.0);
        if (room < 3)
            return;
        const bool foil = light.lamp == Lamp::El;
        const double height = module_.mechanics.view.y * (foil                          ? 0.45
                                                          : light.lamp == Lamp::EdgeLed ? 0.75
                                                                                        : 1.0);
        const Rect body = Rect::around({bezel_.end().x, board_.centre().y}, {room * 0.8, height});
        for (const double side : {-1.0, 1.0}) {
            const Vec joint{body.end().x + room * 0.24, board_.centre().y + side * height * 0.3};
            box(Role::Texture, Rect::around(joint, {room * 0.46, 2.4}), 0.3, gold());
            disc(Role::Texture, joint + Vec{0.15, 0.25}, 1.9, shade(0.6F, 0.5F));
            line(Role::Texture, {bezel_.end().x, joint.y}, joint, 0.6, solder());
            box(Role::Texture, Rect::around(joint, {1.7, 1.9}), 0.85, solder());
            if (!foil)
                write(side < 0 ? "A" : "K", joint + Vec{0.1, side * 2.3}, 1.1);
        }
        box(Role::Texture, body.moved({0.3, 0.5}), 0.6, shade(foil ? 0.3F : 0.7F, 1.0F));
        box(Role::Part, body, 0.4,
            {.colour = srgb(foil ? 0xD9B9B4 : 0xD9DAD0),
             .bevel = foil ? 0.1F : 0.45F,
             .gloss = 0.2F,
             .grain = 0.05F,
             .sheen = 0.3F});
    }

    void bezel() {
        const Rect window = module_.viewing_area();
        const Rgb paint = srgb(0x1E1F22);
        const double height = module_.thickness() / 14;
        box(Role::Texture, bezel_.moved(Vec{0.6, 1.0} * height), 1.2, shade(0.7F, 2.2F));
        box(Role::Texture, bezel_.grown(0.1), 0.9, shade(0.7F, 0.5F));
        box(Role::Part, bezel_, 0.8,
            {.colour = paint, .bevel = 0.6F, .gloss = 0.3F, .grain = 0.3F, .sheen = 1.0F});
        // Ribs pressed into the long sides bear on the elastomer connectors.
        const double rim = window.corner.y - bezel_.corner.y;
        for (const double y : {bezel_.corner.y + rim * 0.47, bezel_.end().y - rim * 0.47}) {
            if (rim < 3)
                break;
            box(Role::Texture, Rect::around({board_.centre().x, y}, {window.size.x - 3, 1.0}), 0.5,
                {.colour = paint * 0.75F, .bevel = -0.5F, .gloss = 0.16F, .grain = 0.3F, .sheen = 0.7F});
        }
        box(Role::Texture, window.grown(0.34), window_corner_radius + 0.34,
            {.colour = paint * 0.8F, .bevel = -0.36F, .gloss = 0.3F, .grain = 0.3F});
    }

    const Module& module_;
    Rect board_;
    Rect bezel_;
    Shapes shapes_;
    const char* group_ = "";
};

} // namespace

Shapes module_artwork(const Module& module) {
    return Artist(module).draw();
}

Shapes desk_artwork(const Module& module, Rect area) {
    const auto box = [](Rect where, const Finish& finish) {
        return Shape{Shape::Form::Box, Role::Texture, where, 1, finish};
    };
    return {box(area.grown(2), {.colour = srgb(0xD8D6D1), .grain = 0.03F, .sheen = 0.2F}),
            box(module.outline().moved({0.9, 1.5}), shade(0.5F, 4.0F)),
            box(module.outline().moved({0.2, 0.35}), shade(0.42F, 0.9F))};
}

} // namespace lcdsim
