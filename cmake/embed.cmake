# Writes OUTPUT, a source that defines BuiltInFiles() of server/page with the FILES, which are
# separated by commas.
cmake_minimum_required(VERSION 3.25)

string(REPLACE "," ";" files "${FILES}")
set(entries "")
foreach(file IN LISTS files)
  cmake_path(GET file FILENAME name)
  file(READ ${file} bytes HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${bytes}")
  string(APPEND entries "{\"${name}\", \"${bytes}\"sv},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"server/page/built_in_files.h\"
using namespace std::string_view_literals;
std::span<const hubline::BuiltInFile> hubline::BuiltInFiles() {
static constexpr BuiltInFile kFiles[] = {\n${entries}};
return kFiles;
}
")
