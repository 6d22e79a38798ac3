#include "panel/modules/layout.hpp"

#include "support/error.hpp"

namespace lcdsim {

Layout::Layout(int columns, std::vector<std::vector<int>> row_addresses, int lines, int units)
    : columns_(columns), units_(units), two_lines_(lines == 2), row_addresses_(std::move(row_addresses)) {
    if (rows() == 0 || rows() % units != 0)
        refuse("{} rows cannot be shared by {} controllers", rows(), units);
    for (int row = 0; row < rows(); ++row) {
        const std::vector<int>& starts = row_addresses_[row];
        const int parts = static_cast<int>(starts.size());
        if (parts == 0 || columns % parts != 0)
            refuse("row {}: {} columns do not divide into {} parts", row, columns, parts);
        for (int column = 0; column < columns; ++column) {
            const int start = starts[column / (columns / parts)];
            const int line = two_lines_ && start >= 0x40 ? 1 : 0;
            const CellWiring wiring{row * units / rows(), line,
                                    start - line * 0x40 + column % (columns / parts)};
            if (wiring.position >= (two_lines_ ? 40 : 80)) {
                refuse("row {} runs past the end of DDRAM, which is {}", row,
                       two_lines_ ? "00-27 and 40-67" : "00-4F");
            }
            std::optional<Cell>& cell = cells_[wiring.unit][wiring.address()];
            if (cell)
                refuse("rows {} and {} both show address 0x{:02X}", cell->row, row, wiring.address());
            cell = Cell{column, row};
            wiring_.push_back(wiring);
            positions_ = std::max(positions_, wiring.position + 1);
        }
    }
}

} // namespace lcdsim
