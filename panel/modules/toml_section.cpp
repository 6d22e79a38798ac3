#include "panel/modules/toml_section.hpp"

#include "support/error.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {

toml::table parse_toml(std::string_view text, const std::string& path) {
    // toml++ recurses on dotted keys without a limit of its own.
    std::size_t number = 0;
    for (const std::string_view line : split(text, '\n')) {
        ++number;
        if (std::count(line.begin(), line.end(), '.') > 256)
            refuse("{}:{}: more than 256 dots on one line", path, number);
    }
    try {
        return toml::parse(text, path);
    } catch (const toml::parse_error& error) {
        refuse("{}:{}:{}: {}", path, error.source().begin.line, error.source().begin.column,
               error.description());
    }
}

TomlSection::TomlSection(std::vector<const toml::table*> layers, std::string name, std::string path)
    : layers_(std::move(layers)), name_(std::move(name)), path_(std::move(path)) {}

const toml::node* TomlSection::find(std::string_view key) const {
    for (const toml::table* layer : layers_) {
        if (const toml::node* node = layer->get(key))
            return node;
    }
    return nullptr;
}

void TomlSection::fail(std::string_view key, std::string_view problem) const {
    const toml::node* node = find(key);
    const toml::source_region& source = node != nullptr ? node->source() : layers_.front()->source();
    const bool own = source.path && *source.path == path_;
    refuse("{}{}: {}{}{}: {}", path_,
           own ? fmt::format(":{}:{}", source.begin.line, source.begin.column) : "", name_, printable(key),
           own || node == nullptr ? "" : " (from the base)", problem);
}

const toml::node& TomlSection::require(std::string_view key) const {
    const toml::node* node = find(key);
    if (node == nullptr)
        fail(key, "is missing");
    return *node;
}

void TomlSection::allow_only(const Words& keys) const {
    for (const auto& entry : *layers_.front()) {
        const std::string_view key = entry.first.str();
        if (std::find(keys.begin(), keys.end(), key) == keys.end())
            fail(key, "unknown key; " + suggest(key, keys));
    }
}

TomlSection TomlSection::section(std::string_view key) const {
    if (!require(key).is_table())
        fail(key, "must be a table");
    std::vector<const toml::table*> inner;
    for (const toml::table* layer : layers_) {
        if (const auto* table = layer->get_as<toml::table>(key))
            inner.push_back(table);
    }
    return {inner, name_ + std::string(key) + ".", path_};
}

const toml::array& TomlSection::array(std::string_view key, const toml::node& node) const {
    const toml::array* list = node.as_array();
    if (list == nullptr || list->size() > 64)
        fail(key, "must be a list in brackets, of at most 64 items");
    return *list;
}

std::vector<TomlSection> TomlSection::sections(std::string_view key) const {
    std::vector<TomlSection> result;
    if (!has(key))
        return result;
    for (const toml::node& item : array(key, require(key))) {
        if (!item.is_table())
            fail(key, "must be a list of tables");
        result.emplace_back(std::vector{item.as_table()}, name_ + std::string(key) + ".", path_);
    }
    return result;
}

std::string TomlSection::text(std::string_view key) const {
    const auto* value = require(key).as_string();
    if (value == nullptr || value->get().size() > 200)
        fail(key, "must be text in quotes, of at most 200 bytes");
    return value->get();
}

std::vector<std::string> TomlSection::texts(std::string_view key) const {
    std::vector<std::string> result;
    for (const toml::node& item : array(key, require(key))) {
        if (!item.is_string())
            fail(key, "must be a list of texts in quotes");
        result.push_back(item.as_string()->get());
    }
    return result;
}

double TomlSection::checked(std::string_view key, const toml::node& node, Range range) const {
    const std::optional<double> value = node.is_number() ? node.value<double>() : std::nullopt;
    if (!value || !range.contains(*value))
        fail(key, fmt::format("needs numbers from {} to {}", range.least, range.most));
    return *value;
}

std::vector<double> TomlSection::checked(std::string_view key, const toml::node& node, std::size_t count,
                                         Range range) const {
    std::vector<double> values;
    for (const toml::node& item : array(key, node))
        values.push_back(checked(key, item, range));
    if (count != 0 && values.size() != count)
        fail(key, fmt::format("needs {} numbers, not {}", count, values.size()));
    return values;
}

double TomlSection::number(std::string_view key, Range range) const {
    return checked(key, require(key), range);
}

std::optional<double> TomlSection::optional_number(std::string_view key, Range range) const {
    return has(key) ? std::optional{number(key, range)} : std::nullopt;
}

int TomlSection::integer(std::string_view key, Range range) const {
    const double value = number(key, range);
    if (value != std::floor(value))
        fail(key, "must be a whole number");
    return static_cast<int>(value);
}

std::vector<double> TomlSection::numbers(std::string_view key, std::size_t count, Range range) const {
    return checked(key, require(key), count, range);
}

Vec TomlSection::pair(std::string_view key, Range range) const {
    const std::vector<double> values = numbers(key, 2, range);
    return {values[0], values[1]};
}

std::vector<std::vector<double>> TomlSection::rows(std::string_view key, std::size_t count,
                                                   Range range) const {
    std::vector<std::vector<double>> result;
    for (const toml::node& item : array(key, require(key)))
        result.push_back(checked(key, item, count, range));
    if (result.empty())
        fail(key, "is empty");
    return result;
}

} // namespace lcdsim
