// What the path of a file in an archive says about it. Letter case never counts.
#pragma once

#include <string>

namespace hubline {

// With its closing slash; empty at the top.
std::string FolderOf(const std::string& path);

// The table that a file is named after, whatever its extension: "stop_times.txt" for
// "city/Stop Times.xlsx".
std::string NamesakeOf(const std::string& path);

// True for .txt, .csv and .tsv, and for stops.txt.csv, as a system that hides extensions saves it.
bool IsTableFile(const std::string& path);

// True for the table that every feed has, and that so marks its folder.
bool MarksFeed(const std::string& path);

bool IsZipFile(const std::string& path);

// True for what macOS adds to a zip beside each file.
bool IsResourceFork(const std::string& path);

}  // namespace hubline
