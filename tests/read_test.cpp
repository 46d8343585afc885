#include "io/formats/format.h"
#include "io/formats/tables/array.h"
#include "io/plans/entries.h"
#include "io/table/layout/guess_columns.h"
#include "io/table/to_instance.h"
#include "model/instance_data.h"
#include "support/expect.h"
#include "support/workbook.h"

namespace loadstone {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

struct Reading {
  std::string table;
  std::vector<std::string> warnings;
};

Reading read_text(const std::string& bytes, ReadOptions options = {}) {
  Reading reading;
  options.on_warning = [&](const std::string& warning) { reading.warnings.push_back(warning); };
  reading.table = to_csv(parse_instance(bytes, "t.csv", options));
  return reading;
}

void expect_unreadable(const std::string& bytes, const std::vector<std::string>& words,
                       const ReadOptions& options = {}) {
  SCOPED_TRACE(bytes.substr(0, 200));
  expect_refusal([&] { read_text(bytes, options); }, words);
}

std::string utf16(std::string_view ascii, bool big_endian) {
  std::string bytes;
  for (const char letter : ascii) bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
  return bytes;
}

constexpr const char* kClean = "job,big,small\nbuild,7.5,\nlint,2,1\ntest,4000,61\n";

TEST(Reading, ColumnsAreStatedOrGuessedAndCanBePrinted) {
  const auto columns_in = [](const char* text) {
    InputFile file{text, {"t"}};
    const std::unique_ptr<Table> table = open_table(file);
    const Columns* stated = table->stated_columns();
    return to_string(stated != nullptr ? *stated : guess_columns(*table, {}, file.source));
  };
  EXPECT_EQ(columns_in("job,a,b,notes,c\nx,1,2,late,3\n"),
            "wide: jobs in column 1, times in columns 2-3 and 5, column 4 ignored");
  EXPECT_EQ(columns_in("time,job,machine\n1,x,a\n"), "long: jobs in column 2, machines in column 3, times in column 1");
  EXPECT_EQ(columns_in(R"({"x": {"a": 1}})"), "long: jobs in column 1, machines in column 2, times in column 3");
  EXPECT_EQ(columns_in("[[1, 2], [3, 4]]"), "matrix: 2 columns of times");
}

TEST(Reading, StringsInJsonSettleTheDecimalMarkAsCellsDo) {
  EXPECT_EQ(read_text(R"({"x": "1,250", "y": "2,5", "z": 1.125})").table, "job,M1\nx,1.25\ny,2.5\nz,1.125\n");
  EXPECT_EQ(read_text(R"([["1,250", "2,5", 1.125]])").table, "job,M1,M2,M3\nJ1,1.25,2.5,1.125\n");
}

TEST(Reading, AnArrayIsUsedInPlace) {
  const std::vector<double> times{1, 2.5, 3, kCannotRun};
  const std::unique_ptr<Table> table = array_table({2, times}, 2, {});
  EXPECT_EQ(data_of(to_instance(*table, {}, {"t"})).times.row(0).time, times.data());
  EXPECT_EQ(to_csv(to_instance(*table, {.transpose = true}, {"t"})), "job,M1,M2\nJ1,1,3\nJ2,2.5,\n");
}

TEST(Reading, EveryOrdinarySavingGivesTheSameTable) {
  const std::vector<std::string> savings{
      kClean,
      "\xEF\xBB\xBFjob,big,small\r\nbuild,7.5,\r\nlint,2,1\r\ntest,4000,61",
      "job,big,small\rbuild,7.5,\rlint,2,1\rtest,4000,61\r",
      "\xFF\xFE" + utf16(kClean, false),
      "\xFE\xFF" + utf16(kClean, true),
      utf16(kClean, false),
      "job;big;small\nbuild;7,5;\nlint;2;1\ntest;4.000;61\n",
      "job\tbig\tsmall\nbuild\t7,5\t-\nlint\t2\t1\ntest\t4 000\t0:01:01\n",
      "sep=;\njob;big;small\nbuild;7.5;n/a\nlint;2;1\ntest;4e3;61\n",
      "Times for Monday\n\njob,big,small\nbuild,7.5,NA\nlint,2,1\ntest,\"4,000\",61\n",
      "Times, in seconds,,\nExported today,,\n,,\nJOB,big,small\nbuild,7.5,inf\nlint,2,1\ntest,4000,61\n",
      "Times, by machine, in seconds, Monday\njob,big,small\nbuild,7.5,\nlint,2,1\ntest,4000,61\n",
      "# measured\n# by hand, twice\njob,big,small\nbuild,7.5,\n# slow\nlint,2,1\ntest,4000,61\n",
      ",job,big,small,,\n,,,,,\n,build,7.5,,,\n\n,lint,2,1,,\n,test,4000,61,,\n,,,,,\n",
      " Task Name , big , small \n build , 7.5 , nan \n\"lint\" , 2 , 1\ntest,\u00A04000 ,+61\n",
      ",job,big,small\n0,build,7.5,\n1,lint,2.0,1.0\n2,test,4000.0,61.0\n",
      "\"\",\"big\",\"small\"\n\"build\",7.5,NA\n\"lint\",2,1\n\"test\",4000,61\n",
      "\"big\" \"small\"\n\"build\" 7.5 Inf\n\"lint\" 2 1\n\"test\" 4000 61\n",
      "job    big   small\nbuild  7.5   -\nlint   2     1\ntest   4000  61\n",
      "big,small,job\n7.5,,build\n2,1,lint\n4000,61,test\n",
      ",big,small\nbuild,0 days 00:00:07.500000,NaT\nlint,0:00:02,00:00:01\ntest,1:06:40,0:01:01\n",
      "job,machine,time\nbuild,big,7.5\nlint,big,2\nlint,small,1\ntest,big,4000\ntest,small,61\n",
      "Duration (s);note;Runner;Test ID\n7,5;;big;build\n2;x;big;lint\n4000;;big;test\n61;;small;test\n1;;small;lint\n",
      R"({"jobs": ["build", "lint", "test"], "machines": ["big", "small"], "times": [[7.5, null], [2, 1], [4000, 61]]})",
      R"({"build": {"big": 7.5, "small": Infinity}, "lint": {"small": 1, "big": 2}, "test": {"big": 4e3, "small": "0:01:01"}})",
      R"({"columns": ["big", "small"], "index": ["build", "lint", "test"], "data": [[7.5, NaN], [2, 1], [4000, 61]]})",
      R"([{"job": "build", "big": 7.5}, {"job": "lint", "small": 1, "big": 2}, {"job": "test", "big": 4000, "small": 61}])"};
  for (const std::string& saving : savings) {
    SCOPED_TRACE(saving);
    const Reading reading = read_text(saving);
    EXPECT_EQ(reading.table, kClean);
    EXPECT_THAT(reading.warnings, IsEmpty());
  }
  EXPECT_EQ(read_text("machine,build,lint,test\nbig,7.5,2,4000\nsmall,,1,61\n", {.transpose = true}).table, kClean);
}

TEST(Reading, FormatsWithoutNamesNumberTheirJobsAndMachines) {
  const std::string expected = "job,M1,M2\nJ1,7,9\nJ2,2,0\nJ3,4,5\n";
  for (const char* saving :
       {"7,9\n2,0\n4,5\n", "7.0e+00 9.0e+00\n2.0e+00 0.0e+00\n4.0e+00 5.0e+00\n", "7 9\n2 0\n4 5",
        "[[7, 9], [2, 0], [4, 5]]", "Monday\n7;9\n2;0\n4;5\n", "# M1,M2\n7,9\n2,0\n4,5\n", "# M1 M2\n7 9\n2 0\n4 5\n",
        "M1,M2\n7,9\n2,0\n4,5\n", "3 2 1\n2\n\t0\t7\t1\t9\t\n\t1\t0\t0\t2\n0 4 1 5\n",
        "3 2\r\n7\r\n9\r\n2\r\n0.00\r\n4\r\n5\r\n", "3 2 0\n7\n9\n2\n0\n4\n5\n"}) {
    EXPECT_EQ(read_text(saving).table, expected) << saving;
  }
  EXPECT_EQ(read_text("7\n9\n2\n0\n4\n5\n", {.shape = Shape{3, 2}}).table, expected);
  EXPECT_EQ(read_text("2 2\n2\n3\n4\n5\n").table, "job,M1,M2\nJ1,2,3\nJ2,4,5\n");
}

TEST(Reading, OneTimeAJobMeansIdenticalMachines) {
  const ReadOptions two{.fleet = {.count = 2}};
  EXPECT_EQ(read_text(R"({"a": 1.5, "b": 2})", two).table, "job,M1#1,M1#2\na,1.5,1.5\nb,2,2\n");
  EXPECT_EQ(read_text("3\n4\n", two).table, "job,M1#1,M1#2\nJ1,3,3\nJ2,4,4\n");
  EXPECT_EQ(read_text("test,seconds\na,3\n", two).table, "job,seconds#1,seconds#2\na,3,3\n");
  expect_unreadable("3\n4\n5\n6\n", {"--shape", "--count"});
}

TEST(Reading, TheHeaderSaysWhetherTheFirstColumnIsNames) {
  for (const char* header : {"Job,A,B", ",A,B", "ID,A,B", "Unnamed: 0,A,B"}) {
    EXPECT_EQ(read_text(std::string(header) + "\n1,5,6\n2,7,8\n3,9,1\n").table, "job,A,B\n1,5,6\n2,7,8\n3,9,1\n")
        << header;
  }
  EXPECT_EQ(read_text("A,B,C\n1,5,6\n2,7,8\n").table, "job,A,B,C\nJ1,1,5,6\nJ2,2,7,8\n");
  EXPECT_EQ(read_text(",0,1\n0,5,6\n1,7,8\n").table, "job,0,1\n0,5,6\n1,7,8\n");
  EXPECT_EQ(read_text("model,3090,4090\nx,5,6\n").table, "job,3090,4090\nx,5,6\n");
  EXPECT_EQ(read_text("job,A,B\n").table, "job,A,B\n");
  EXPECT_THAT(read_text("Lot,A\n1,5\n2,6\n3,7\n4,8\n").warnings, ElementsAre(HasSubstr("'Lot' counts up")));
  EXPECT_THAT(read_text("job,A\n").warnings, ElementsAre(HasSubstr("no jobs")));
  EXPECT_THAT(read_text("job,A,Notes\nx,1,slow\n").warnings, ElementsAre(HasSubstr("'Notes' is ignored")));
  EXPECT_THAT(read_text("job,machine,time\nx,A,1\nX.,B,1\n").warnings, ElementsAre(HasSubstr("'x' and 'X.'")));
  EXPECT_THAT(read_text("a,1,2\nb,3,4\n").warnings, ElementsAre(HasSubstr("no header")));
  EXPECT_THAT(read_text("machine,a,b\nbig,3,4\n").warnings, ElementsAre(HasSubstr("--transpose")));
}

TEST(Reading, ColumnsThatMayNotBeMachinesAreWarnedOf) {
  EXPECT_THAT(read_text("PO,A\n1001,5\n1002,6\n1003,2\n").warnings, ElementsAre(HasSubstr("'PO' counts up")));
  EXPECT_THAT(read_text("PO,A\n3,1\n8,1\n9,1\n20,1\n22,1\n41,1\n47,1\n").warnings, ElementsAre(HasSubstr("'PO'")));
  EXPECT_THAT(read_text("Order,Qty,Lathe\nx,1,5\n").warnings, ElementsAre(HasSubstr("'Qty'")));
  EXPECT_THAT(read_text("test,duration,line\nx,1,5\n").warnings, ElementsAre(HasSubstr("'duration' and 'line'")));
  for (const char* table : {"A,B\n1,5\n4,6\n9,2\n", "job,P,Q\nx,1,2\n", "job,time (a100),time (t4)\nx,1,2\n"})
    EXPECT_THAT(read_text(table).warnings, IsEmpty()) << table;
}

TEST(Reading, OrderNumbersNameTheJobsBesideTheirCustomers) {
  const Reading orders = read_text("Order,Customer,A,B\n71,Acme,1,2\n75,Acme,3,4\n");
  EXPECT_EQ(orders.table, "job,A,B\n71,1,2\n75,3,4\n");
  EXPECT_THAT(orders.warnings, ElementsAre(HasSubstr("'Customer' is ignored")));
  EXPECT_EQ(read_text("job id,name,A,B\n1,x,1,2\n").table, "job,A,B\nx,1,2\n");
}

TEST(Reading, NamesKeepTheirLettersAndCommas) {
  const Reading legacy = read_text("job,A\n\"M\xFCller, \x80\",3\n");
  EXPECT_EQ(legacy.table, "job,A\n\"M\u00FCller, \u20AC\",3\n");
  EXPECT_THAT(legacy.warnings, ElementsAre(HasSubstr("Windows-1252")));
}

TEST(Reading, TotalsAreNeverScheduledSilently) {
  const Reading both = read_text("job,A,B,Sum\nx,1,2,3\ny,4,,4\nTotal,5,2,7\n");
  EXPECT_EQ(both.table, "job,A,B\nx,1,2\ny,4,\n");
  EXPECT_THAT(both.warnings, ElementsAre(HasSubstr("'Sum'"), HasSubstr("'Total'")));
  expect_unreadable("job,A\nx,1\nTOTAL,9\n", {"line 3", "TOTAL", "rename"});
  expect_unreadable("job,A,B,total\nx,1,2,9\n", {"line 1", "total"});
  EXPECT_THAT(read_text(R"({"x": 1, "Total": 1})").warnings, ElementsAre(HasSubstr("'Total'")));
}

TEST(Reading, AThousandOrALittleOverOneIsSettledByTheFile) {
  EXPECT_EQ(read_text("job;A\nx;1,234\ny;2,5\n").table, "job,A\nx,1.234\ny,2.5\n");
  EXPECT_EQ(read_text("job;A\nx;1,234\ny;2.5\n").table, "job,A\nx,1234\ny,2.5\n");
  EXPECT_EQ(read_text("job;A\nx;1,234\ny;1,234,567\n").table, "job,A\nx,1234\ny,1234567\n");
  EXPECT_EQ(read_text("job;A\nx;1,234\ny;2\n", {.decimal = ','}).table, "job,A\nx,1.234\ny,2\n");
  EXPECT_THAT(read_text("job;A\nx;1.234\ny;2\n").warnings, ElementsAre(HasSubstr("--decimal comma")));
  expect_unreadable("job;A\nx;1,234\ny;2\n", {"line 2", "1,234", "1234", "1.234", "--decimal"});
  expect_unreadable("job;A\nw;2.5\nx;1.234\ny;2,5\n", {"line 3", "--decimal"});
}

TEST(Reading, ErrorsNameTheCauseAndThePlace) {
  expect_unreadable("job,A,B\nx,1,2\ny,3,-4\n", {"t.csv", "line 3", "'y'", "'B'", "negative"});
  expect_unreadable("job,A,B\n\nx,fast,2\n", {"line 3", "'x'", "'A'", "'fast'"});
  expect_unreadable("1,2\n3,x\n", {"line 2", "'J2'", "'M2'"});
  expect_unreadable("job,A\nx,1:30\n", {"h:mm:ss"});
  expect_unreadable("job,A\nx,1e308\n", {"line 2", "1e+150"});
  expect_unreadable("job,A,B\nx,1,2\ny,,-\n", {"line 3", "'y'", "cannot run"});
  expect_unreadable("job,A\nx,1\ny,2\nx,3\n", {"line 4", "line 2", "'x'"});
  expect_unreadable("job,A,A\nx,1,2\n", {"line 1", "'A'", "column 2", "column 3"});
  expect_unreadable("job,A,B\nx,1,2\ny,3\n", {"line 3", "2 cells"});
  expect_unreadable("job,A,B\nx,1,2\ny,3,4,5\n", {"line 3", "'5'", "no heading"});
  expect_unreadable("job,A\n\"x,1\ny,2\n", {"line 2", "quotation"});
  expect_unreadable("job,machine,time\nx,A,1\ny,A,1\nx,A,2\n", {"line 4", "line 2"});
  expect_unreadable("{\"x\": {\"A\": 1},\n\"y\": {\"A\": -1}}", {"line 2", "'y'", "'A'"});
  expect_unreadable("{\"x\": 1,\n\"x\": 2}", {"line 2", "line 1", "'x'"});
  expect_unreadable("{\"x\": 1,\n\"y\" 2}", {"line 2", "JSON"});
  expect_unreadable("2 2\n1\n2\n3\n", {"ends in row 2"});
  expect_unreadable("1 2 1\n2\n0 4 1 5\nSSD\nM0\n0\n", {"line 4", "setup times"});
  expect_unreadable("// Monday\n{\"x\": 1,, \"y\": 2}", {"line 2", "JSON"});
  expect_unreadable(R"(<?xml version="1.0"?><jobs><job name="x" time="3"/></jobs>)", {"XML"});
  expect_unreadable("", {"empty"});
  expect_unreadable(kClean, {"'smal'", "did you mean 'small'"}, {.fleet = {.counts = {{"smal", 2}}}});
  expect_unreadable(kClean, {"'big#3'", "--count"}, {.fleet = {.count = 2, .busy = {{"big#3", 1}}}});
}

TEST(Reading, LimitsAreRefusedByName) {
  expect_unreadable("50000 50000\n", {"50000 x 50000"});
  expect_unreadable("50000 50000 1\n50000\n", {"50000 x 50000"});
  expect_unreadable("40000000 0\n", {"line 1", "no times"}, {.format = "hcsp"});
  expect_unreadable("99999999999 2\n1\n", {"jobs", "limit"});
  expect_unreadable(kClean, {"machines", "limit"}, {.fleet = {.count = 2'000'000'000}});
  expect_unreadable("job,A\n" + std::string(5000, 'x') + ",1\n", {"line 2", "4096"});
  expect_unreadable(std::string(100000, '['), {"nested", "64"});
}

TEST(Reading, BusyTimesNameATypeOrACopy) {
  const Instance instance =
      parse_instance(kClean, "t", {.fleet = {.counts = {{"BIG", 2}}, .busy = {{"big#2", 5}, {"big", 3}}}});
  EXPECT_EQ((std::vector{instance.busy(0), instance.busy(1), instance.busy(2)}), (std::vector{3.0, 5.0, 0.0}));
  EXPECT_EQ(instance.num_missing_pairs(), 1U);
}

TEST(Xlsx, ReadsStringsFormulasAndDurations) {
  const std::string rows = R"(<row r="2"><c r="B2" t="inlineStr"><is><t>Monday</t></is></c></row>
    <row r="4"><c r="B4" t="s"><v>0</v></c><c r="C4" t="s"><v>1</v></c><c r="D4" t="str"><f>X</f><v>small</v></c></row>
    <row><c r="B5" t="inlineStr"><is><t>build</t></is></c><c><f>15/2</f><v>7.5</v></c></row>
    <row><c r="B6" t="inlineStr"><is><t>lint</t></is></c><c s="3"><v>2</v></c><c t="inlineStr"><is><t> 1 </t></is></c></row>
    <row><c r="B7" t="inlineStr"><is><t>test</t></is></c><c s="1"><v>4.6296296296296294E-2</v></c><c s="2"><v>7.0601851851851847E-4</v></c></row>)";
  const std::string strings = "<si><t>job</t></si><si><r><t>b</t></r><r><t>ig</t></r><rPh><t>x</t></rPh></si>";
  const std::string styles =
      R"(<numFmts><numFmt numFmtId="164" formatCode="[h]:mm:ss"/><numFmt numFmtId="165" formatCode="0.0 &quot;hours&quot;;[Red]0"/></numFmts>
    <cellXfs><xf numFmtId="0"/><xf numFmtId="164"/><xf numFmtId="45"/><xf numFmtId="165"/><xf numFmtId="14"/></cellXfs>)";
  EXPECT_EQ(read_text(oracle::workbook({{"Empty", ""}, {"Times", rows}}, strings, styles)).table, kClean);

  const std::string two = oracle::workbook({{"Notes", "<row><c><v>1</v></c></row>"}, {"Times", rows}}, strings, styles);
  EXPECT_EQ(read_text(two, {.sheet = "times"}).table, kClean);
  EXPECT_EQ(read_text(two, {.sheet = "2"}).table, kClean);
  expect_unreadable(two, {"--sheet", "'Notes'", "'Times'"});
  expect_unreadable(two, {"did you mean 'Times'"}, {.sheet = "Tines"});
  const std::string start = rows + R"(<row r="9"><c r="B9" t="inlineStr"><is><t>docs</t></is></c>)";
  expect_unreadable(oracle::workbook({{"S", start + "<c><f>1+1</f></c></row>"}}, strings, styles),
                    {"line 9", "formula"});
  expect_unreadable(oracle::workbook({{"S", start + R"(<c s="4"><v>45000</v></c></row>)"}}, strings, styles),
                    {"line 9", "'docs'", "date"});
  expect_unreadable(oracle::workbook({{"S", start + R"(<c t="e"><v>#DIV/0!</v></c></row>)"}}, strings, styles),
                    {"#DIV/0!"});
  expect_unreadable(oracle::zipped({{"content.xml", "<a/>"}}), {"not an xlsx"});
  expect_unreadable(two.substr(0, two.size() / 2), {"whole"});
}

class Entered : public testing::Test {
 protected:
  static Entries entries(const std::string& text) { return parse_entries(text, {"p.csv"}); }
  Instance instance_ = parse_instance(kClean, "t", {.fleet = {.counts = {{"big", 2}}}});
};

TEST_F(Entered, PredictionsComeInEveryTableAndJsonForm) {
  for (const char* text : {"job,machine\nbuild,big#2\nlint,\ntest,small\n",
                           "Yesterday\nstart;Machine;Job\n0,5;BIG#2;Build\n1;small;test\n", "build,big#2\ntest,small\n",
                           R"({"build": "big#2", "lint": null, "test": "small"})",
                           R"([{"job": "build", "machine": "big#2"}, {"job": "test", "machine": "small"}])"}) {
    EXPECT_THAT(to_prediction(instance_, entries(text)).machine, ElementsAre(1, kNoMachine, 2)) << text;
  }
  EXPECT_THAT(to_prediction(instance_, entries("job,machine\nlint,big\n")).any_copy, ElementsAre(false, true, false));
}

TEST_F(Entered, StaleEntriesAreCountedInAPredictionAndRefusedInPins) {
  const Entries stale = entries("job,machine\nlnit,small\nbuild,small\ntest,gone\nlint,small\n");
  std::string warning;
  EXPECT_EQ(to_prediction(instance_, stale, [&](const std::string& text) { warning = text; }).ignored, 3U);
  EXPECT_THAT(warning, HasSubstr("3 of 4"));
  expect_refusal([&] { to_pins(instance_, stale); }, {"p.csv", "line 2", "did you mean 'lint'"});
  expect_refusal([&] { to_prediction(instance_, entries("job,machine\nlint,small\ntest,small\nlint,big\n")); },
                 {"'lint'", "line 2", "line 4"});
  expect_refusal([&] { entries(R"({"format": "loadstone-result/2"})"); }, {"later"});
}

TEST_F(Entered, CheckNamesEveryFault) {
  EXPECT_THAT(check(instance_, entries("job,machine\nbuild,small\nlint,big\nlint,small\ndocs,small\n")).faults,
              ElementsAre(HasSubstr("'build' is on machine 'small', which cannot"),
                          HasSubstr("'big', which is not a machine"), HasSubstr("'lint' is repeated from line 3"),
                          HasSubstr("no job 'docs'"), HasSubstr("'test' is missing")));
  const Verdict valid = check(instance_, entries("job,machine\nbuild,big#1\nlint,big#1\ntest,small\n"));
  EXPECT_THAT(valid.faults, IsEmpty());
  EXPECT_THAT(valid.loads, ElementsAre(9.5, 0, 61));
}

}  // namespace
}  // namespace loadstone
