// A pixel of the glass depends on two numbers: how much light falls there, and how much of the pixel
// is under active dots or their shadows. The second separates into rows and columns, so it is exact
// by area and cheap; a table turns the pair into sRGB.
#include "panel/renderer/renderer.hpp"

#include "panel/renderer/artwork.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

constexpr int activation_levels = 256;
constexpr int brightness_levels = 256;
constexpr float brightest = 2;
constexpr float field_scale = 65535 / brightest;
constexpr double shadow_reach = 0.95;
constexpr double shadow_blur = 0.16;

/// The integral, up to x, of a step that is spread over `blur`.
double integrated_step(double x, double blur) {
    if (x <= -blur / 2)
        return 0;
    return x >= blur / 2 ? x : (x + blur / 2) * (x + blur / 2) / (2 * blur);
}

PixelBox intersection(PixelBox a, PixelBox b) {
    const PixelBox both{std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right),
                        std::min(a.bottom, b.bottom)};
    return both.empty() ? PixelBox{} : both;
}

} // namespace

Renderer::Renderer(std::shared_ptr<const Module> module, const PictureOptions& options)
    : module_(std::move(module)), canvas_(canvas_for(*module_, options)),
      window_(canvas_.touching(module_->viewing_area())),
      dots_(intersection(canvas_.touching(module_->active_area().grown(shadow_reach)), window_)),
      image_(canvas_.width, canvas_.height) {
    const Shapes desk = options.framing == Framing::Desk
                            ? desk_artwork(*module_, framed_area(*module_, options.framing))
                            : Shapes{};
    board_ = rasterise(canvas_, desk, module_artwork(*module_),
                       canvas_.within(module_->viewing_area().grown(-window_corner_radius)));
    measure_fields();
    dots_across_ = cover_row(0, 0);
    dots_down_ = cover(true, 0, 0);
}

Renderer::Coverage Renderer::cover(bool vertical, double offset, double blur) const {
    const auto along = [vertical](Vec v) { return vertical ? v.y : v.x; };
    const int first = vertical ? dots_.top : dots_.left;
    const int count = vertical ? dots_.height() : dots_.width();
    const int dots = vertical ? module_->layout.rows() * dots_down : module_->layout.columns() * dots_across;
    const double soft = blur * canvas_.px_per_mm;
    Coverage coverage{std::vector<std::vector<Coverage::Share>>(count)};
    for (int dot = 0; dot < dots; ++dot) {
        const Rect area = vertical ? module_->dot_area(0, dot) : module_->dot_area(dot, 0);
        const double from = (along(area.corner - canvas_.origin) + offset) * canvas_.px_per_mm - first;
        const double to = from + along(area.size) * canvas_.px_per_mm;
        const auto covered_before = [&](int x) {
            return integrated_step(x - from, soft) - integrated_step(x - to, soft);
        };
        for (int pixel = std::max(0, static_cast<int>(from - soft)); pixel < count && pixel < to + soft;
             ++pixel) {
            const auto weight = static_cast<float>(covered_before(pixel + 1) - covered_before(pixel));
            if (weight > 1e-4F)
                coverage.by_pixel[pixel].push_back({dot, weight});
        }
    }
    return coverage;
}

Renderer::RowCoverage Renderer::cover_row(double offset, double blur) const {
    const Coverage coverage = cover(false, offset, blur);
    RowCoverage layers;
    for (std::size_t pixel = 0; pixel < coverage.by_pixel.size(); ++pixel) {
        const auto& shares = coverage.by_pixel[pixel];
        if (layers.size() < shares.size())
            layers.resize(shares.size(), std::vector<Coverage::Share>(coverage.by_pixel.size()));
        for (std::size_t layer = 0; layer < shares.size(); ++layer)
            layers[layer][pixel] = shares[layer];
    }
    return layers;
}

void Renderer::measure_fields() {
    const auto speckle = static_cast<float>(0.022 * std::min(1.0, canvas_.px_per_mm / 20));
    const auto pack = [](float value) {
        return static_cast<std::uint16_t>(std::clamp(value * field_scale, 0.0F, 65535.0F));
    };
    for (int y = window_.top; y < window_.bottom; ++y) {
        for (int x = window_.left; x < window_.right; ++x) {
            const Vec point = canvas_.centre_of(x, y);
            const float grain = speckle * value_noise(point * 17.3);
            fields_.push_back({pack(ambient_field(*module_, point) * (1 + grain)),
                               pack(backlight_field(*module_, point) * (1 + grain / 2))});
        }
    }
}

void Renderer::relight(const Lighting& lighting) {
    lighting_ = lighting;
    const bool negative = module_->variant.negative();
    palette_.clear();
    for (int brightness = 0; brightness < brightness_levels; ++brightness) {
        for (int activation = 0; activation < activation_levels; ++activation) {
            const float part = static_cast<float>(activation) / (activation_levels - 1);
            palette_.push_back(to_pixel(mix(lighting.clear, lighting.dark, negative ? 1 - part : part) *
                                        (static_cast<float>(brightness) * brightest / brightness_levels)));
        }
    }
    brightness_.resize(fields_.size());
    for (std::size_t at = 0; at < fields_.size(); ++at) {
        const float mixed = static_cast<float>(fields_[at][0]) * (1 - lighting.backlight_share) +
                            static_cast<float>(fields_[at][1]) * lighting.backlight_share;
        brightness_[at] = static_cast<std::uint8_t>(std::min(mixed / 256 + 0.5F, 255.0F));
    }
    shadows_across_ = cover_row(lighting.shadow_offset.x, shadow_blur);
    shadows_down_ = cover(true, lighting.shadow_offset.y, shadow_blur);
    paint_surround();
}

void Renderer::paint_surround() {
    std::array<std::uint8_t, 256> exposed{};
    for (std::size_t code = 0; code < exposed.size(); ++code) {
        exposed[code] = to_pixel(to_linear({static_cast<std::uint8_t>(code)}) * lighting_.board_gain).r;
    }
    std::transform(board_.pixels.begin(), board_.pixels.end(), image_.pixels.begin(), [&](Pixel pixel) {
        return Pixel{exposed[pixel.r], exposed[pixel.g], exposed[pixel.b], pixel.a};
    });
    const Rect view = module_->viewing_area();
    auto brightness = brightness_.begin();
    for (int y = window_.top; y < window_.bottom; ++y) {
        for (int x = window_.left; x < window_.right; ++x) {
            const Pixel glass = palette_[static_cast<std::size_t>(*brightness++) * activation_levels];
            const auto inside = static_cast<float>(
                0.5 -
                distance_to_box(canvas_.centre_of(x, y), view, window_corner_radius) * canvas_.px_per_mm);
            Pixel& pixel = image_.at(x, y);
            pixel = inside >= 1 ? glass
                                : to_pixel(mix(to_linear(pixel), to_linear(glass), std::max(inside, 0.0F)));
        }
    }
}

void Renderer::spread_rows(const RowCoverage& coverage, std::vector<float>& rows) const {
    const auto width = static_cast<std::size_t>(dots_.width());
    const std::size_t across = static_cast<std::size_t>(module_->layout.columns()) * dots_across;
    rows.assign(shown_.size() / across * width, 0);
    for (std::size_t row = 0; row < shown_.size() / across; ++row) {
        const float* dots = &shown_[row * across];
        float* pixels = rows.data() + row * width;
        for (const auto& layer : coverage) {
            for (std::size_t x = 0; x < width; ++x)
                pixels[x] += dots[layer[x].dot] * layer[x].weight;
        }
    }
}

void Renderer::sum_rows(const std::vector<Coverage::Share>& shares, const std::vector<float>& rows,
                        std::vector<float>& sum) const {
    std::fill(sum.begin(), sum.end(), 0.0F);
    for (const auto& [dot, weight] : shares) {
        const float* row = rows.data() + static_cast<std::size_t>(dot) * dots_.width();
        for (std::size_t x = 0; x < sum.size(); ++x)
            sum[x] += row[x] * weight;
    }
}

void Renderer::paint_dots() {
    spread_rows(dots_across_, dot_rows_);
    spread_rows(shadows_across_, shadow_rows_);
    const auto width = static_cast<std::size_t>(dots_.width());
    std::vector<float> own(width);
    std::vector<float> shadow(width);
    std::vector<std::uint16_t> level(width);
    std::vector<std::uint16_t> entry(width);
    const float depth = lighting_.shadow_depth;
    const Pixel* palette = palette_.data();
    for (int y = 0; y < dots_.height(); ++y) {
        const auto same_as_above = [y](const Coverage& coverage) {
            return y > 0 && coverage.by_pixel[y] == coverage.by_pixel[y - 1];
        };
        const bool same_dots = same_as_above(dots_down_);
        const bool same_shadows = same_as_above(shadows_down_);
        if (!same_dots)
            sum_rows(dots_down_.by_pixel[y], dot_rows_, own);
        if (!same_shadows)
            sum_rows(shadows_down_.by_pixel[y], shadow_rows_, shadow);
        if (!same_dots || !same_shadows) {
            // A dot hides its own shadow, which keeps its contrast and response those of the sheet.
            for (std::size_t x = 0; x < width; ++x) {
                const float darkness = own[x] + depth * std::max(shadow[x] - own[x], 0.0F);
                level[x] = static_cast<std::uint16_t>(
                    static_cast<int>(darkness * (2 * activation_levels - 2) + 1) >> 1);
            }
        }
        const std::uint8_t* brightness =
            &brightness_[static_cast<std::size_t>(dots_.top + y - window_.top) * window_.width() +
                         dots_.left - window_.left];
        std::uint16_t* entries = entry.data();
        for (std::size_t x = 0; x < width; ++x)
            entries[x] = static_cast<std::uint16_t>(brightness[x] * activation_levels + level[x]);
        Pixel* out = &image_.at(dots_.left, dots_.top + y);
#pragma GCC unroll 8
        for (std::size_t x = 0; x < width; ++x)
            out[x] = palette[entries[x]];
    }
}

PixelBox Renderer::draw(const Activations& activations, const Conditions& conditions) {
    bool relit = false;
    if (conditions_ != conditions) {
        const Lighting lighting = light(*module_, conditions);
        relit = !conditions_ || lighting != lighting_;
        if (relit)
            relight(lighting);
        conditions_ = conditions;
        optics_.emplace(*module_, conditions);
    }
    // Rounded, so that a frame does not depend on those before it, and a settling dot comes to rest.
    shown_.resize(activations.size());
    int moved = 0;
    const Optics optics = *optics_;
    for (std::size_t dot = 0; dot < shown_.size(); ++dot) {
        const float rounded =
            static_cast<float>(static_cast<int>(optics.apparent(activations[dot]) * 1023)) / 1023;
        moved |= rounded != shown_[dot] ? 1 : 0;
        shown_[dot] = rounded;
    }
    if (relit || moved != 0)
        paint_dots();
    return relit ? PixelBox{0, 0, canvas_.width, canvas_.height} : moved != 0 ? dots_ : PixelBox{};
}

Image render(const Display& display, const Activations& activations, const PictureOptions& options) {
    Renderer renderer(display.hardware().module, options);
    renderer.draw(activations, display.lit_conditions());
    return renderer.image();
}

} // namespace lcdsim
