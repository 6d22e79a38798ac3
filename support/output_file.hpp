#pragma once

#include <cstdio>
#include <memory>
#include <string>

namespace lcdsim {

/// A file that is replaced whole or not at all. Until `commit` the bytes sit in a file with no name, so
/// an error, Ctrl-C or a kill leaves nothing behind. Failures throw InputError with the path.
class OutputFile {
public:
    explicit OutputFile(std::string path);

    void write(std::string_view bytes);
    void commit();

private:
    using File = std::unique_ptr<std::FILE, int (*)(std::FILE*)>;

    File create_temporary(std::string& name) const;
    bool copy_to(std::FILE* destination);
    [[noreturn]] void fail() const;

    std::string path_;
    std::string target_; ///< With links followed; empty for a device or a pipe, which is written in place.
    File spool_;
};

void write_file(const std::string& path, std::string_view bytes);

} // namespace lcdsim
