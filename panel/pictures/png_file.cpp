#include "panel/pictures/png_file.hpp"

#include "support/error.hpp"
#include "support/limits.hpp"
#include "support/output_file.hpp"
#include "support/text_input.hpp"

#include <png.h>

namespace lcdsim {

void write_png(const std::string& path, const Image& image) {
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    png.width = image.width;
    png.height = image.height;
    png.format = PNG_FORMAT_RGBA;
    png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
    // Left uninitialised, so that the pages which compression saves are never touched.
    const std::unique_ptr<char, void (*)(void*)> bytes(static_cast<char*>(std::malloc(size)), &std::free);
    if (!bytes)
        throw std::bad_alloc();
    if (png_image_write_to_memory(&png, bytes.get(), &size, 0, image.pixels.data(), 0, nullptr) == 0) {
        refuse("{}: cannot encode the picture: {}", path, png.message);
    }
    write_file(path, {bytes.get(), size});
}

Image read_png(const std::string& path) {
    const std::string bytes = read_bytes(path, 4 * limits::picture_pixels);
    png_image png{};
    png.version = PNG_IMAGE_VERSION;
    const std::unique_ptr<png_image, void (*)(png_image*)> release(&png, &png_image_free);
    if (png_image_begin_read_from_memory(&png, bytes.data(), bytes.size()) == 0)
        refuse("{}: not a readable PNG: {}", path, png.message);
    if (static_cast<std::uint64_t>(png.width) * png.height > limits::picture_pixels) {
        refuse("{}: {} x {} pixels is over the limit of {} million", path, png.width, png.height,
               limits::picture_pixels / 1'000'000);
    }
    png.format = PNG_FORMAT_RGBA;
    Image image(static_cast<int>(png.width), static_cast<int>(png.height));
    if (png_image_finish_read(&png, nullptr, image.pixels.data(), 0, nullptr) == 0)
        refuse("{}: not a readable PNG: {}", path, png.message);
    return image;
}

} // namespace lcdsim
