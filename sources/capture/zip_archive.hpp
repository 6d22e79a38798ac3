#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

namespace lcdsim {

/// A zip file whose entries are read as streams. Errors throw InputError.
class ZipArchive {
public:
    struct Entry {
        std::string name;
        std::uint64_t size; ///< Unpacked, as declared.
    };

    virtual ~ZipArchive() = default;
    virtual void open(std::size_t entry) = 0;
    /// From the open entry; 0 at its end.
    virtual std::size_t read(char* into, std::size_t size) = 0;

    std::vector<Entry> entries;
    bool cut_short = false;
};

std::unique_ptr<ZipArchive> open_zip(const std::string& path);

} // namespace lcdsim
