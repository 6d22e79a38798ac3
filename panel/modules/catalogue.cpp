#include "panel/modules/catalogue.hpp"

#include "panel/modules/module_file.hpp"
#include "panel/modules/part_number.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

#include <algorithm>

namespace lcdsim {
namespace {

Family load_built_in(const BuiltInModule& file) {
    return parse_family(file.text, std::string(file.name));
}

const BuiltInModule* find_built_in(std::string_view upper_name) {
    for (const BuiltInModule& file : built_in_modules()) {
        if (upper_case(file.name) == upper_name)
            return &file;
    }
    return nullptr;
}

/// `suffix` is what follows the family's name: letters, then pieces after dashes.
Module decode_suffix(const BuiltInModule& file, std::string_view suffix) {
    std::string letters;
    std::string edition;
    for (const std::string_view piece : split(suffix, '-')) {
        if (find_chip(lower_case(piece)) != nullptr) {
            edition = piece;
        } else if (!std::all_of(piece.begin(), piece.end(),
                                is_digit)) { // Digits are a distributor's article number.
            letters += (letters.empty() ? "" : "-") + std::string(piece);
        }
    }
    const BuiltInModule* other = find_built_in(upper_case(file.name) + "-" + edition);
    const Family family = load_built_in(other != nullptr ? *other : file);
    if (!edition.empty() && family.chip->name != lower_case(edition)) {
        refuse("the {} has no {} edition; --chip fits another controller", family.name, edition);
    }
    return make_module(family, letters == "H" ? family.default_variant + "-H" : letters);
}

} // namespace

std::vector<Family> built_in_families() {
    std::vector<Family> families;
    for (const BuiltInModule& file : built_in_modules())
        families.push_back(load_built_in(file));
    return families;
}

bool is_module_file(std::string_view name) {
    return lower_case(name).ends_with(".toml");
}

Module load_module(std::string_view name) {
    if (is_module_file(name)) {
        const std::string path(name);
        Module module = make_module(parse_family(read_text(path, limits::module_bytes).text, path), "");
        module.file = absolute_path(path);
        return module;
    }
    std::string typed = upper_case(trim(name));
    if (const std::size_t times = typed.find("×"); times != std::string::npos)
        typed.replace(times, 2, "X");
    if (typed.starts_with("AC") && !typed.starts_with("AC-"))
        typed.insert(2, "-");
    for (const BuiltInModule& file : built_in_modules()) {
        const std::string_view suffix =
            std::string_view(typed).substr(std::min(file.name.size(), typed.size()));
        if (!typed.starts_with(upper_case(file.name)) || (!suffix.empty() && is_digit(suffix[0])))
            continue;
        return at_place("module " + in_quotes(name), [&] { return decode_suffix(file, suffix); });
    }
    refuse("unknown module {}; {} (or give a .toml file)", in_quotes(name),
           suggest(typed.starts_with("AC-") ? typed.substr(0, 7) : typed, names_of(built_in_modules())));
}

} // namespace lcdsim
