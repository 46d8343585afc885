#include "support/workbook.h"

#include <zip.h>

namespace loadstone::oracle {

std::string zipped(const std::map<std::string, std::string>& members) {
  zip_source_t* buffer = zip_source_buffer_create(nullptr, 0, 0, nullptr);
  zip_source_keep(buffer);
  zip_t* archive = zip_open_from_source(buffer, ZIP_TRUNCATE, nullptr);
  for (const auto& [name, content] : members) {
    const zip_int64_t index =
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, content.data(), content.size(), 0), 0);
    zip_set_file_compression(archive, index, ZIP_CM_STORE, 0);
  }
  zip_close(archive);
  zip_stat_t whole;
  zip_source_stat(buffer, &whole);
  std::string bytes(whole.size, '\0');
  zip_source_open(buffer);
  zip_source_read(buffer, bytes.data(), bytes.size());
  zip_source_close(buffer);
  zip_source_free(buffer);
  return bytes;
}

std::string workbook(const std::map<std::string, std::string>& sheets, const std::string& shared_strings,
                     const std::string& styles) {
  std::map<std::string, std::string> members{{"xl/strings.xml", "<sst>" + shared_strings + "</sst>"},
                                             {"xl/styles.xml", "<styleSheet>" + styles + "</styleSheet>"}};
  std::string list;
  std::string relations = R"(<Relationship Id="s" Type="x/sharedStrings" Target="strings.xml"/>)"
                          R"(<Relationship Id="t" Type="x/styles" Target="/xl/styles.xml"/>)";
  for (const auto& [name, rows] : sheets) {
    members["xl/worksheets/" + name + ".xml"] = "<worksheet><sheetData>" + rows + "</sheetData></worksheet>";
    list.append("<sheet name=\"").append(name).append("\" r:id=\"r").append(name).append("\"/>");
    relations.append("<Relationship Id=\"r")
        .append(name)
        .append(R"(" Type="x/worksheet" Target="worksheets/)")
        .append(name)
        .append(".xml\"/>");
  }
  members["xl/workbook.xml"] = "<workbook><sheets>" + list + "</sheets></workbook>";
  members["xl/_rels/workbook.xml.rels"] = "<Relationships>" + relations + "</Relationships>";
  return zipped(members);
}

}  // namespace loadstone::oracle
