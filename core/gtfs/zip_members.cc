// The zip functions of archive_file.h, on libzip.
#include <zip.h>

#include <algorithm>
#include <cmath>
#include <memory>
#include <system_error>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "core/gtfs/archive_file.h"

namespace hubline {
namespace {

using Files = std::vector<ArchiveFile>;

// Real tables pack to between a third and a thirtieth. With this limit a small zip cannot claim
// much memory, whether its headers tell the truth or not. Within another zip, the ratios multiply.
constexpr int kHighestPackingRatio = 200;
constexpr uint64_t kBytesAllowedAtAnyRatio = uint64_t{16} << 20;

absl::Status WrongSize() { return Unreadable("its size is not what the zip says"); }

// Reads on to the end, where libzip checks the checksum.
absl::StatusOr<std::string> ReadExactly(zip_t* zip, uint64_t index, uint64_t size) {
  zip_file_t* const member = zip_fopen_index(zip, index, 0);
  if (member == nullptr) return Unreadable(zip_strerror(zip));
  const absl::Cleanup close = [member] { zip_fclose(member); };
  std::string bytes(size + 1, '\0');
  uint64_t filled = 0;
  while (filled <= size) {
    const zip_int64_t count = zip_fread(member, bytes.data() + filled, bytes.size() - filled);
    if (count < 0) {
      const int code = zip_error_code_zip(zip_file_get_error(member));
      // libzip's word for a member that ends at another size than the stated one.
      if (code == ZIP_ER_INCONS) return WrongSize();
      if (code == ZIP_ER_ZLIB) return Unreadable("its packed data is damaged");
      return Unreadable(zip_file_strerror(member));
    }
    if (count == 0) break;
    filled += count;
  }
  if (filled != size) return WrongSize();
  bytes.pop_back();
  return bytes;
}

absl::Status CheckMethod(const zip_stat_t& member) {
  if (member.encryption_method != ZIP_EM_NONE) {
    return absl::InvalidArgumentError("has a password; unpack the zip and name the folder");
  }
  if (zip_compression_method_supported(member.comp_method, /*compress=*/0) != 0) {
    return absl::OkStatus();
  }
  const std::string method = member.comp_method == ZIP_CM_DEFLATE64
                                 ? "Deflate64"
                                 : absl::StrCat("method ", member.comp_method);
  return absl::InvalidArgumentError(absl::StrCat(
      "is packed with ", method, ", which is not supported; unpack the zip with unzip ",
      "or 7-Zip and name the folder, or zip it again with plain Deflate"));
}

absl::StatusOr<std::string> ReadMember(zip_t* zip, uint64_t zip_size, const zip_stat_t& member,
                                       double packing_ratio) {
  if (member.comp_size > zip_size) return WrongSize();
  RETURN_IF_ERROR(CheckMethod(member));
  if (member.size > kBytesAllowedAtAnyRatio && packing_ratio > kHighestPackingRatio) {
    return absl::ResourceExhaustedError(
        absl::StrCat("unpacks from ", std::llround(member.size / packing_ratio), " to ",
                     member.size, " bytes, over the limit of ", kHighestPackingRatio,
                     " times; if it is sound, unpack the zip and name the folder"));
  }
  return ReadExactly(zip, member.index, member.size);
}

absl::Status ZipError(int code) {
  if (code == ZIP_ER_NOZIP) {
    return absl::InvalidArgumentError(
        "not a zip file or a folder, or a zip that was cut short; unpack any other kind of archive "
        "and name the folder");
  }
  zip_error_t error;
  zip_error_init_with_code(&error, code);
  const absl::Cleanup release = [&error] { zip_error_fini(&error); };
  return Unreadable(zip_error_strerror(&error));
}

absl::StatusOr<Files> ListMembers(const std::shared_ptr<zip_t>& zip, uint64_t zip_size,
                                  double zip_ratio) {
  Files files;
  const zip_int64_t count = zip_get_num_entries(zip.get(), 0);
  for (zip_int64_t index = 0; index < count; ++index) {
    zip_stat_t member;
    if (zip_stat_index(zip.get(), index, 0, &member) != 0) {
      return Unreadable(zip_strerror(zip.get()));
    }
    std::string name = member.name;
    std::ranges::replace(name, '\\', '/');
    const double ratio = zip_ratio * member.size / std::max<uint64_t>(member.comp_size, 1);
    files.push_back({std::move(name), member.size, ratio,
                     [=] { return ReadMember(zip.get(), zip_size, member, ratio); }});
  }
  return files;
}

}  // namespace

absl::StatusOr<Files> ListZipFile(const std::filesystem::path& path) {
  std::error_code error;
  const uint64_t size = std::filesystem::file_size(path, error);
  if (error) return Unreadable(error.message());
  int code = 0;
  zip_t* const zip = zip_open(path.c_str(), ZIP_RDONLY, &code);
  if (zip == nullptr) return ZipError(code);
  return ListMembers(std::shared_ptr<zip_t>(zip, zip_discard), size, /*zip_ratio=*/1);
}

absl::StatusOr<Files> ListZipBytes(std::string bytes, double packing_ratio) {
  if (bytes.empty()) return absl::InvalidArgumentError("not a zip file: it is empty");
  const auto kept = std::make_shared<const std::string>(std::move(bytes));
  zip_source_t* const source = zip_source_buffer_create(kept->data(), kept->size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  zip_error_t error;
  zip_error_init(&error);
  const absl::Cleanup release = [&error] { zip_error_fini(&error); };
  zip_t* const zip = zip_open_from_source(source, ZIP_RDONLY, &error);
  if (zip == nullptr) {
    zip_source_free(source);
    return ZipError(zip_error_code_zip(&error));
  }
  // The deleter holds the bytes, which the zip only borrows.
  const std::shared_ptr<zip_t> owner(zip, [kept](zip_t* open) { zip_discard(open); });
  return ListMembers(owner, kept->size(), packing_ratio);
}

}  // namespace hubline
