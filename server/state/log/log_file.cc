#include "server/state/log/log_file.h"

#include <random>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "core/base/status_macros.h"
#include "server/state/log/format.h"

namespace hubline {
namespace {

uint64_t NewFileId() {
  std::random_device random;
  return std::uniform_int_distribution<uint64_t>()(random);
}

std::string TheLogAt(const std::filesystem::path& path) {
  return absl::StrCat("the delay log ", ShownPath(path), " ");
}

absl::Status ExplainRefusal(const std::filesystem::path& path, const absl::Status& refusal) {
  const char* const advice =
      absl::IsDataLoss(refusal) ? ". Move it away to start without the updates in it" : "";
  return {refusal.code(), absl::StrCat(TheLogAt(path), refusal.message(), advice)};
}

}  // namespace

LogFile::LogFile(FileSystem& file_system, const std::filesystem::path& folder)
    : file_system_(file_system),
      folder_(folder),
      path_(folder / "delays.log"),
      draft_path_(folder / "delays.log.new") {}

absl::Status LogFile::Open(const std::function<void(std::string_view)>& replay,
                           const std::function<void(const std::string&)>& warn) {
  RETURN_IF_ERROR(file_system_.MakeFolder(folder_));
  absl::StatusOr<std::unique_ptr<FileLock>> lock = file_system_.Lock(folder_ / "lock");
  if (absl::IsFailedPrecondition(lock.status())) {
    return absl::FailedPreconditionError(
        absl::StrCat("another server is using the folder ", ShownPath(folder_)));
  }
  ASSIGN_OR_RETURN(lock_, std::move(lock));

  absl::StatusOr<std::unique_ptr<OpenFile>> file = file_system_.Open(path_);
  if (absl::IsNotFound(file.status())) return Replace({});
  ASSIGN_OR_RETURN(file_, std::move(file));
  return Recover(replay, warn);
}

// Needs no write to succeed, so that a server can start on a full disk.
absl::Status LogFile::Recover(const std::function<void(std::string_view)>& replay,
                              const std::function<void(const std::string&)>& warn) {
  ASSIGN_OR_RETURN(const std::string content, file_->ReadAll());
  const absl::StatusOr<LogContents> log = ParseLog(content);
  if (!log.ok()) return ExplainRefusal(path_, log.status());
  file_id_ = log->file_id;
  checkpoint_end_ = log->checkpoint_end;
  end_ = log->end;

  if (log->torn_bytes > 0) {
    warn(absl::StrCat(TheLogAt(path_), "has a torn tail, as an unfinished write leaves: dropped ",
                      log->torn_bytes, " bytes at offset ", content.size() - log->torn_bytes));
    file_->Truncate(end_).IgnoreError();  // Only spares the next start this warning.
  }
  file_system_.Remove(draft_path_).IgnoreError();
  // The last writer may have died before it synced its last frame, or the file's name.
  in_doubt_ = !log->marked || log->torn_bytes > 0 || !file_system_.SyncFolder(folder_).ok();

  for (const std::string_view record : log->records) replay(record);
  return absl::OkStatus();
}

absl::Status LogFile::Append(std::span<const std::string_view> records) {
  const std::string frame = EncodeFrame(file_id_, end_, records);
  absl::Status status = WriteAndSync(frame);
  if (status.ok()) status = CheckStillInPlace();
  if (!status.ok()) {
    RollBack();
    return status;
  }
  end_ += frame.size();
  MarkEnd();
  return absl::OkStatus();
}

absl::Status LogFile::Replace(std::span<const std::string> checkpoint) {
  RETURN_IF_ERROR(CheckStillInPlace());
  const uint64_t file_id = NewFileId();
  const std::vector<std::string_view> records(checkpoint.begin(), checkpoint.end());
  std::string content = EncodeLogHeader(file_id);
  content += EncodeFrame(file_id, content.size(), records);
  const uint64_t end = content.size();
  content += EncodeEndMark(file_id, end);

  absl::StatusOr<std::unique_ptr<OpenFile>> file = Install(content);
  if (!file.ok()) {
    file_system_.Remove(draft_path_).IgnoreError();
    return file.status();
  }
  file_ = *std::move(file);
  file_id_ = file_id;
  checkpoint_end_ = end_ = end;
  // Until the name is durable a crash may bring back the old file, which later records would miss.
  absl::Status named = file_system_.SyncFolder(folder_);
  in_doubt_ = !named.ok();
  return named;
}

uint64_t LogFile::bytes() const { return end_ + kEndMarkBytes; }

absl::StatusOr<std::unique_ptr<OpenFile>> LogFile::Install(std::string_view bytes) {
  ASSIGN_OR_RETURN(std::unique_ptr<OpenFile> file, file_system_.Create(draft_path_));
  RETURN_IF_ERROR(file->Write(0, bytes));
  RETURN_IF_ERROR(file->Sync());
  RETURN_IF_ERROR(file->Rename(path_));
  return file;
}

absl::Status LogFile::WriteAndSync(std::string_view frame) {
  RETURN_IF_ERROR(file_->Write(end_, frame));
  absl::Status synced = file_->Sync();
  if (!synced.ok()) in_doubt_ = true;
  return synced;
}

// Writing to a deleted file succeeds, and a file in its place may be another server's.
absl::Status LogFile::CheckStillInPlace() {
  if (!file_ || file_->IsAt(path_)) return absl::OkStatus();
  return absl::UnavailableError(TheLogAt(path_) + "was removed or replaced while in use");
}

// Keeps a refused record out of later replays.
void LogFile::RollBack() {
  if (file_->Truncate(end_).ok() && file_->Sync().ok()) {
    MarkEnd();
  } else {
    in_doubt_ = true;
  }
}

// The mark lets a reader tell damage to the last frame from a torn write. No record depends on it,
// so it needs no sync and may fail.
void LogFile::MarkEnd() { file_->Write(end_, EncodeEndMark(file_id_, end_)).IgnoreError(); }

}  // namespace hubline
