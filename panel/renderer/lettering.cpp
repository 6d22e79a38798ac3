#include "panel/renderer/lettering.hpp"

#include "support/text.hpp"

#include <array>

namespace lcdsim {
namespace {

// Each letter, then its strokes as runs of xy digits on a grid 4 wide and 8 high.
constexpr std::array<std::string_view, 41> strokes{"0 103041473818070110",
                                                   "1 022028 0848",
                                                   "2 0110304143 430848",
                                                   "3 011030414334 1434454738180707",
                                                   "4 38300646",
                                                   "5 400003334447381807",
                                                   "6 3020020718384745340404",
                                                   "7 004018",
                                                   "8 14030110304143341405071838474534",
                                                   "9 18284641301001031444",
                                                   "A 082048 1636",
                                                   "B 08003041433404 3445473808",
                                                   "C 4130100107183847",
                                                   "D 00304246380800",
                                                   "E 40000848 0434",
                                                   "F 400008 0434",
                                                   "G 41301001071838474424",
                                                   "H 0008 4048 0444",
                                                   "I 1030 2028 1838",
                                                   "J 4047381807",
                                                   "K 0008 4005 1448",
                                                   "L 000848",
                                                   "M 0800254048",
                                                   "N 08004840",
                                                   "O 103041473818070110",
                                                   "P 08003041433404",
                                                   "Q 103041473818070110 2648",
                                                   "R 08003041433404 2448",
                                                   "S 413010010314344547381807",
                                                   "T 0040 2028",
                                                   "U 000718384740",
                                                   "V 002840",
                                                   "W 0018233840",
                                                   "X 0048 4008",
                                                   "Y 002440 2428",
                                                   "Z 00400848",
                                                   "- 0444",
                                                   "/ 4008",
                                                   "_ 0848",
                                                   ". 2828",
                                                   "+ 0444 2226"};

constexpr double grid_height = 8;
constexpr double advance = 6.4;

} // namespace

double lettered_width(std::string_view text, double height) {
    return (static_cast<double>(text.size()) * advance - (advance - 4)) * height / grid_height;
}

std::vector<Segment> letter(std::string_view text, Vec centre, double height) {
    const double unit = height / grid_height;
    Vec pen = centre - Vec{lettered_width(text, height), height} * 0.5;
    std::vector<Segment> segments;
    for (const char character : upper_case(text)) {
        for (const std::string_view entry : strokes) {
            if (entry[0] != character)
                continue;
            for (const std::string_view run : split_words(entry.substr(1))) {
                const auto point = [&](std::size_t at) {
                    return pen + Vec{1.0 * (run[at] - '0'), 1.0 * (run[at + 1] - '0')} * unit;
                };
                for (std::size_t at = 2; at + 1 < run.size(); at += 2)
                    segments.push_back({point(at - 2), point(at)});
            }
        }
        pen.x += advance * unit;
    }
    return segments;
}

} // namespace lcdsim
