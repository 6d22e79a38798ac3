#include "frontend/models/saved_settings.hpp"

#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/output_file.hpp"
#include "support/text_input.hpp"

#include <algorithm>
#include <filesystem>
#include <sstream>
#include <toml++/toml.h>

namespace lcdsim {
namespace {

constexpr int settings_format = 1;

/// The one list of simple settings, for reading and for writing. Numbers come with their range.
template <typename Visit>
void for_each_setting(SavedSettings& s, const Visit& visit) {
    visit("window_width", s.window_width, 640, 16000);
    visit("window_height", s.window_height, 480, 16000);
    visit("scale", s.scale, 0, 4);
    visit("part", s.parts[0], 0, 0);
    visit("second_part", s.parts[1], 0, 0);
    visit("compare", s.compare, 0, 0);
    visit("rom", s.rom, 0, 0);
    visit("cursor", s.cursor, 0, 0);
    visit("blink", s.blink, 0, 0);
    visit("zoom", s.zoom, 0, 60);
    visit("fold_polls", s.fold_polls, 0, 0);
    visit("glass_only", s.glass_only, 0, 0);
    visit("speed", s.speed, 0, 7);
    visit("share_sidebar", s.shares.sidebar, 0, 1);
    visit("share_preview_glass", s.shares.preview_glass, 0, 1);
    visit("share_preview_text", s.shares.preview_text, 0, 1);
    visit("share_upper", s.shares.upper, 0, 1);
    visit("share_left", s.shares.left, 0, 1);
    visit("share_glass", s.shares.glass, 0, 1);
    visit("share_middle", s.shares.middle, 0, 1);
    visit("share_waveform", s.shares.waveform, 0, 1);
    for (std::size_t row = 0; row < s.rows.size(); ++row)
        visit(fmt::format("row{}", row), s.rows[row], 0, 0);
}

} // namespace

std::string settings_path() {
    const char* const config = std::getenv("XDG_CONFIG_HOME");
    const char* const home = std::getenv("HOME");
    return (config != nullptr && *config != 0 ? std::string(config)
                                              : std::string(home != nullptr ? home : ".") + "/.config") +
           "/lcdsim/gui.toml";
}

SavedSettings load_settings(const std::string& path) {
    SavedSettings settings;
    if (!is_regular_file(path))
        return settings;
    toml::table file;
    try {
        file = toml::parse(read_text(path, limits::module_bytes).text, path);
    } catch (const toml::parse_error& error) {
        refuse("{}:{}: {}", path, error.source().begin.line, error.description());
    }
    if (file["format"].value_or(settings_format) > settings_format)
        refuse("{}: was saved by a newer lcdsim", path);
    for_each_setting(settings,
                     [&]<typename Value>(const std::string& key, Value& value, float least, float most) {
                         if constexpr (std::is_same_v<Value, float>) {
                             const double saved = file[key].value_or<double>(value);
                             if (saved >= least && saved <= most)
                                 value = static_cast<float>(saved);
                         } else {
                             value = file[key].value_or(value);
                         }
                     });
    for (std::size_t index = 0; index < 64; ++index) {
        std::uint8_t& row = settings.glyphs[index / 8][index % 8];
        row = static_cast<std::uint8_t>(file["glyphs"][index].value_or(int{row}) & 0x1F);
        if (const auto recent = file["recent_files"][index].value<std::string>())
            settings.recent_files.push_back(*recent);
    }
    for (const std::string_view name : condition_names()) {
        const auto value = file["conditions"][name].value<std::string>();
        if (value)
            settings.conditions = at_place(path, [&] {
                return with_setting(settings.conditions, {std::string(name), *value});
            });
    }
    return settings;
}

void save_settings(const std::string& path, SavedSettings settings) {
    toml::table file{{"format", settings_format}};
    for_each_setting(
        settings, [&](const std::string& key, const auto& value, float, float) { file.insert(key, value); });
    toml::array glyphs;
    toml::array recent;
    toml::table conditions;
    for (const GlyphRows& glyph : settings.glyphs)
        glyphs.insert(glyphs.end(), glyph.begin(), glyph.end());
    for (const std::string& name : settings.recent_files)
        recent.push_back(printable(name));
    for (const Assignment& condition : spell_conditions(settings.conditions))
        conditions.insert(condition.name, condition.value);
    file.insert("glyphs", glyphs);
    file.insert("recent_files", recent);
    file.insert("conditions", conditions);
    std::ostringstream text;
    text << file << '\n';
    std::error_code ignored; // Writing reports it.
    std::filesystem::create_directories(std::filesystem::path(path).parent_path(), ignored);
    write_file(path, text.str());
}

} // namespace lcdsim
