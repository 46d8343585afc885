#pragma once

#include <map>
#include <string>

namespace loadstone::oracle {

/// A zip file's bytes, from its members' names and contents.
std::string zipped(const std::map<std::string, std::string>& members);

/// A workbook with these sheets, each given as the inside of its sheetData element.
std::string workbook(const std::map<std::string, std::string>& sheets, const std::string& shared_strings = "",
                     const std::string& styles = "");

}  // namespace loadstone::oracle
