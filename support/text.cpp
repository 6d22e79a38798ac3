#include "support/text.hpp"

#include "fonts/utf8.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <numeric>

namespace lcdsim {
namespace {

/// Edits from one to the other, where a swap of neighbours is one edit.
std::size_t edit_distance(std::string_view a, std::string_view b) {
    std::vector<std::size_t> older;
    std::vector<std::size_t> last;
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (std::size_t i = 1; i <= a.size(); ++i) {
        older = last;
        last = row;
        row[0] = i;
        for (std::size_t j = 1; j <= b.size(); ++j) {
            row[j] = std::min({last[j] + 1, row[j - 1] + 1, last[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = std::min(row[j], older[j - 2] + 1);
        }
    }
    return row.back();
}

bool is_unprintable(char32_t c) {
    const bool reorders_text = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
    return (c < 0x20 && c != '\n') || (c >= 0x7F && c < 0xA0) || reorders_text || c == 0xFFFE || c == 0xFFFF;
}

} // namespace

std::string lower_case(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        c = is_letter(c) ? static_cast<char>(c | 0x20) : c;
    return result;
}

std::string upper_case(std::string_view text) {
    std::string result(text);
    for (char& c : result)
        c = is_letter(c) ? static_cast<char>(c & ~0x20) : c;
    return result;
}

std::string_view trim(std::string_view text) {
    while (!text.empty() && is_space(text.front()))
        text.remove_prefix(1);
    while (!text.empty() && is_space(text.back()))
        text.remove_suffix(1);
    return text;
}

Words split(std::string_view text, char separator) {
    Words pieces;
    for (std::size_t end = 0; end != std::string_view::npos; text.remove_prefix(end + 1)) {
        end = text.find(separator);
        pieces.push_back(text.substr(0, end));
    }
    return pieces;
}

Words split_words(std::string_view text) {
    Words words;
    for (text = trim(text); !text.empty(); text = trim(text.substr(words.back().size()))) {
        words.emplace_back(text.begin(), std::find_if(text.begin(), text.end(), is_space));
    }
    return words;
}

std::string suggest(std::string_view wrong, const Words& choices) {
    const std::string typed = lower_case(wrong.substr(0, 64));
    std::string_view nearest;
    std::size_t least = std::min<std::size_t>(typed.size() / 3 + 1, 3) + 1;
    for (const std::string_view choice : choices) {
        const std::size_t distance = edit_distance(typed, lower_case(choice.substr(0, 64)));
        if (distance < least && distance < choice.size()) {
            least = distance;
            nearest = choice;
        }
    }
    return nearest.empty() ? "the choices are " + join(choices, ", ")
                           : fmt::format("did you mean '{}'?", nearest);
}

std::string printable(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::string_view before = text;
        const auto character = take_utf8(text);
        const std::string_view bytes = before.substr(0, before.size() - text.size());
        if (character && !is_unprintable(*character)) {
            result += bytes;
        } else {
            for (const char byte : bytes)
                result += fmt::format("\\x{:02X}", static_cast<unsigned char>(byte));
        }
    }
    return result;
}

std::string in_quotes(std::string_view text) {
    constexpr std::size_t longest = 60;
    return "'" + join(split(printable(text.substr(0, longest)), '\n'), "\\x0A") +
           (text.size() > longest ? "...'" : "'");
}

std::string shell_word(std::string_view text) {
    const auto is_plain = [](char c) {
        return is_letter(c) || is_digit(c) ||
               std::string_view("_-+=,.:/@%").find(c) != std::string_view::npos;
    };
    return !text.empty() && std::all_of(text.begin(), text.end(), is_plain)
               ? std::string(text)
               : "'" + join(split(text, '\''), "'\\''") + "'";
}

std::string xml_escape(std::string_view text) {
    std::string result;
    for (const char c : printable(text)) {
        switch (c) {
        case '&': result += "&amp;"; break;
        case '<': result += "&lt;"; break;
        case '>': result += "&gt;"; break;
        case '"': result += "&quot;"; break;
        default: result += c;
        }
    }
    return result;
}

std::string counted(unsigned long long count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace lcdsim
