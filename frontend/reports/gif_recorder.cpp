#include "frontend/reports/gif_recorder.hpp"

#include "support/limits.hpp"

namespace lcdsim {

GifRecorder::GifRecorder(const std::string& path, std::shared_ptr<const Module> module,
                         const PictureOptions& options)
    : file_(path, std::move(module), options) {}

void GifRecorder::time_passes(const Display& display, Time until) {
    for (; !cut_ && GifFile::frame_time * frames_ < until; ++frames_) {
        cut_ = frames_ == limits::gif_frames;
        if (!cut_)
            file_.add_frame(display.activations(GifFile::frame_time * frames_), display.lit_conditions());
    }
}

void GifRecorder::commit(const Display& display, Time end) {
    time_passes(display, end + 1_ns);
    file_.commit();
}

} // namespace lcdsim
