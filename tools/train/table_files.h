// SPDX-License-Identifier: LGPL-2.1-or-later
// The files of one set of tables, which the library includes as C++.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "format/tables/region_tables.h"

namespace segdepth::train {

class TableSet {
public:
    // The folder "zeros" stands for tables that know nothing.
    explicit TableSet(const std::string& folder);
    TableSet(const TableSet&) = delete;
    TableSet& operator=(const TableSet&) = delete;

    [[nodiscard]] const RegionTables& tables() const { return tables_; }

private:
    std::vector<std::int16_t> plain_network_;
    std::vector<std::int16_t> guided_network_;
    std::vector<std::uint8_t> priors_;
    RegionTables tables_;
};

// Throws if the file exists: it may belong to a released format.
void refuse_existing(const std::string& path);

void write_table(const std::string& path, const std::vector<int>& values, std::size_t per_line);

}  // namespace segdepth::train
