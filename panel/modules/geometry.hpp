// Lengths are millimetres, from the board's top-left corner as seen from the front.
#pragma once

namespace lcdsim {

struct Vec {
    double x = 0;
    double y = 0;

    friend bool operator==(Vec, Vec) = default;
    friend Vec operator+(Vec a, Vec b) { return {a.x + b.x, a.y + b.y}; }
    friend Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y}; }
    friend Vec operator*(Vec a, double factor) { return {a.x * factor, a.y * factor}; }
};

struct Rect {
    Vec corner;
    Vec size;

    static Rect around(Vec centre, Vec size) { return {centre - size * 0.5, size}; }

    Vec centre() const { return corner + size * 0.5; }
    Vec end() const { return corner + size; }
    Rect grown(double margin) const { return around(centre(), size + Vec{2 * margin, 2 * margin}); }
    Rect moved(Vec by) const { return {corner + by, size}; }
    bool contains(Vec point) const {
        return point.x >= corner.x && point.y >= corner.y && point.x < end().x && point.y < end().y;
    }
};

} // namespace lcdsim
