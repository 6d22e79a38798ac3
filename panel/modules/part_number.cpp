#include "panel/modules/part_number.hpp"

#include "support/error.hpp"
#include "support/text.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

std::string lamp_name(Lamp lamp) {
    return lamp == Lamp::EdgeLed ? "edge LED" : lamp == Lamp::ArrayLed ? "array LED" : "EL";
}

std::string colour_name(LampColour colour) {
    return colour == LampColour::YellowGreen ? "yellow-green" : colour == LampColour::Blue ? "blue" : "white";
}

/// Takes one letter from `rest`, which must be among `choices`.
char take_letter(std::string_view& rest, const std::vector<Choice>& choices, std::string_view role) {
    const std::string_view letter = rest.substr(0, 1);
    std::vector<std::string> listed;
    for (const Choice& choice : choices) {
        if (choice.code == letter) {
            rest.remove_prefix(1);
            return letter[0];
        }
        listed.push_back(fmt::format("{} ({})", choice.code, choice.meaning));
    }
    const std::string offer = listed.empty() ? "there is none" : "the choices are " + join(listed, ", ");
    if (letter.empty())
        refuse("the letter for the {} is missing; {}", role, offer);
    refuse("{} is not offered as the {}; {}", in_quotes(letter), role, offer);
}

Backlight take_backlight(std::string_view& rest, const Family& family) {
    std::vector<Choice> lamps;
    for (const Backlight& offered : family.backlights) {
        const std::string letter = offered.code().substr(0, 1);
        if (std::none_of(lamps.begin(), lamps.end(),
                         [&](const Choice& known) { return known.code == letter; })) {
            lamps.push_back({letter, lamp_name(offered.lamp)});
        }
    }
    const auto lamp = static_cast<Lamp>(take_letter(rest, lamps, "backlight type"));
    std::vector<Choice> colours;
    for (const Backlight& offered : family.backlights) {
        if (offered.lamp == lamp)
            colours.push_back({offered.code().substr(1), colour_name(offered.colour)});
    }
    const auto colour =
        static_cast<LampColour>(take_letter(rest, colours, "colour of the " + lamp_name(lamp)));
    return *std::find_if(family.backlights.begin(), family.backlights.end(), [&](const Backlight& offered) {
        return offered.lamp == lamp && offered.colour == colour;
    });
}

} // namespace

std::string glass_name(GlassType glass) {
    switch (glass) {
    case GlassType::Tn: return "TN";
    case GlassType::Grey: return "STN grey";
    case GlassType::YellowGreen: return "STN yellow-green";
    default: return "STN negative";
    }
}

std::string polariser_name(char letter) {
    const Variant variant{GlassType::Grey, letter};
    const bool negative = letter == 'T' || letter == 'U';
    return fmt::format("{}, {} o'clock",
                       negative               ? "negative"
                       : variant.reflective() ? "reflective"
                                              : "transflective",
                       variant.twelve_o_clock() ? 12 : 6);
}

std::string backlight_name(const Backlight& backlight) {
    return colour_name(backlight.colour) + " " + lamp_name(backlight.lamp);
}

std::vector<Choice> glass_choices(const Family& family) {
    std::vector<Choice> choices;
    for (const GlassType glass :
         {GlassType::Tn, GlassType::Grey, GlassType::YellowGreen, GlassType::Negative}) {
        if (glass == GlassType::Tn ? family.tn : family.stn)
            choices.push_back({{static_cast<char>(glass)}, glass_name(glass)});
    }
    return choices;
}

std::vector<Choice> polariser_choices(GlassType glass) {
    std::vector<Choice> choices;
    for (const char letter : std::string_view(glass == GlassType::Negative ? "TU" : "ABIJ")) {
        choices.push_back({{letter}, polariser_name(letter)});
    }
    return choices;
}

std::vector<Choice> backlight_choices(const Family& family) {
    std::vector<Choice> choices{{"", "no backlight"}};
    for (const Backlight& backlight : family.backlights)
        choices.push_back({backlight.code(), backlight_name(backlight)});
    return choices;
}

Variant decode_variant(const Family& family, std::string_view letters) {
    const std::string upper = upper_case(letters);
    std::string_view rest = upper;
    Variant variant;
    variant.glass = static_cast<GlassType>(take_letter(rest, glass_choices(family), "glass type"));
    variant.polariser = take_letter(rest, polariser_choices(variant.glass),
                                    "polariser for " + glass_name(variant.glass) + " glass");
    if (!rest.empty() && rest[0] != '-' && rest[0] != 'H')
        variant.backlight = take_backlight(rest, family);
    if (rest.starts_with('-'))
        rest.remove_prefix(1);
    if (rest.empty())
        return variant;
    if (rest != "H")
        refuse("{} is not offered as the temperature type; the choices are H (extended) or nothing (normal)",
               in_quotes(rest));
    if (variant.glass == GlassType::Tn) {
        refuse("'H' (extended temperature) is not offered with TN glass; leave it out, or choose G, Y or S "
               "glass");
    }
    variant.extended_temperature = true;
    return variant;
}

Module make_module(const Family& family, std::string_view letters) {
    const Variant variant = decode_variant(family, letters.empty() ? family.default_variant : letters);
    std::string part_number = family.name;
    if (family.name.starts_with("AC-")) {
        part_number += variant.code();
    } else if (variant.code() != family.default_variant) {
        part_number += "-" + variant.code();
    }
    return {family, variant, part_number + (family.edition.empty() ? "" : "-" + family.edition)};
}

} // namespace lcdsim
