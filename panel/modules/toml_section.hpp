#pragma once

#include "panel/modules/module.hpp"
#include "support/text.hpp"

#include <toml++/toml.h>

namespace lcdsim {

/// Throws InputError with the file, line and column.
toml::table parse_toml(std::string_view text, const std::string& path);

/// Checked access to one table of a module file. A key that it lacks is looked up in the files that it is
/// based on.
class TomlSection {
public:
    /// `layers` runs from the user's file to its furthest base.
    TomlSection(std::vector<const toml::table*> layers, std::string name, std::string path);

    /// Refuses any other key, with a suggestion.
    void allow_only(const Words& keys) const;
    bool has(std::string_view key) const { return find(key) != nullptr; }
    /// The user's file alone, for keys that are not inherited.
    TomlSection own() const { return {{layers_.front()}, name_, path_}; }

    TomlSection section(std::string_view key) const;
    std::vector<TomlSection> sections(std::string_view key) const;
    std::string text(std::string_view key) const;
    std::vector<std::string> texts(std::string_view key) const;
    double number(std::string_view key, Range range) const;
    std::optional<double> optional_number(std::string_view key, Range range) const;
    int integer(std::string_view key, Range range) const;
    std::vector<double> numbers(std::string_view key, std::size_t count, Range range) const;
    Vec pair(std::string_view key, Range range) const;
    /// An array of arrays. A `count` of 0 allows any length.
    std::vector<std::vector<double>> rows(std::string_view key, std::size_t count, Range range) const;

    [[noreturn]] void fail(std::string_view key, std::string_view problem) const;

private:
    const toml::node* find(std::string_view key) const;
    const toml::node& require(std::string_view key) const;
    const toml::array& array(std::string_view key, const toml::node& node) const;
    double checked(std::string_view key, const toml::node& node, Range range) const;
    std::vector<double> checked(std::string_view key, const toml::node& node, std::size_t count,
                                Range range) const;

    std::vector<const toml::table*> layers_;
    std::string name_;
    std::string path_;
};

} // namespace lcdsim
