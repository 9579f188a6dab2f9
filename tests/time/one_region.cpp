// Names one region, which is itself made of shared rules and tables. link.cmake looks at what the program holds.
#include <loadcast/time/regions.hpp>

int main(int count, char** /*words*/) {
  return loadcast::holidays::south_korea.is_holiday(loadcast::Date{std::chrono::days{count}}) ? 1 : 0;
}
