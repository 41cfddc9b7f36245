// SPDX-License-Identifier: LGPL-2.1-or-later
#include "camera_files/tree.h"

#include <yaml-cpp/yaml.h>

#include <algorithm>
#include <cmath>

#include "camera_files/text.h"

namespace segdepth {
namespace {

// Each list or object costs a hundred times its two bytes of text.
constexpr std::ptrdiff_t kMostContainers = 200000;

// A YAML node costs more still, and aliases can repeat a part any number of times, or nest it in itself.
constexpr std::size_t kMostYamlBytes = std::size_t{1} << 20;
constexpr int kMostYamlNodes = 200000;
constexpr int kDeepestYaml = 16;

// The length of the string or comment that starts the text, or 0.
std::size_t quoted_length(std::string_view text) {
    const auto through = [text](std::string_view end) { return std::min(text.find(end, 2), text.size()); };
    if (text.starts_with("//")) return through("\n");
    if (text.starts_with("/*")) return through("*/");
    if (!text.starts_with('"')) return 0;
    std::size_t length = 1;
    while (length < text.size() && text[length] != '"') length += text[length] == '\\' ? 2 : 1;
    return std::min(length + 1, text.size());
}

// Rewrites what the parser would refuse, and keeps the line numbers.
std::string standard_json(std::string_view text) {
    using Replacement = std::pair<std::string_view, std::string_view>;
    constexpr std::array<Replacement, 3> kReplacements{
        {{"Infinity", "\"inf\""}, {"-Infinity", "\"-inf\""}, {"NaN", "null"}}};
    std::string standard;
    while (!text.empty()) {
        const auto word = std::ranges::find_if(kReplacements, [&](const auto& r) { return text.starts_with(r.first); });
        std::size_t taken = std::max<std::size_t>(quoted_length(text), 1);
        if (word != kReplacements.end()) {
            standard += word->second;
            taken = word->first.size();
        } else if (text.front() == '#') {
            taken = std::min(text.find('\n'), text.size());
        } else {
            standard += text.substr(0, taken);
        }
        text.remove_prefix(taken);
    }
    return standard;
}

// OpenCV's first line, "%YAML:1.0", is no directive of the standard. Tabs may not indent, but editors put them in.
std::string standard_yaml(std::string text) {
    for (std::size_t i = 0; i < text.size(); ++i) {
        if (text[i] == '\t') text[i] = ' ';
        if (text[i] == '%' && (i == 0 || text[i - 1] == '\n')) text[i] = '#';
    }
    return text;
}

Json tree_of(const YAML::Node& node, int depth, int& nodes) {  // NOLINT(misc-no-recursion): kDeepestYaml
    if (depth > kDeepestYaml || ++nodes > kMostYamlNodes) reject("its YAML is nested or repeated beyond the limit");
    if (node.IsScalar()) return node.Scalar();
    Json tree;
    for (const auto& item : node) {
        if (node.IsMap()) {
            tree[item.first.Scalar()] = tree_of(item.second, depth + 1, nodes);
        } else {
            tree.push_back(tree_of(item, depth + 1, nodes));
        }
    }
    return tree;
}

bool add_numbers(const Json& list, std::vector<double>& values) {
    for (const Json& item : list) {
        const std::optional<double> value = number_of(item);
        if (!value) return false;
        values.push_back(*value);
    }
    return true;
}

}  // namespace

Json parse_json(const std::string& text) {
    if (std::ranges::count(text, '[') + std::ranges::count(text, '{') > kMostContainers) {
        reject("it has more than 200000 lists and objects");
    }
    try {
        return Json::parse(standard_json(text), nullptr, true, /*ignore_comments=*/true);
    } catch (const Json::exception& error) {
        const std::string_view message = error.what();  // "[json.exception.parse_error.101] parse error at line ..."
        reject("not valid JSON: " + std::string(message.substr(message.find(' ') + 1, 200)));
    }
}

std::optional<Json> parse_yaml(const std::string& text, std::string& failure) {
    if (text.size() > kMostYamlBytes) {
        failure = "it is larger than the limit of 1 MB for YAML";
        return std::nullopt;
    }
    try {
        int nodes = 0;
        return tree_of(YAML::Load(standard_yaml(text)), 0, nodes);
    } catch (const YAML::Exception& error) {
        failure = "line " + std::to_string(error.mark.line + 1) + ": not valid YAML: " + error.msg.substr(0, 200);
        return std::nullopt;
    }
}

const Json& member(const Json& object, const std::string& key) {
    if (!object.contains(key)) reject("\"" + key + "\" is missing");
    return object.at(key);
}

std::optional<double> number_of(const Json& value) {
    if (value.is_string()) return parse_number(value.get_ref<const std::string&>());
    return value.is_number() ? std::optional(value.get<double>()) : std::nullopt;
}

std::vector<double> numbers(const Json& object, const std::string& key, std::size_t count) {
    const Json& list = member(object, key);
    std::vector<double> values;
    if (list.is_array() && list.size() == count) {
        for (const Json& item : list) {
            if (const std::optional<double> value = number_of(item)) values.push_back(*value);
        }
    }
    if (values.size() != count) reject("\"" + key + "\" must be a list of " + std::to_string(count) + " numbers");
    return values;
}

const std::string& text_of(const Json& value, const std::string& what) {
    if (!value.is_string()) reject(what + " must be a string");
    return value.get_ref<const std::string&>();
}

const Json& list_in(const Json& object, const std::string& key) {
    const Json& list = member(object, key);
    if (!list.is_array()) reject("\"" + key + "\" must be a list");
    return list;
}

int side_of(std::optional<double> value) {
    if (!value || *value < 1 || *value > kMaxCameraSide || *value != std::floor(*value)) {
        reject("the picture's width and height must be whole numbers in 1..65535");
    }
    return static_cast<int>(*value);
}

double number(const Json& object, const std::string& key) {
    const std::optional<double> value = number_of(member(object, key));
    if (!value) reject("\"" + key + "\" must be a number");
    return *value;
}

std::vector<double> matrix_numbers(const Json& value) {
    const Json& list = value.contains("data") ? value.at("data") : value;
    std::vector<double> values;
    if (!list.is_array() || list.empty()) return values;
    const auto add_row = [&values](const Json& row) { return row.is_array() && add_numbers(row, values); };
    const bool complete = list.front().is_array() ? std::all_of(list.begin(), list.end(), add_row) : add_row(list);
    return complete ? values : std::vector<double>();
}

}  // namespace segdepth
