#pragma once

#include "panel/pictures/palette.hpp"
#include "panel/renderer/renderer.hpp"
#include "support/output_file.hpp"

struct GifFileType;

namespace lcdsim {

/// Writes a looping animation of a display, a frame at a time. Frames that change nothing lengthen the one
/// before.
class GifFile {
public:
    static constexpr Time frame_time = 40_ms;

    GifFile(const std::string& path, std::shared_ptr<const Module> module, const PictureOptions& options);
    ~GifFile();
    GifFile(const GifFile&) = delete;
    GifFile& operator=(const GifFile&) = delete;

    void add_frame(const Activations& activations, const Conditions& conditions);
    void commit();

private:
    void choose_palette(const Activations& activations, const Conditions& conditions);
    void flush_frame();
    void check(int status);

    std::string path_;
    OutputFile file_;
    Renderer renderer_;
    std::string encoded_;
    GifFileType* gif_ = nullptr;
    std::optional<Palette> palette_;
    PixelBox held_box_; ///< The frame whose duration is not yet known.
    std::vector<std::uint8_t> held_;
    int held_frames_ = 0;
};

} // namespace lcdsim
