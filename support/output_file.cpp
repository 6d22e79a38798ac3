#include "support/output_file.hpp"

#include "support/error.hpp"
#include "support/text_input.hpp"

#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <sys/stat.h>
#include <unistd.h>

namespace lcdsim {
namespace {

/// Holds signals back for as long as a temporary file has a name.
class SignalPause {
public:
    SignalPause() {
        sigset_t all{};
        sigfillset(&all);
        pthread_sigmask(SIG_BLOCK, &all, &before_);
    }
    ~SignalPause() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
    SignalPause(const SignalPause&) = delete;
    SignalPause& operator=(const SignalPause&) = delete;

private:
    sigset_t before_{};
};

} // namespace

OutputFile::OutputFile(std::string path)
    : path_(std::move(path)), target_(path_), spool_(nullptr, &std::fclose) {
    struct stat status {};
    if (stat(path_.c_str(), &status) == 0) {
        if (S_ISDIR(status.st_mode))
            refuse("{}: is a folder, not a file", path_);
        if (access(path_.c_str(), W_OK) != 0)
            fail();
        const std::unique_ptr<char, void (*)(void*)> resolved(realpath(path_.c_str(), nullptr), &std::free);
        target_ = S_ISREG(status.st_mode) && resolved ? resolved.get() : "";
    }
    if (target_.empty()) {
        spool_.reset(std::tmpfile());
        if (!spool_)
            fail();
        return;
    }
    const SignalPause pause;
    std::string name;
    spool_ = create_temporary(name);
    unlink(name.c_str());
}

OutputFile::File OutputFile::create_temporary(std::string& name) const {
    for (int attempt = 0; attempt < 1000; ++attempt) {
        name = path_beside(target_, fmt::format(".lcdsim-{}-{}.tmp", getpid(), attempt));
        if (File file(std::fopen(name.c_str(), "w+bxe"), &std::fclose); file)
            return file;
        if (errno != EEXIST)
            break;
    }
    fail();
}

void OutputFile::write(std::string_view bytes) {
    if (std::fwrite(bytes.data(), 1, bytes.size(), spool_.get()) != bytes.size())
        fail();
}

bool OutputFile::copy_to(std::FILE* destination) {
    std::array<char, 1 << 16> buffer{};
    while (const std::size_t size = std::fread(buffer.data(), 1, buffer.size(), spool_.get())) {
        if (std::fwrite(buffer.data(), 1, size, destination) != size)
            return false;
    }
    return std::ferror(spool_.get()) == 0 && std::fflush(destination) == 0;
}

void OutputFile::commit() {
    if (std::fflush(spool_.get()) != 0 || std::fseek(spool_.get(), 0, SEEK_SET) != 0)
        fail();
    if (target_.empty()) {
        const File device(std::fopen(path_.c_str(), "wbe"), &std::fclose);
        if (!device || !copy_to(device.get()))
            fail();
        return;
    }
    const SignalPause pause;
    std::string name;
    const File file = create_temporary(name);
    if (struct stat old{}; stat(target_.c_str(), &old) == 0)
        fchmod(fileno(file.get()), old.st_mode & 0777);
    if (!copy_to(file.get()) || fsync(fileno(file.get())) != 0 ||
        std::rename(name.c_str(), target_.c_str()) != 0) {
        const int cause = errno;
        unlink(name.c_str());
        errno = cause;
        fail();
    }
}

void OutputFile::fail() const {
    refuse("{}: cannot write: {}", path_, std::strerror(errno));
}

void write_file(const std::string& path, std::string_view bytes) {
    OutputFile file(path);
    file.write(bytes);
    file.commit();
}

} // namespace lcdsim
