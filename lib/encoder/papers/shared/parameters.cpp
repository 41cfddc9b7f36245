// SPDX-License-Identifier: LGPL-2.1-or-later
#include "encoder/papers/shared/parameters.h"

#include <bit>
#include <cmath>
#include <utility>

#include "base/error.h"
#include "base/number_text.h"

namespace segdepth::methods {
namespace {

bool is_whole(double value) { return value == std::floor(value); }

std::optional<int> as_int(std::optional<double> value) {
    return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

}  // namespace

Parameters::Parameters(std::string method, const std::map<std::string, double>& given)
    : method_(std::move(method)), given_(given) {}

std::optional<double> Parameters::find(const std::string& key, const char* kind, double low, double high,
                                       bool (*fits)(double)) {
    known_.insert(key);
    const auto found = given_.find(key);
    if (found == given_.end()) return std::nullopt;
    const double value = found->second;
    if (!(value >= low && value <= high && fits(value))) {
        refuse(key + " must be " + kind + " from " + number_text(low, 10) + " to " + number_text(high, 10) + ", not " +
               number_text(value, 10));
    }
    return value;
}

std::optional<double> Parameters::real(const std::string& key, double low, double high) {
    return find(key, "a number", low, high, [](double) { return true; });
}

std::optional<int> Parameters::whole(const std::string& key, int low, int high) {
    return as_int(find(key, "a whole number", low, high, is_whole));
}

std::optional<int> Parameters::power_of_two(const std::string& key, int low, int high) {
    return as_int(find(key, "a power of two", low, high, [](double value) {
        return is_whole(value) && std::has_single_bit(static_cast<unsigned>(value));
    }));
}

void Parameters::exclude(const std::string& key, const std::string& other) const {
    if (given_.contains(key) && given_.contains(other)) refuse("give " + key + " or " + other + ", not both");
}

void Parameters::refuse_unknown_keys() const {
    for (const auto& entry : given_) {
        if (known_.contains(entry.first)) continue;
        std::string keys;
        for (const std::string& key : known_) keys += (keys.empty() ? "" : ", ") + key;
        refuse("there is no parameter '" + entry.first + "'; choose from " + keys);
    }
}

void Parameters::refuse(const std::string& reason) const {
    throw Error(Fault::invalid_argument, "method " + method_ + ": " + reason);
}

}  // namespace segdepth::methods
