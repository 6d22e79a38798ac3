#include "panel/renderer/raster.hpp"

#include <algorithm>
#include <cmath>

namespace lcdsim {
namespace {

struct Paint {
    Rgb colour; ///< Premultiplied.
    float alpha = 0;
};

double length(Vec v) {
    return std::sqrt(v.x * v.x + v.y * v.y);
}

double distance_to(const Shape& shape, Vec point) {
    if (shape.form == Shape::Form::Box)
        return distance_to_box(point, shape.area, shape.radius);
    const Vec along = shape.area.size;
    const Vec offset = point - shape.area.corner;
    const double part =
        (offset.x * along.x + offset.y * along.y) / std::max(1e-12, along.x * along.x + along.y * along.y);
    return length(offset - along * std::clamp(part, 0.0, 1.0)) - shape.radius;
}

Rect bounds_of(const Shape& shape) {
    const Rect area =
        Rect::around(shape.area.centre(), {std::abs(shape.area.size.x), std::abs(shape.area.size.y)});
    return area.grown(shape.finish.blur + (shape.form == Shape::Form::Line ? shape.radius : 0));
}

float coverage(const Shape& shape, double distance, double pixel) {
    const double edge = std::max<double>(pixel, shape.finish.blur);
    const double thickness =
        shape.form == Shape::Form::Line ? 2 * shape.radius : std::min(shape.area.size.x, shape.area.size.y);
    // The far edge counts too, so that a line thinner than a pixel keeps its weight.
    const auto part = static_cast<float>(std::clamp(0.5 - distance / edge, 0.0, 1.0) -
                                         std::clamp(0.5 - (distance + thickness) / edge, 0.0, 1.0));
    return shape.finish.blur > 0 ? part * part * (3 - 2 * part) : part;
}

/// Diffuse and specular light on the rounded edge of a shape.
Rgb lit_edge(const Shape& shape, Rgb colour, Vec point, double distance) {
    constexpr double step = 1e-3;
    const Finish& finish = shape.finish;
    const double tilt =
        std::min(1.0, 1 + distance / std::abs(finish.bevel)) * (finish.bevel > 0 ? 0.92 : -0.92);
    const Vec slope = Vec{distance_to(shape, point + Vec{step, 0}) - distance,
                          distance_to(shape, point + Vec{0, step}) - distance} *
                      (tilt / step);
    const double up = std::sqrt(std::max(0.0, 1 - slope.x * slope.x - slope.y * slope.y));
    const double diffuse = std::max(0.0, -0.38 * slope.x - 0.55 * slope.y + 0.74 * up) / 0.74;
    double highlight = std::max(0.0, -0.28 * slope.x - 0.48 * slope.y + 0.83 * up);
    for (int squaring = 0; squaring < 5; ++squaring)
        highlight *= highlight;
    const Rgb glint = mix({1, 1, 1}, colour.with_luminance(1), 0.3F) *
                      (finish.gloss * static_cast<float>(highlight) * 0.5F);
    return colour * static_cast<float>(0.3 + 0.7 * diffuse) + glint;
}

class RowPainter {
public:
    RowPainter(const Canvas& canvas, const Shapes& shapes)
        : canvas_(canvas), shapes_(shapes), row_(canvas.width) {
        for (const Shape& shape : shapes)
            boxes_.push_back(canvas.touching(bounds_of(shape).grown(1 / canvas.px_per_mm)));
    }

    /// Paints the pixels of row `y` for which `wanted` is set.
    const std::vector<Paint>& paint(int y, const std::vector<float>& grain, const std::vector<char>& wanted) {
        std::fill(row_.begin(), row_.end(), Paint{});
        for (std::size_t index = 0; index < shapes_.size(); ++index) {
            const PixelBox& box = boxes_[index];
            if (y < box.top || y >= box.bottom)
                continue;
            for (int x = box.left; x < box.right; ++x) {
                if (wanted[x] != 0)
                    blend(shapes_[index], canvas_.centre_of(x, y), grain[x], row_[x]);
            }
        }
        return row_;
    }

private:
    void blend(const Shape& shape, Vec point, float grain, Paint& paint) const {
        const Finish& finish = shape.finish;
        const double distance = distance_to(shape, point);
        const float alpha = coverage(shape, distance, 1 / canvas_.px_per_mm) * finish.opacity;
        if (alpha <= 0)
            return;
        paint = {paint.colour * (1 - alpha), paint.alpha * (1 - alpha)};
        if (shape.role == Shape::Role::Hole)
            return;
        float brightness = 1 + finish.grain * grain;
        if (finish.sheen != 0) {
            const Vec offset = point - shape.area.centre();
            brightness *= 1 - finish.sheen * static_cast<float>(0.45 * offset.x / shape.area.size.x +
                                                                0.55 * offset.y / shape.area.size.y);
        }
        Rgb colour = finish.colour * brightness;
        if (finish.bevel != 0 && distance > -std::abs(finish.bevel))
            colour = lit_edge(shape, colour, point, distance);
        paint = {paint.colour + colour * alpha, paint.alpha + alpha};
    }

    const Canvas& canvas_;
    const Shapes& shapes_;
    std::vector<PixelBox> boxes_;
    std::vector<Paint> row_;
};

} // namespace

PixelBox Canvas::touching(Rect area) const {
    const Vec from = (area.corner - origin) * px_per_mm;
    const Vec to = (area.end() - origin) * px_per_mm;
    const auto bound = [](double value, int most) {
        return static_cast<int>(std::clamp<double>(value, 0, most));
    };
    return {bound(std::floor(from.x + 1e-6), width), bound(std::floor(from.y + 1e-6), height),
            bound(std::ceil(to.x - 1e-6), width), bound(std::ceil(to.y - 1e-6), height)};
}

PixelBox Canvas::within(Rect area) const {
    return touching(area.grown((1e-5 - 1) / px_per_mm));
}

double distance_to_box(Vec point, Rect area, double radius) {
    const Vec offset = point - area.centre();
    const double x = std::abs(offset.x) - area.size.x / 2 + radius;
    const double y = std::abs(offset.y) - area.size.y / 2 + radius;
    return (x > 0 && y > 0 ? length({x, y}) : std::max(x, y)) - radius;
}

Image rasterise(const Canvas& canvas, const Shapes& backdrop, const Shapes& shapes, PixelBox hidden) {
    Image image(canvas.width, canvas.height);
    RowPainter front(canvas, shapes);
    RowPainter back(canvas, backdrop);
    std::vector<float> grain(canvas.width);
    std::vector<char> wanted(canvas.width);
    // Grain finer than a pixel averages out.
    const auto fine = static_cast<float>(std::min(1.0, canvas.px_per_mm / 24));
    for (int y = 0; y < canvas.height; ++y) {
        for (int x = 0; x < canvas.width; ++x) {
            wanted[x] = hidden.contains(x, y) ? 0 : 1;
            const Vec at = canvas.centre_of(x, y);
            if (wanted[x] != 0)
                grain[x] = 0.7F * fine * value_noise(at * 13.7) + 0.3F * value_noise(at * 0.31);
        }
        const std::vector<Paint>& near = front.paint(y, grain, wanted);
        for (int x = 0; x < canvas.width; ++x)
            wanted[x] = wanted[x] != 0 && near[x].alpha < 0.9999F ? 1 : 0;
        const std::vector<Paint>& far = back.paint(y, grain, wanted);
        for (int x = 0; x < canvas.width; ++x) {
            const float through = 1 - near[x].alpha;
            const float alpha = near[x].alpha + far[x].alpha * through;
            if (alpha > 1e-3F)
                image.at(x, y) = to_pixel((near[x].colour + far[x].colour * through) * (1 / alpha), alpha);
        }
    }
    return image;
}

} // namespace lcdsim
