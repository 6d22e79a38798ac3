#include "panel/pictures/gif_file.hpp"

#include "support/error.hpp"

#include <algorithm>
#include <gif_lib.h>
#include <utility>

namespace lcdsim {
namespace {

Pixel over_white(Pixel pixel) {
    return pixel.a == 255 ? pixel
                          : to_pixel(mix({1, 1, 1}, to_linear(pixel), static_cast<float>(pixel.a) / 255));
}

int append_bytes(GifFileType* gif, const GifByteType* bytes, int count) {
    static_cast<std::string*>(gif->UserData)->append(bytes, bytes + count);
    return count;
}

} // namespace

GifFile::GifFile(const std::string& path, std::shared_ptr<const Module> module, const PictureOptions& options)
    : path_(path), file_(path), renderer_(std::move(module), options) {
    const Canvas& canvas = renderer_.canvas();
    if (canvas.width > 65535 || canvas.height > 65535)
        refuse("{}: a GIF is at most 65535 pixels wide; lower --px-per-mm", path);
    gif_ = EGifOpen(&encoded_, append_bytes, nullptr);
    if (gif_ == nullptr)
        throw std::bad_alloc();
    EGifSetGifVersion(gif_, true);
    check(EGifPutScreenDesc(gif_, canvas.width, canvas.height, 8, 0, nullptr));
    constexpr std::array<GifByteType, 3> loop_for_ever{1, 0, 0};
    check(EGifPutExtensionLeader(gif_, APPLICATION_EXT_FUNC_CODE));
    check(EGifPutExtensionBlock(gif_, 11, "NETSCAPE2.0"));
    check(EGifPutExtensionBlock(gif_, loop_for_ever.size(), loop_for_ever.data()));
    check(EGifPutExtensionTrailer(gif_));
}

GifFile::~GifFile() {
    if (gif_ != nullptr)
        EGifCloseFile(gif_, nullptr);
}

void GifFile::check(int status) {
    if (status != GIF_OK)
        refuse("{}: cannot encode the animation", path_);
    file_.write(encoded_);
    encoded_.clear();
}

/// From a frame with dots at every level, so that the palette serves until the light changes.
void GifFile::choose_palette(const Activations& activations, const Conditions& conditions) {
    Activations every_level(activations.size());
    for (std::size_t dot = 0; dot < every_level.size(); ++dot)
        every_level[dot] = static_cast<float>(dot % 61) / 60;
    renderer_.draw(every_level, conditions);
    const std::vector<Pixel>& pixels = renderer_.image().pixels;
    std::vector<Pixel> samples;
    for (std::size_t at = 0; at < pixels.size(); at += pixels.size() / 100'000 + 1)
        samples.push_back(over_white(pixels[at]));
    palette_.emplace(std::move(samples));
    renderer_.draw(activations, conditions);
}

void GifFile::add_frame(const Activations& activations, const Conditions& conditions) {
    const PixelBox changed = renderer_.draw(activations, conditions);
    if (!changed.empty()) {
        flush_frame();
        if (changed.width() == renderer_.canvas().width)
            choose_palette(activations, conditions);
        held_box_ = changed;
        for (int y = changed.top; y < changed.bottom; ++y) {
            for (int x = changed.left; x < changed.right; ++x)
                held_.push_back(palette_->nearest(over_white(renderer_.image().at(x, y))));
        }
    }
    ++held_frames_;
}

void GifFile::flush_frame() {
    if (held_frames_ == 0)
        return;
    const GraphicsControlBlock control{DISPOSE_DO_NOT, false,
                                       held_frames_ * static_cast<int>(frame_time.ns / (10_ms).ns),
                                       NO_TRANSPARENT_COLOR};
    std::array<GifByteType, 4> extension{};
    EGifGCBToExtension(&control, extension.data());
    check(EGifPutExtension(gif_, GRAPHICS_EXT_FUNC_CODE, extension.size(), extension.data()));

    std::array<GifColorType, 256> colours{};
    std::transform(palette_->colours().begin(), palette_->colours().end(), colours.begin(), [](Pixel pixel) {
        return GifColorType{pixel.r, pixel.g, pixel.b};
    });
    const ColorMapObject map{256, 8, false, colours.data()};
    check(EGifPutImageDesc(gif_, held_box_.left, held_box_.top, held_box_.width(), held_box_.height(), false,
                           &map));
    check(EGifPutLine(gif_, held_.data(), static_cast<int>(held_.size())));
    held_.clear();
    held_frames_ = 0;
}

void GifFile::commit() {
    flush_frame();
    check(EGifCloseFile(std::exchange(gif_, nullptr), nullptr));
    file_.commit();
}

} // namespace lcdsim
