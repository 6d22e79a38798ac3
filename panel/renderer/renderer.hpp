#pragma once

#include "panel/optics/display.hpp"
#include "panel/renderer/framing.hpp"
#include "panel/renderer/lighting.hpp"

namespace lcdsim {

/// Draws one module at one scale, again and again. The board is painted once, the light when it changes,
/// and the dots when they do.
class Renderer {
public:
    Renderer(std::shared_ptr<const Module> module, const PictureOptions& options);

    /// Returns the pixels that may have changed: none for a settled frame.
    PixelBox draw(const Activations& activations, const Conditions& conditions);
    const Image& image() const { return image_; }
    const Canvas& canvas() const { return canvas_; }

private:
    /// How much of each pixel along one axis each dot covers.
    struct Coverage {
        struct Share {
            int dot;
            float weight;

            friend bool operator==(Share, Share) = default;
        };
        std::vector<std::vector<Share>> by_pixel;
    };
    /// The same, arranged for the pass along a row: layer by layer, one dot and weight for every pixel.
    using RowCoverage = std::vector<std::vector<Coverage::Share>>;

    Coverage cover(bool vertical, double offset, double blur) const;
    RowCoverage cover_row(double offset, double blur) const;
    void measure_fields();
    void relight(const Lighting& lighting);
    void paint_surround();
    void spread_rows(const RowCoverage& coverage, std::vector<float>& rows) const;
    void sum_rows(const std::vector<Coverage::Share>& shares, const std::vector<float>& rows,
                  std::vector<float>& sum) const;
    void paint_dots();

    std::shared_ptr<const Module> module_;
    Canvas canvas_;
    PixelBox window_; ///< The viewing area.
    PixelBox dots_;   ///< The part of it that dots and their shadows can reach.
    Image board_;
    Image image_;
    std::vector<std::array<std::uint16_t, 2>> fields_; ///< Ambient and backlight, over `window_`.
    std::vector<std::uint8_t> brightness_;             ///< Their mix, as a row of `palette_`.
    std::vector<Pixel> palette_;                       ///< By brightness, then by activation.
    std::optional<Conditions> conditions_;
    std::optional<Optics> optics_;
    Lighting lighting_;
    std::vector<float> shown_;
    RowCoverage dots_across_;
    RowCoverage shadows_across_;
    Coverage dots_down_;
    Coverage shadows_down_;
    std::vector<float> dot_rows_;
    std::vector<float> shadow_rows_;
};

/// One picture of a display.
Image render(const Display& display, const Activations& activations, const PictureOptions& options);

} // namespace lcdsim
