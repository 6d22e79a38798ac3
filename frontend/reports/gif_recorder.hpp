#pragma once

#include "diagnosis/bench.hpp"
#include "panel/pictures/gif_file.hpp"

namespace lcdsim {

/// Films a run in real time. The bench needs its glass.
class GifRecorder : public Observer {
public:
    GifRecorder(const std::string& path, std::shared_ptr<const Module> module, const PictureOptions& options);

    void time_passes(const Display& display, Time until) override;
    /// Films on to `end`, which may be past the run's, and writes the file.
    void commit(const Display& display, Time end);
    /// The run went on past the limit on frames.
    bool was_cut() const { return cut_; }

private:
    GifFile file_;
    std::int64_t frames_ = 0;
    bool cut_ = false;
};

/// Long enough after a run for the last change to show, and for a blink.
inline constexpr Time gif_afterglow = 1500_ms;

} // namespace lcdsim
