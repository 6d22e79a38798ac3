#include "sources/capture/reader.hpp"
#include "sources/capture/zip_archive.hpp"
#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/quantity.hpp"
#include "support/text.hpp"

#include <algorithm>
#include <cstring>
#include <map>

namespace lcdsim {
namespace {

/// A zip of a "metadata" file and chunks of raw samples, each `unitsize` bytes with a bit for each probe.
struct SigrokFile : CaptureFile {
    SigrokFile(const std::string& file, const TimeBase& times) {
        path = file;
        const std::unique_ptr<ZipArchive> zip = open_zip(path);
        const std::map<std::string, std::string> keys = read_metadata(*zip);
        const auto value = [&](const std::string& key) { return keys.contains(key) ? keys.at(key) : ""; };
        rate = read_sample_rate(value("samplerate")).value_or(0);
        const bool has_no_rate = value("samplerate").empty() || value("samplerate").starts_with("0 ");
        if (has_no_rate)
            rate = assume_rate(times);
        if (rate == 0)
            refuse("{}: metadata: samplerate {} is not a rate", path, in_quotes(value("samplerate")));
        resolution = period_of(rate);
        const double size = read_number(value("unitsize")).value_or(0);
        if (size < 1 || size > 8)
            refuse("{}: metadata: unitsize {} is not 1 to 8; has the session any logic channels?", path,
                   in_quotes(value("unitsize")));
        unit = static_cast<std::size_t>(size);
        for (std::size_t probe = 0; probe < 8 * unit; ++probe) {
            const std::string name = value(fmt::format("probe{}", probe + 1));
            if (name.empty())
                continue;
            signals.push_back(name);
            probes.push_back(probe);
        }
        find_chunks(*zip, value("capturefile"));
    }

    std::unique_ptr<CaptureReader> stream(const std::vector<int>& chosen) const override;

    std::map<std::string, std::string> read_metadata(ZipArchive& zip) const {
        const auto& entries = zip.entries;
        const auto found = std::find_if(entries.begin(), entries.end(),
                                        [](const auto& entry) { return entry.name == "metadata"; });
        if (found == entries.end())
            refuse("{}: is a zip file but no sigrok session: it has no metadata; export the capture as VCD "
                   "or CSV",
                   path);
        zip.open(found - entries.begin());
        std::vector<char> buffer(1 << 16);
        const std::string_view text(buffer.data(), zip.read(buffer.data(), buffer.size()));
        std::map<std::string, std::string> keys;
        for (const std::string_view line : split(text, '\n')) {
            const std::size_t equals = line.find('=');
            if (equals != std::string_view::npos)
                keys.try_emplace(std::string(trim(line.substr(0, equals))), trim(line.substr(equals + 1)));
        }
        return keys;
    }

    void find_chunks(const ZipArchive& zip, const std::string& stem) {
        std::map<double, std::size_t> numbered;
        for (std::size_t index = 0; index < zip.entries.size(); ++index) {
            const ZipArchive::Entry& entry = zip.entries[index];
            const bool is_chunk = entry.name.starts_with(stem + "-");
            const double number = is_chunk ? read_number(entry.name.substr(stem.size() + 1)).value_or(-1) : 0;
            if (is_chunk ? number < 0 : entry.name != stem)
                continue;
            numbered[number] = index;
            declared_bytes += std::min(entry.size, limits::unpacked_bytes + 1);
        }
        if (declared_bytes > limits::unpacked_bytes)
            refuse("{}: unpacks to more than the limit of {} GiB", path, limits::unpacked_bytes >> 30);
        if (numbered.empty())
            refuse("{}: the session holds no logic samples", path);
        for (const auto& entry : numbered)
            chunks.push_back(entry.second);
    }

    std::vector<std::size_t> probes; ///< By signal.
    std::vector<std::size_t> chunks;
    std::size_t unit = 1;
    double rate = 0;
    std::uint64_t declared_bytes = 0;
};

class SigrokReader : public CaptureReader {
public:
    SigrokReader(const SigrokFile& file, const std::vector<int>& chosen)
        : file_(file), zip_(open_zip(file.path)), unit_(file.unit) {
        for (const int signal : chosen) {
            chosen_.push_back(file.probes[signal]);
            watched_ |= std::uint64_t{1} << file.probes[signal];
        }
        if (zip_->cut_short)
            note_cut_short("the end of the zip file is missing");
        open_chunk();
    }

    bool read(std::vector<Sample>& into) override {
        into.clear();
        const std::size_t size = fill();
        const std::size_t count = size / unit_;
        for (std::size_t at = 0; at < count; at = next_difference(at + 1, count)) {
            std::uint64_t raw = 0;
            for (std::size_t byte = unit_; byte-- > 0;)
                raw = raw << 8 | static_cast<unsigned char>(buffer_[at * unit_ + byte]);
            if (samples_ + at > 0 && ((raw ^ last_raw_) & watched_) == 0)
                continue;
            last_raw_ = raw;
            std::uint64_t level = 0;
            for (std::size_t channel = 0; channel < chosen_.size(); ++channel)
                level |= (raw >> chosen_[channel] & 1) << channel;
            emit(into, time_of(samples_ + at), level, ~std::uint64_t{0});
        }
        samples_ += count;
        end = time_of(samples_);
        return count > 0;
    }

    double progress() const override {
        return std::min(1.0, static_cast<double>(samples_ * unit_) /
                                 static_cast<double>(file_.declared_bytes + 1));
    }

private:
    Time time_of(std::uint64_t index) const {
        return at_place(file_.path, [&] { return sample_time(index, file_.rate); });
    }

    void open_chunk() {
        if (file_.chunks[chunk_] >= zip_->entries.size())
            refuse("{}: has changed since it was opened", file_.path);
        zip_->open(file_.chunks[chunk_]);
    }

    /// Whole units, across chunks.
    std::size_t fill() {
        const std::size_t wanted = buffer_.size() / unit_ * unit_;
        std::size_t size = 0;
        while (size < wanted && chunk_ < file_.chunks.size()) {
            const std::size_t got = zip_->read(buffer_.data() + size, wanted - size);
            size += got;
            if (got == 0 && ++chunk_ < file_.chunks.size())
                open_chunk();
        }
        if (samples_ * unit_ + size > file_.declared_bytes)
            refuse("{}: damaged zip: it unpacks to more than it declares", file_.path);
        return size;
    }

    /// The first unit from `from` on that may differ from the one before it. Most of a capture is idle.
    std::size_t next_difference(std::size_t from, std::size_t count) const {
        constexpr std::size_t stride = 64;
        while (from + stride <= count &&
               std::memcmp(&buffer_[from * unit_], &buffer_[(from - 1) * unit_], stride * unit_) == 0)
            from += stride;
        const auto first = buffer_.begin() + static_cast<std::ptrdiff_t>(from * unit_);
        const auto last = buffer_.begin() + static_cast<std::ptrdiff_t>(count * unit_);
        return static_cast<std::size_t>(
                   std::mismatch(first, last, first - static_cast<std::ptrdiff_t>(unit_)).first -
                   buffer_.begin()) /
               unit_;
    }

    const SigrokFile& file_;
    std::unique_ptr<ZipArchive> zip_;
    std::vector<char> buffer_ = std::vector<char>(1 << 16);

    std::vector<std::size_t> chosen_;

    std::size_t chunk_ = 0;
    std::size_t unit_ = 1;

    std::uint64_t samples_ = 0;
    std::uint64_t watched_ = 0;
    std::uint64_t last_raw_ = 0;
};

std::unique_ptr<CaptureReader> SigrokFile::stream(const std::vector<int>& chosen) const {
    return std::make_unique<SigrokReader>(*this, chosen);
}

} // namespace

std::unique_ptr<CaptureFile> open_sigrok(const std::string& path, const TimeBase& times) {
    return std::make_unique<SigrokFile>(path, times);
}

} // namespace lcdsim
