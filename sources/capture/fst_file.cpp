#include "sources/capture/vcd_file.hpp"
#include "support/tool.hpp"

#include <cstring>

namespace lcdsim {
namespace {

/// GTKWave's converter turns it into VCD, in a file with no name that goes when this does.
struct FstFile : VcdFile {
    std::unique_ptr<std::FILE, int (*)(std::FILE*)> converted{std::tmpfile(), &std::fclose};
};

} // namespace

std::unique_ptr<CaptureFile> open_fst(const std::string& path, const TimeBase& times) {
    if (!is_installed("fst2vcd"))
        refuse("{}: is an FST file, which lcdsim reads through fst2vcd; install gtkwave, or dump VCD", path);
    auto file = std::make_unique<FstFile>();
    const auto cannot_store = [&] {
        refuse("{}: cannot store its conversion to VCD: {}", path, std::strerror(errno));
    };
    if (!file->converted)
        cannot_store();
    std::uint64_t size = 0;
    const int status =
        run_tool({"fst2vcd", "-f", absolute_path(path_to_open(path))}, false, [&](std::string_view text) {
            if ((size += text.size()) > limits::unpacked_bytes)
                refuse("{}: unpacks to more than the limit of {} GiB", path, limits::unpacked_bytes >> 30);
            if (std::fwrite(text.data(), 1, text.size(), file->converted.get()) != text.size())
                cannot_store();
        });
    if (status != 0 || size == 0)
        refuse("{}: is a damaged FST file: fst2vcd cannot read it", path);
    if (std::fflush(file->converted.get()) != 0)
        cannot_store();
    file->path = path;
    file->source = fmt::format("/proc/self/fd/{}", fileno(file->converted.get()));
    read_vcd_header(*file, times);
    file->simulated = true;
    return file;
}

} // namespace lcdsim
