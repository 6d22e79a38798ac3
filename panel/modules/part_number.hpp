// Ampire's numbering system: glass, polariser, backlight type, backlight colour, then -H.
#pragma once

#include "panel/modules/module.hpp"

namespace lcdsim {

struct Choice {
    std::string code;
    std::string meaning;
};

std::string glass_name(GlassType glass);
std::string polariser_name(char letter);
std::string backlight_name(const Backlight& backlight);

std::vector<Choice> glass_choices(const Family& family);
std::vector<Choice> polariser_choices(GlassType glass);
/// Two letters each; the first choice, with none, is "no backlight".
std::vector<Choice> backlight_choices(const Family& family);

/// Throws InputError naming the letter that the family does not offer, and the choices.
Variant decode_variant(const Family& family, std::string_view letters);
Module make_module(const Family& family, std::string_view letters);

} // namespace lcdsim
