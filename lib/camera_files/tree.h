// SPDX-License-Identifier: LGPL-2.1-or-later
// JSON and YAML as one kind of tree, and its values with errors that name their keys.
#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>
#include <vector>

#include "camera_files/camera_file.h"

namespace segdepth {

using Json = nlohmann::json;

// Beyond the standard, comments are allowed, and Python's Infinity and NaN.
Json parse_json(const std::string& text);
// Every scalar becomes a string. Nothing if the text is no YAML, with the parser's reason in `failure`.
std::optional<Json> parse_yaml(const std::string& text, std::string& failure);

const Json& member(const Json& object, const std::string& key);
const Json& list_in(const Json& object, const std::string& key);
const std::string& text_of(const Json& value, const std::string& what);
// A string that holds a number counts as one: MIV writes infinity as "inf".
std::optional<double> number_of(const Json& value);
double number(const Json& object, const std::string& key);
std::vector<double> numbers(const Json& object, const std::string& key, std::size_t count);
// The numbers of a list, of a list of rows, or of the "data" of a matrix. Empty for anything else.
std::vector<double> matrix_numbers(const Json& value);
// A picture's width or height.
int side_of(std::optional<double> value);

// ROS's and OpenCV's calibrations. No entries if the tree holds no camera matrix.
CameraList read_opencv_tree(const Json& tree);

}  // namespace segdepth
