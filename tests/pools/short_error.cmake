# Compiles SOURCE, which must fail with a short message that names the Regressor concept and `predict`.
execute_process(COMMAND ${COMPILER} -std=c++20 -fsyntax-only -DLOADCAST_NO_SIMD -D${CASE} -I${INCLUDE} ${SOURCE}
  RESULT_VARIABLE status ERROR_VARIABLE message)
string(REGEX MATCHALL "\n" lines "${message}")
list(LENGTH lines count)
if(status EQUAL 0 OR count GREATER 35 OR NOT message MATCHES "Regressor" OR NOT message MATCHES "predict")
  message(FATAL_ERROR "Expected a short error, and got ${count} lines:\n${message}")
endif()
