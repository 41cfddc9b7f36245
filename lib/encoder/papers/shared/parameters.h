// SPDX-License-Identifier: LGPL-2.1-or-later
// Reads a method's options from the user's key=value pairs.
#pragma once

#include <map>
#include <optional>
#include <set>
#include <string>

namespace segdepth::methods {

// Every failure is a Fault::invalid_argument that says what is allowed.
class Parameters {
public:
    Parameters(std::string method, const std::map<std::string, double>& given);

    // Both ends are allowed. Nothing if the user did not give the key.
    std::optional<double> real(const std::string& key, double low, double high);
    std::optional<int> whole(const std::string& key, int low, int high);
    std::optional<int> power_of_two(const std::string& key, int low, int high);

    // For two keys that set the same thing.
    void exclude(const std::string& key, const std::string& other) const;
    // Call it after asking for every key of the method.
    void refuse_unknown_keys() const;
    [[noreturn]] void refuse(const std::string& reason) const;

private:
    std::optional<double> find(const std::string& key, const char* kind, double low, double high, bool (*fits)(double));

    std::string method_;
    const std::map<std::string, double>& given_;
    std::set<std::string> known_;
};

}  // namespace segdepth::methods
