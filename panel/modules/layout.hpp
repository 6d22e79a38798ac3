#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

namespace lcdsim {

inline constexpr int dots_across = 5;
inline constexpr int dots_down = 8;

struct Cell {
    int column = 0;
    int row = 0;

    friend bool operator==(Cell, Cell) = default;
};

/// What drives a cell: a controller, its first or second group of eight commons, and a group of five
/// segments.
struct CellWiring {
    int unit = 0;
    int line = 0;
    int position = 0;

    /// The DDRAM address shown there when the display is not shifted.
    std::uint8_t address() const { return static_cast<std::uint8_t>(line * 0x40 + position); }
};

/// How the glass is wired to its controllers.
class Layout {
public:
    Layout() = default;
    /// Each row is cut into equal parts, which start at the given addresses. With two controllers the
    /// upper half of the rows is the first's. Throws InputError if the parts overlap or leave DDRAM.
    Layout(int columns, std::vector<std::vector<int>> row_addresses, int lines, int units);

    int columns() const { return columns_; }
    int rows() const { return static_cast<int>(row_addresses_.size()); }
    int units() const { return units_; }
    /// Whether the glass has 16 commons and needs N=1.
    bool two_lines() const { return two_lines_; }
    const std::vector<std::vector<int>>& row_addresses() const { return row_addresses_; }
    /// The number of segment groups in use on a line.
    int positions() const { return positions_; }

    const CellWiring& wiring(Cell cell) const { return wiring_[cell.row * columns_ + cell.column]; }
    /// The cell that shows an address when the display is not shifted.
    std::optional<Cell> cell_at(int unit, int address) const { return cells_[unit][address & 0x7F]; }

private:
    int columns_ = 0;
    int units_ = 1;
    int positions_ = 0;
    bool two_lines_ = true;
    std::vector<std::vector<int>> row_addresses_;
    std::vector<CellWiring> wiring_;
    std::array<std::array<std::optional<Cell>, 128>, 2> cells_{};
};

} // namespace lcdsim
