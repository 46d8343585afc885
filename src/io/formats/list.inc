// Every format, in the order in which they are tried. Each is defined in the file of its name.
LOADSTONE_FORMAT(xlsx_format)
LOADSTONE_FORMAT(markup_format)
LOADSTONE_FORMAT(json_format)
LOADSTONE_FORMAT(pcmax_format)
LOADSTONE_FORMAT(benchmark_format)
LOADSTONE_FORMAT(delimited_format)  // Takes any text, so it comes last.
