#pragma once

#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/text.hpp"
#include "support/text_input.hpp"

namespace lcdsim {

/// A VCD file, word by word. The parsers of the header and of the values build on it.
class VcdWords {
public:
    struct Position {
        std::uint64_t offset = 0; ///< In the decoded text.
        std::uint64_t line = 1;
    };

protected:
    /// Errors name `path`; the text is read from `source`.
    VcdWords(std::string path, const std::string& source)
        : input_(source, limits::capture_bytes), path_(std::move(path)) {}

    Position position() const { return {before_block_ + static_cast<std::uint64_t>(at_ - block_), line_}; }
    void skip_to(Position target) {
        while (skip_space() && before_block_ + static_cast<std::uint64_t>(end_ - block_) < target.offset)
            at_ = end_;
        at_ = block_ + std::min(target.offset - std::min(target.offset, before_block_),
                                static_cast<std::uint64_t>(end_ - block_));
        line_ = target.line;
    }

    template <typename... Arguments>
    [[noreturn]] void fail(fmt::format_string<Arguments...> message, Arguments&&... arguments) const {
        refuse("{}:{}: {}", path_, line_, fmt::format(message, std::forward<Arguments>(arguments)...));
    }

    /// Moves to the next word. False at the end of the file.
    bool skip_space() {
        for (;;) {
            for (; at_ != end_; ++at_) {
                if (!is_space(*at_))
                    return true;
                line_ += *at_ == '\n' ? 1 : 0;
            }
            const std::string_view block = input_.next_block();
            if (block.empty())
                return false;
            before_block_ += static_cast<std::uint64_t>(end_ - block_);
            at_ = block_ = block.data();
            end_ = at_ + block.size();
        }
    }

    /// Every block ends in a newline, so a word cannot run off its end.
    std::string_view rest_of_word() {
        const char* const start = at_;
        const char* stop = start;
        while (!is_space(*stop))
            ++stop;
        at_ = stop;
        return {start, stop};
    }
    std::string_view word() { return skip_space() ? rest_of_word() : std::string_view{}; }

    std::vector<std::string> words_to_end() {
        std::vector<std::string> words;
        for (std::string_view next = word(); next != "$end"; next = word()) {
            if (next.empty())
                fail("the file ends inside a $ section, with no $end");
            if (words.size() < 64)
                words.emplace_back(next);
        }
        return words;
    }

    TextInput input_;
    const char* at_ = nullptr;
    const char* end_ = nullptr;
    std::uint64_t line_ = 1;

private:
    std::string path_;
    const char* block_ = nullptr;
    std::uint64_t before_block_ = 0;
};

} // namespace lcdsim
