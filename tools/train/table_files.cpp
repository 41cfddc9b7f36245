// SPDX-License-Identifier: LGPL-2.1-or-later
#include "table_files.h"

#include <fstream>
#include <stdexcept>

#include "format/slice/region_slice.h"

namespace segdepth::train {
namespace {

template <class Value>
std::vector<Value> read_table(const std::string& folder, const char* name, std::size_t count) {
    if (folder == "zeros") return std::vector<Value>(count);
    const std::string path = folder + "/" + name;
    std::ifstream in(path);
    while (in.peek() == '/') in.ignore(1000, '\n');
    std::vector<Value> values;
    char comma = 0;
    for (int value = 0; in >> value >> comma;) values.push_back(static_cast<Value>(value));
    if (values.size() != count) throw std::runtime_error(path + " is missing, or is not a table of the right size");
    return values;
}

}  // namespace

TableSet::TableSet(const std::string& folder)
    : plain_network_(read_table<std::int16_t>(folder, "plain_network.inc", kPlainWeightCount)),
      guided_network_(read_table<std::int16_t>(folder, "guided_network.inc", kGuidedWeightCount)),
      priors_(read_table<std::uint8_t>(folder, "region_priors.inc", 2 * sizeof(RegionModels) / sizeof(BitModel))),
      tables_{.plain_network = plain_network_, .guided_network = guided_network_, .priors = priors_} {}

void refuse_existing(const std::string& path) {
    if (std::ifstream(path)) throw std::runtime_error(path + " exists, and tables are never overwritten");
}

void write_table(const std::string& path, const std::vector<int>& values, std::size_t per_line) {
    refuse_existing(path);
    std::ofstream out(path);
    out << "// Written by tools/train. These numbers are part of the format.\n";
    for (std::size_t i = 0; i < values.size(); ++i)
        out << values[i] << ((i + 1) % per_line == 0 || i + 1 == values.size() ? ",\n" : ", ");
    if (!out.flush()) throw std::runtime_error("cannot write " + path);
}

}  // namespace segdepth::train
