# 64-bit Windows 10 and later, with MinGW-w64. The program needs no DLL but the system's.
include(${CMAKE_CURRENT_LIST_DIR}/common.cmake)
set(CMAKE_SYSTEM_NAME Windows)
set(CMAKE_SYSTEM_PROCESSOR AMD64)
set(CMAKE_C_COMPILER x86_64-w64-mingw32-gcc-posix)
set(CMAKE_CXX_COMPILER x86_64-w64-mingw32-g++-posix)
set(CMAKE_RC_COMPILER x86_64-w64-mingw32-windres)

# GCC does not align the stack for AVX on Windows, so the assembler must not assume that it is.
set(flags -Wa,-muse-unaligned-vector-move -Wa,-mbig-obj -D_WIN32_WINNT=0x0A00 -DLZMA_API_STATIC)
# Regular expressions then mean what they do elsewhere, whatever the user's language.
list(APPEND flags -DBOOST_REGEX_NO_W32 -DBOOST_REGEX_USE_CPP_LOCALE)
list(JOIN flags " " CMAKE_CXX_FLAGS_INIT)
# Threads get the stack that they have on Linux. With no date in it, the same sources give the same program.
set(CMAKE_EXE_LINKER_FLAGS_INIT "-static -Wl,--stack,8388608 -Wl,--no-insert-timestamp")
