/* other_methods TINY_FILE EDGE_FILE, linked with tiny, NL and BE alone: what else it is asked for is named. */
#include <loadcast/loadcast.h>
#include <stdio.h>
#include <string.h>

static unsigned char buffer[64 * 1024];
static LoadcastForecaster* forecaster;

static int read_block(void* file, size_t offset, void* block, size_t bytes) {
  return file == NULL || fseek(file, (long)offset, SEEK_SET) != 0 || fread(block, 1, bytes, file) != bytes;
}

static LoadcastStatus load(const char* path) {
  return loadcast_forecaster_load_blocks(read_block, fopen(path, "rb"), buffer, sizeof buffer, &forecaster);
}

static bool says(LoadcastStatus status, int32_t code, const char* words) {
  const bool right = status.code == code && strstr(status.message, words) != NULL;
  if (!right) {
    printf("Expected '%s', and got %d '%s'\n", words, (int)status.code, status.message);
  }
  return right;
}

int main(int count, char** paths) {
  const LoadcastOptions options = {
      .size = sizeof options, .method = LOADCAST_AUTO, .step_seconds = 900, .horizon_steps = 96};
  const LoadcastCalendar belgium = {.size = sizeof belgium, .holidays = "be"};
  const LoadcastCalendar germany = {.size = sizeof germany, .holidays = "DE"};
  LoadcastInfo info = {.size = sizeof info};
  return !(count == 3 && says(load(paths[1]), LOADCAST_OK, "") &&
           says(load(paths[2]), LOADCAST_WRONG_MODEL, "LOADCAST_IMPLEMENT_EDGE") &&
           says(loadcast_forecaster_create(&options, buffer, sizeof buffer, &forecaster), LOADCAST_INVALID_OPTION,
                "LOADCAST_IMPLEMENT_AUTO") &&
           says(loadcast_forecaster_set_calendar(forecaster, &belgium), LOADCAST_OK, "") &&
           says(loadcast_forecaster_set_calendar(forecaster, &germany), LOADCAST_INVALID_OPTION,
                "LOADCAST_IMPLEMENT_REGIONS") &&
           says(loadcast_forecaster_info(forecaster, &info), LOADCAST_OK, "") && info.method == LOADCAST_TINY &&
           info.step_seconds == 3 * 3600);
}
