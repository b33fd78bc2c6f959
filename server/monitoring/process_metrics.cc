#include "server/monitoring/process_metrics.h"

#include <sys/resource.h>
#include <unistd.h>

#include <cstdint>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>

#include "server/base/usable_memory.h"

namespace hubline {
namespace {

// 0 if the folder cannot be read.
int CountFolderEntries(const char* folder) {
  int count = 0;
  std::error_code error;
  for (std::filesystem::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    ++count;
  }
  return error ? 0 : count;
}

void ReadProcessMemory(Readings& out) {
  out.Gauge("hubline_memory_limit_bytes",
            "The container's limit on memory, or the machine's memory if that is less.",
            UsableMemory());
  int64_t mapped_pages = 0;
  int64_t resident_pages = 0;
  std::ifstream sizes("/proc/self/statm");
  if (!(sizes >> mapped_pages >> resident_pages)) return;
  const int64_t page = sysconf(_SC_PAGESIZE);
  out.Gauge("process_virtual_memory_bytes", "Virtual memory size in bytes.", mapped_pages * page);
  out.Gauge("process_resident_memory_bytes", "Resident memory size in bytes.",
            resident_pages * page);
}

}  // namespace

MetricFamilies ReadProcessMetrics(absl::Time process_start) {
  Readings out;
  timespec used = {};
  clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &used);
  out.Counter("process_cpu_seconds_total", "Total user and system CPU time spent in seconds.",
              absl::ToDoubleSeconds(absl::DurationFromTimespec(used)));
  out.Gauge("process_start_time_seconds", "Start time of the process since unix epoch in seconds.",
            absl::ToUnixSeconds(process_start));
  ReadProcessMemory(out);
  if (const int files = CountFolderEntries("/proc/self/fd"); files > 0) {
    out.Gauge("process_open_fds", "Number of open file descriptors.", files);
  }
  if (rlimit files = {}; getrlimit(RLIMIT_NOFILE, &files) == 0) {
    out.Gauge("process_max_fds", "Maximum number of open file descriptors.", files.rlim_cur);
  }
  if (const int threads = CountFolderEntries("/proc/self/task"); threads > 0) {
    out.Gauge("process_threads", "Number of OS threads in the process.", threads);
  }
  return std::move(out).Finish();
}

}  // namespace hubline
