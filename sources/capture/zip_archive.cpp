#include "sources/capture/zip_archive.hpp"

#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/path.hpp"

#include <array>
#include <cstdio>
#include <minizip/unzip.h>
#include <utility>
#include <zlib.h>

namespace lcdsim {
namespace {

constexpr std::size_t most_entries = 100'000;

class WholeZip : public ZipArchive {
public:
    WholeZip(std::string path, unzFile archive) : path_(std::move(path)), archive_(archive, &unzClose) {
        for (int status = unzGoToFirstFile(archive); status != UNZ_END_OF_LIST_OF_FILE;
             status = unzGoToNextFile(archive)) {
            unz_file_info64 details{};
            std::array<char, 256> name{};
            if (status != UNZ_OK || unzGetCurrentFileInfo64(archive, &details, name.data(), name.size() - 1,
                                                            nullptr, 0, nullptr, 0) != UNZ_OK) {
                refuse("{}: damaged zip: its directory is unreadable", path_);
            }
            if (entries.size() == most_entries)
                refuse("{}: has more entries than the limit of {}", path_, most_entries);
            entries.push_back({name.data(), details.uncompressed_size});
            unzGetFilePos64(archive, &positions_.emplace_back());
        }
    }

    void open(std::size_t entry) override {
        open_ = entry;
        if (unzGoToFilePos64(archive_.get(), &positions_[entry]) != UNZ_OK ||
            unzOpenCurrentFile(archive_.get()) != UNZ_OK)
            fail();
        ended_ = false;
    }

    std::size_t read(char* into, std::size_t size) override {
        const int got = ended_ ? 0 : unzReadCurrentFile(archive_.get(), into, static_cast<unsigned>(size));
        // Closing an entry checks its CRC.
        if (got < 0 ||
            (got == 0 && !std::exchange(ended_, true) && unzCloseCurrentFile(archive_.get()) != UNZ_OK))
            fail();
        return static_cast<std::size_t>(got);
    }

private:
    [[noreturn]] void fail() const {
        refuse("{}: damaged zip: cannot unpack {}", path_, entries[open_].name);
    }

    std::string path_;
    std::unique_ptr<void, int (*)(unzFile)> archive_;
    std::vector<unz64_file_pos> positions_;
    std::size_t open_ = 0;
    bool ended_ = false;
};

/// minizip needs the directory at a zip's end. Without it, the headers before the entries still lead to them.
class TruncatedZip : public ZipArchive {
public:
    explicit TruncatedZip(const std::string& path)
        : file_(std::fopen(path_to_open(path).c_str(), "rbe"), &std::fclose) {
        cut_short = true;
        std::array<unsigned char, 30> header{};
        const auto field = [&](std::size_t at, std::size_t bytes) {
            long value = 0;
            while (bytes-- > 0)
                value = value << 8 | header[at + bytes];
            return value;
        };
        while (file_ && entries.size() < most_entries &&
               std::fread(header.data(), header.size(), 1, file_.get()) == 1 && field(0, 4) == 0x04034B50) {
            std::string name(field(26, 2), '\0');
            if (name.size() > 255 || std::fread(name.data(), 1, name.size(), file_.get()) != name.size())
                break;
            const long start = std::ftell(file_.get()) + field(28, 2);
            entries.push_back({name, static_cast<std::uint64_t>(field(22, 4))});
            places_.push_back({start, field(18, 4), field(8, 2) == Z_DEFLATED});
            if (std::fseek(file_.get(), start + field(18, 4), SEEK_SET) != 0)
                break;
        }
        if (entries.empty())
            refuse("{}: is not a readable zip file", path);
        if (inflateInit2(&stream_, -MAX_WBITS) != Z_OK)
            throw std::bad_alloc();
    }
    ~TruncatedZip() override { inflateEnd(&stream_); }
    TruncatedZip(const TruncatedZip&) = delete;
    TruncatedZip& operator=(const TruncatedZip&) = delete;

    void open(std::size_t entry) override {
        open_ = places_[entry];
        if (std::fseek(file_.get(), open_.start, SEEK_SET) != 0)
            open_.packed_left = 0;
        inflateReset(&stream_);
        stream_.avail_in = 0;
    }

    std::size_t read(char* into, std::size_t size) override {
        if (!open_.deflated)
            return read_packed(into, size);
        stream_.next_out = reinterpret_cast<Bytef*>(into);
        stream_.avail_out = static_cast<uInt>(size);
        for (int status = Z_OK; status == Z_OK && stream_.avail_out > 0;
             status = inflate(&stream_, Z_NO_FLUSH)) {
            if (stream_.avail_in > 0)
                continue;
            stream_.next_in = packed_.data();
            stream_.avail_in = static_cast<uInt>(read_packed(packed_.data(), packed_.size()));
        }
        return size - stream_.avail_out;
    }

private:
    struct Place {
        long start = 0;
        long packed_left = 0;
        bool deflated = false;
    };

    std::size_t read_packed(void* into, std::size_t size) {
        const std::size_t got =
            std::fread(into, 1, std::min(size, static_cast<std::size_t>(open_.packed_left)), file_.get());
        open_.packed_left -= static_cast<long>(got);
        return got;
    }

    std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
    std::vector<Place> places_;
    Place open_;
    z_stream stream_{};
    std::array<Bytef, 1 << 14> packed_{};
};

} // namespace

std::unique_ptr<ZipArchive> open_zip(const std::string& path) {
    if (unzFile archive = unzOpen64(path_to_open(path).c_str()))
        return std::make_unique<WholeZip>(path, archive);
    return std::make_unique<TruncatedZip>(path);
}

} // namespace lcdsim
