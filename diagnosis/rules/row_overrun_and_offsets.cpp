#include "diagnosis/check.hpp"
#include "diagnosis/transaction.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <utility>

namespace lcdsim {
namespace {

struct ForeignStart {
    int address;
    int row;
    int column;
    std::string_view size;
};

constexpr std::array<ForeignStart, 8> foreign_starts{{
    {0x10, 2, 0, "16x4"},
    {0x50, 3, 0, "16x4"},
    {0x14, 2, 0, "20x4"},
    {0x54, 3, 0, "20x4"},
    {0x20, 1, 0, "20x4 with a KS0073"},
    {0x60, 3, 0, "20x4 with a KS0073"},
    {0x08, 0, 8, "linear 16x1"},
    {0x40, 0, 8, "16x1 wired as 8+8"},
}};

const ForeignStart* find_foreign_start(const Layout& layout, int address) {
    for (const std::vector<int>& starts : layout.row_addresses()) {
        if (std::find(starts.begin(), starts.end(), address) != starts.end())
            return nullptr;
    }
    for (const ForeignStart& start : foreign_starts) {
        if (start.address == address && (start.column == 0 || layout.rows() == 1))
            return &start;
    }
    return nullptr;
}

Wording word_offsets(const Layout& layout, int unit, const ForeignStart& start) {
    const std::optional<Cell> lands = layout.cell_at(unit, start.address);
    const bool exists = start.row < layout.rows() && start.column < layout.columns();
    const std::string meant = start.column == 0 ? fmt::format("row {}", start.row) : "the right half";
    return {fmt::format("address 0x{:02X} is where {} starts on a {}; on this {}x{} it is {}", start.address,
                        meant, start.size, layout.columns(), layout.rows(),
                        lands ? fmt::format("column {} of row {}, and the text runs off the row",
                                            lands->column, lands->row)
                              : "off the glass"),
            exists ? fmt::format("start {} at 0x{:02X}: give the driver this module's size", meant,
                                 layout.wiring({start.column, start.row}).address())
                   : fmt::format(
                         "this module has no {}; if the firmware is right, choose its module with --module",
                         meant)};
}

bool follows_in_reading_order(const Layout& layout, Cell before, Cell cell) {
    return std::abs((cell.row - before.row) * layout.columns() + cell.column - before.column) == 1;
}

/// Misplaced text is row-offsets if its run began at another size's row, and otherwise row-overrun.
/// A "run" is the text written between two moves of the address counter.
class RowLayout : public Check {
public:
    RowLayout() : Check(topic::transfer) {}

    void on_transfer(const StrobeContext& context) override {
        if (context.strobe.op == Op::WriteData && cells_cleared_ > 0) {
            --cells_cleared_;
        } else {
            examine(context);
        }
    }

private:
    enum Kind : std::uint8_t { OffGlass, OtherRow };

    void examine(const StrobeContext& context);
    void on_text(const StrobeContext& context);
    void report(const StrobeContext& context, std::optional<Cell> cell);
    void begin_run(const StrobeContext& context);
    static void settle(const StrobeContext& context, Kind kind, bool stands);

    std::uint8_t run_start_ = 0;
    int cells_cleared_ = 0;         ///< Further writes that will stay on this row, and need no look.
    std::optional<Cell> last_cell_; ///< Counting those.
    std::optional<int> left_row_;
    bool reported_ = false;
    bool off_glass_open_ = false;
    bool uses_hidden_ram_ = false; ///< It scrolls or reads back, so text beyond the glass is deliberate.
};

void RowLayout::examine(const StrobeContext& context) {
    if (last_cell_)
        last_cell_->column -= std::exchange(cells_cleared_, 0);
    const Strobe& strobe = context.strobe;
    if (strobe.op == Op::WriteData) {
        if (!strobe.in_cgram)
            on_text(context);
    } else if ((strobe.op == Op::Shift && (strobe.byte & 0x08) != 0) ||
               (strobe.op == Op::ReadData && !strobe.in_cgram)) {
        if (!uses_hidden_ram_)
            settle(context, OffGlass, false);
        if (!uses_hidden_ram_ && strobe.op == Op::ReadData)
            settle(context, OtherRow, false);
        uses_hidden_ram_ = true;
    } else if (strobe.op == Op::SetDdram || strobe.op == Op::Clear || strobe.op == Op::Home ||
               strobe.op == Op::Shift) {
        if (strobe.op == Op::Clear && std::exchange(off_glass_open_, false))
            settle(context, OffGlass, true);
        begin_run(context);
    }
}

void RowLayout::begin_run(const StrobeContext& context) {
    if (reported_)
        settle(context, OtherRow, true);
    run_start_ = context.registers().ac;
    last_cell_.reset();
    left_row_.reset();
    reported_ = false;
}

void RowLayout::settle(const StrobeContext& context, Kind kind, bool stands) {
    for (const Rule* rule : {&rule::row_overrun, &rule::row_offsets}) {
        stands ? context.findings.confirm(*rule, context.variant(kind))
               : context.findings.retract(*rule, context.variant(kind));
    }
}

void RowLayout::on_text(const StrobeContext& context) {
    const Registers& registers = context.registers();
    const Layout& layout = context.layout();
    if (registers.shift != 0 || registers.entry_shift) {
        if (!uses_hidden_ram_)
            settle(context, OffGlass, false);
        uses_hidden_ram_ = true;
        return;
    }
    if (registers.two_lines != layout.two_lines())
        return;
    const std::optional<Cell> cell = layout.cell_at(context.unit, context.strobe.address);
    if (last_cell_ && !left_row_ && (!cell || !follows_in_reading_order(layout, *last_cell_, *cell)))
        left_row_ = last_cell_->row;
    last_cell_ = cell;
    const bool misplaced = cell ? left_row_.has_value() : !uses_hidden_ram_;
    if (misplaced && !reported_ && context.strobe.byte != ' ')
        report(context, cell);

    if (last_cell_ && !left_row_ && registers.increment) {
        const int part = layout.columns() / static_cast<int>(layout.row_addresses()[last_cell_->row].size());
        cells_cleared_ = std::max(0, part - 2 - last_cell_->column % part);
        last_cell_->column += cells_cleared_;
    }

    // Filling a whole line of DDRAM in one go is how some drivers refresh the screen.
    if ((registers.ac & 0x3F) == 0 && (run_start_ & 0x3F) == 0 && registers.two_lines) {
        if (std::exchange(reported_, false))
            settle(context, OtherRow, false);
        begin_run(context);
    }
}

void RowLayout::report(const StrobeContext& context, std::optional<Cell> cell) {
    reported_ = true;
    off_glass_open_ |= !cell;
    const Layout& layout = context.layout();
    const int variant = context.variant(cell ? OtherRow : OffGlass);
    if (const ForeignStart* start = find_foreign_start(layout, run_start_)) {
        context.findings.raise(rule::row_offsets, variant, context.site,
                               [&] { return word_offsets(layout, context.unit, *start); });
        return;
    }
    context.findings.raise(rule::row_overrun, variant, context.site, [&] {
        const std::string character = describe_code(context.rom(), context.strobe.byte);
        const std::vector<int>& parts = layout.row_addresses()[left_row_.value_or(0)];
        const int part_length = layout.columns() / static_cast<int>(parts.size());
        if (cell) {
            return Wording{fmt::format("text ran past the end of row {} and went on in row {}, from {}",
                                       left_row_.value_or(0), cell->row, character),
                           "set the address at the start of each row"};
        }
        const std::string lost =
            fmt::format("{} went to address 0x{:02X}, which is off the glass and never scrolled into view",
                        character, context.strobe.address);
        if (parts.size() > 1 && context.strobe.address >= parts[0] + part_length &&
            context.strobe.address < parts[1]) {
            return Wording{fmt::format("this row is wired as {0}+{0}: {1}", part_length, lost),
                           fmt::format("send Set DDRAM 0x{:02X} (the byte 0x{:02X}) before column {}",
                                       parts[1], 0x80 | parts[1], part_length)};
        }
        return Wording{left_row_ ? fmt::format("text ran past the end of row {}: {}", *left_row_, lost)
                                 : lost,
                       fmt::format("keep to {} columns, and set the address at the start of each row",
                                   layout.columns())};
    });
}

} // namespace

const Rule rule::row_overrun{
    .name = "row-overrun",
    .level = Level::Warning,
    .traits = trait::follows_garbage | trait::rests_on_module,
    .symptom = "Right half blank, text cut off, or text continuing two rows down",
    .cause = "Text was written past the end of a row and never scrolled into view. The controller knows "
             "nothing of the glass.",
    .limit = "A line of DDRAM is 40 characters, whatever the module shows.",
    .cure = "Set the address at the start of each row, and at column 8 of an 8+8 module.",
    .make_check = make<RowLayout>,
};

const Rule rule::row_offsets{
    .name = "row-offsets",
    .level = Level::Warning,
    .traits = trait::follows_garbage | trait::rests_on_module,
    .symptom = "Third and fourth rows shifted by four columns",
    .cause = "The row addresses are those of another size of module.",
    .limit = "Rows start at 00, 40, 10, 50 on a 16x4 and at 00, 40, 14, 54 on a 20x4.",
    .cure = "Give the driver the module's real size.",
};

} // namespace lcdsim
