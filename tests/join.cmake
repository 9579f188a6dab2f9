# Writes UNIT, which holds all of SOURCES, each in a namespace of its own. Their headers are then parsed, and their
# templates built, once. It can be included, or run with `cmake -DUNIT=... -DSOURCES=... -P`.
set(includes "")
set(bodies "")
foreach(source IN LISTS SOURCES)
  file(STRINGS ${source} lines REGEX "^#(include|if|elif|else|endif)")
  list(JOIN lines "\n" lines)
  # UNIT lies elsewhere, so a header beside the source needs its path.
  cmake_path(GET source PARENT_PATH beside)
  string(REGEX REPLACE "#include \"([^/\"]+)\"" "#include \"${beside}/\\1\"" lines "${lines}")
  string(REGEX MATCH "[^/]*/[^/]*$" name ${source})
  string(MAKE_C_IDENTIFIER ${name} name)
  string(APPEND includes "${lines}\n")
  string(APPEND bodies "namespace ${name} {\n#include \"${source}\"\n}\n")
endforeach()
file(CONFIGURE OUTPUT ${UNIT} CONTENT "${includes}${bodies}" @ONLY)
