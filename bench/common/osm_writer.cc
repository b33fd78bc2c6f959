#include "bench/common/osm_writer.h"

#include <sys/mman.h>
#include <unistd.h>

#include <osmium/io/opl_input.hpp>
#include <osmium/io/pbf_output.hpp>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "core/base/read_file.h"

namespace hubline {

std::string PbfOf(const std::string& opl) {
  // libosmium writes only to a path.
  const int file = memfd_create("map", MFD_CLOEXEC);
  const absl::Cleanup close_file = [file] { close(file); };
  const std::string path = "/proc/self/fd/" + std::to_string(file);
  osmium::io::Reader reader(osmium::io::File(opl.data(), opl.size(), "opl"));
  osmium::io::Writer writer(osmium::io::File(path, "pbf"), osmium::io::overwrite::allow);
  while (osmium::memory::Buffer buffer = reader.read()) writer(std::move(buffer));
  writer.close();
  return ReadFile(path).value();
}

}  // namespace hubline
