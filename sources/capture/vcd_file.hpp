#pragma once

#include "sources/capture/reader.hpp"
#include "sources/capture/vcd_words.hpp"

namespace lcdsim {

/// What a VCD's header declares.
struct VcdFile : CaptureFile {
    struct Bit {
        std::string id;
        std::size_t position; ///< From the right of the value.
    };

    std::unique_ptr<CaptureReader> stream(const std::vector<int>& chosen) const override;

    std::string source;            ///< Where the text is: `path`, or a conversion of it.
    std::vector<Bit> bits;         ///< By signal.
    std::int64_t femtoseconds = 0; ///< In a tick.
    VcdWords::Position values;
};

/// For a file whose `path` and `source` are set.
void read_vcd_header(VcdFile& file, const TimeBase& times);

/// "$comment lcdsim NAME VALUE $end" carries what the pins cannot.
std::optional<Assignment> saved_assignment(const std::vector<std::string>& comment);

} // namespace lcdsim
