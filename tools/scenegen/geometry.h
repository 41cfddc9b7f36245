// SPDX-License-Identifier: LGPL-2.1-or-later
// Vectors, rotations and noise from IEEE basic operations alone, so that every machine generates the same clips.
// The axes are MPEG's: x forward, y left, z up, in metres.
#pragma once

#include <cmath>
#include <cstdint>

namespace scenegen {

struct Vec {
    double x = 0;
    double y = 0;
    double z = 0;
};

inline Vec operator+(Vec a, Vec b) { return {a.x + b.x, a.y + b.y, a.z + b.z}; }
inline Vec operator-(Vec a, Vec b) { return {a.x - b.x, a.y - b.y, a.z - b.z}; }
inline Vec operator*(Vec a, double k) { return {a.x * k, a.y * k, a.z * k}; }
inline Vec operator*(Vec a, Vec b) { return {a.x * b.x, a.y * b.y, a.z * b.z}; }
inline Vec operator/(Vec a, Vec b) { return {a.x / b.x, a.y / b.y, a.z / b.z}; }
inline double dot(Vec a, Vec b) { return a.x * b.x + a.y * b.y + a.z * b.z; }
inline Vec normalised(Vec a) { return a * (1 / std::sqrt(dot(a, a))); }

inline double sine(double degrees) {
    const double angle = (degrees - 360 * std::floor(degrees / 360 + 0.5)) * 0.017453292519943295;
    double series = 1;
    for (int n = 26; n > 0; n -= 2) series = 1 - series * angle * angle / (n * (n + 1));
    return angle * series;
}

inline double cosine(double degrees) { return degrees == 0 ? 1 : sine(degrees + 90); }

// The axes of a turned body, seen from outside. Yaw turns it to the left, then pitch tips it down.
struct Orientation {
    Vec forward, left, up;

    Orientation(double yaw, double pitch)
        : forward{cosine(yaw) * cosine(pitch), sine(yaw) * cosine(pitch), -sine(pitch)},
          left{-sine(yaw), cosine(yaw), 0},
          up{cosine(yaw) * sine(pitch), sine(yaw) * sine(pitch), cosine(pitch)} {}

    [[nodiscard]] Vec outwards(Vec v) const { return forward * v.x + left * v.y + up * v.z; }
    [[nodiscard]] Vec inwards(Vec v) const { return {dot(forward, v), dot(left, v), dot(up, v)}; }
};

// The finaliser of SplitMix64 (Steele, Lea and Flood), as a number in [0, 1).
inline double hash(std::uint64_t key) {
    key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9;
    key = (key ^ key >> 27) * 0x94D049BB133111EB;
    return static_cast<double>((key ^ key >> 31) >> 11) * 0x1p-53;
}

class Random {
public:
    explicit Random(std::uint64_t seed) : state_(seed * 0xD1342543DE82EF95) {}

    double uniform(double low, double high) { return low + (high - low) * hash(state_ += 0x9E3779B97F4A7C15); }
    // Braces fix the order of the three draws.
    Vec uniform(Vec low, Vec high) { return {uniform(low.x, high.x), uniform(low.y, high.y), uniform(low.z, high.z)}; }
    // Nearly normal, with a deviation of 1.
    double normal() {
        double sum = 0;
        for (int i = 0; i < 3; ++i) sum += uniform(-1, 1);
        return sum;
    }

private:
    std::uint64_t state_;
};

// Smooth noise in [0, 1) whose features are about one unit wide.
inline double value_noise(Vec p) {
    const Vec cell{std::floor(p.x), std::floor(p.y), std::floor(p.z)};
    const Vec t = p - cell;
    const Vec weight = t * t * (Vec{3, 3, 3} - t * 2);
    const auto key = static_cast<std::uint64_t>(static_cast<std::int64_t>(dot(cell, {1, 0x1p16, 0x1p32})));
    const auto mix = [](double a, double b, double share) { return a + (b - a) * share; };
    const auto line = [&](std::uint64_t at) { return mix(hash(at), hash(at + 1), weight.x); };
    const auto face = [&](std::uint64_t at) { return mix(line(at), line(at + (1ULL << 16)), weight.y); };
    return mix(face(key), face(key + (1ULL << 32)), weight.z);
}

}  // namespace scenegen
