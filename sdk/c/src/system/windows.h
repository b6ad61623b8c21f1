// A game that included <windows.h> first has the older <winsock.h>, which is enough, and clashes with this
// one.
#ifndef _WINSOCKAPI_
#include <winsock2.h>
#endif
#include <windows.h>

#ifdef _MSC_VER
#pragma comment(lib, "ws2_32")
#endif

static struct {
  HANDLE thread, timer;
  DWORD exit_key;
  fst_int ticks_per_second, has_served;
  // Unlike GetModuleFileName(), this does not wait for the loader's lock.
  DWORD(WINAPI *get_module_path)(HANDLE process, HMODULE module, wchar_t *path, DWORD size);
  // Each of these is NULL before Windows 10.
  HRESULT(WINAPI *get_description)(HANDLE thread, wchar_t **name);
  HRESULT(WINAPI *set_description)(HANDLE thread, const wchar_t *name);
} fst_system;

static inline fst_int fst_now(void) {
  LARGE_INTEGER ticks;
  QueryPerformanceCounter(&ticks);
  fst_int rate = fst_system.ticks_per_second;
  return ticks.QuadPart / rate * FST_SECOND + ticks.QuadPart % rate * FST_SECOND / rate;
}

static fst_int fst_hundreds_of_ns(FILETIME time) {
  return (fst_int)time.dwHighDateTime << 32 | time.dwLowDateTime;
}

static fst_int fst_process_cpu_time(void) {
  FILETIME created, ended, in_kernel, in_game;
  if (!GetProcessTimes(GetCurrentProcess(), &created, &ended, &in_kernel, &in_game)) return 0;
  return 100 * (fst_hundreds_of_ns(in_kernel) + fst_hundreds_of_ns(in_game));
}

static fst_int fst_epoch_ms_of(FILETIME time) {
  const fst_int from_1601_to_1970_ms = 11644473600000LL;
  return fst_hundreds_of_ns(time) / 10000 - from_1601_to_1970_ms;
}

static fst_int fst_epoch_ms(void) {
  FILETIME time;
  GetSystemTimeAsFileTime(&time);
  return fst_epoch_ms_of(time);
}

// Sleep() goes by the system's tick of 15.6 ms, and changing that would change the game's own sleeps.
static void fst_sleep_ms(int ms) {
  LARGE_INTEGER due;
  due.QuadPart = -10000LL * ms;
  if (fst_system.timer && SetWaitableTimer(fst_system.timer, &due, 0, NULL, NULL, FALSE)) {
    WaitForSingleObject(fst_system.timer, INFINITE);
  } else {
    Sleep((DWORD)ms);
  }
}

static void fst_to_utf8(const wchar_t *wide, char *text, size_t size) {
  if (!WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, (int)size, NULL, NULL)) text[0] = 0;
}

static void fst_working_folder(char *path, size_t size) {
  wchar_t wide[FST_MAX_TEXT_LENGTH] = {0};
  GetCurrentDirectoryW(FST_MAX_TEXT_LENGTH, wide);
  fst_to_utf8(wide, path, size);
}

static void fst_program_path(char *path, size_t size) {
  wchar_t wide[FST_MAX_TEXT_LENGTH] = {0};
  GetModuleFileNameW(NULL, wide, FST_MAX_TEXT_LENGTH);
  fst_to_utf8(wide, path, size);
  char *extension = strrchr(path, '.');
  if (extension) *extension = 0;
}

static int fst_variable_as_number(const char *name) {
  char text[10] = {0};
  GetEnvironmentVariableA(name, text, sizeof text);
  return atoi(text);
}

static bool fst_has_debugger(void) {
  return IsDebuggerPresent() != 0;
}

static DWORD WINAPI fst_thread_main(void *unused) {
  (void)unused;
  const DWORD high_resolution = 2;
  fst_system.timer = CreateWaitableTimerExW(NULL, NULL, high_resolution, TIMER_ALL_ACCESS);
  fst_serve();
  if (fst_system.timer) CloseHandle(fst_system.timer);
  fst_store(&fst_system.has_served, 1);
  return 0;
}

static bool fst_spawn_server(void) {
  fst_store(&fst_system.has_served, 0);
  fst_system.thread = CreateThread(NULL, 0, fst_thread_main, NULL, 0, NULL);
  if (fst_system.thread && fst_system.set_description)
    fst_system.set_description(fst_system.thread, L"" FST_SERVER_THREAD_NAME);
  return fst_system.thread != NULL;
}

// While a DLL is being unloaded, no thread can start or exit. So the wait has a limit, and at an exit it ends
// one step after our thread has left this library's code.
static void fst_join_server(bool is_exiting) {
  const DWORD patience_ms = 7000, step_ms = 100;
  bool has_left = false;
  for (DWORD waited_ms = 0; waited_ms < patience_ms && !has_left; waited_ms += step_ms) {
    has_left = is_exiting && fst_load(&fst_system.has_served);
    has_left |= WaitForSingleObject(fst_system.thread, step_ms) != WAIT_TIMEOUT;
  }
  // A thread that has not even started would otherwise start in code that is gone.
  if (is_exiting && !has_left) TerminateThread(fst_system.thread, 0);
  CloseHandle(fst_system.thread);
}

static void WINAPI fst_on_thread_exit(void *caller) {
  fst_release_caller(caller);
}

static void fst_find_export(const wchar_t *library, const char *name, void *function_pointer) {
  FARPROC found = GetProcAddress(GetModuleHandleW(library), name);
  memcpy(function_pointer, &found, sizeof found);
}

static bool fst_open_system(void) {
  LARGE_INTEGER rate;
  QueryPerformanceFrequency(&rate);
  fst_system.ticks_per_second = rate.QuadPart;
  fst_system.exit_key = FlsAlloc(fst_on_thread_exit);
  fst_find_export(L"kernel32.dll", "K32GetModuleFileNameExW", &fst_system.get_module_path);
  fst_find_export(L"kernelbase.dll", "GetThreadDescription", &fst_system.get_description);
  fst_find_export(L"kernelbase.dll", "SetThreadDescription", &fst_system.set_description);
  return fst_system.exit_key != FLS_OUT_OF_INDEXES;
}

static void fst_close_system(void) {
  FlsFree(fst_system.exit_key);
}

static void fst_release_at_thread_exit(void *caller) {
  FlsSetValue(fst_system.exit_key, caller);
}

// Winsock stays loaded when a DLL that holds this code is unloaded. Under Wine, it fails once it is loaded
// again.
static bool fst_open_sockets(void) {
  WSADATA unused;
  HMODULE winsock;
  GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN, L"ws2_32.dll", &winsock);
  return WSAStartup(MAKEWORD(2, 2), &unused) == 0;
}

// Windows counts the calls of WSAStartup(), so the game's own sockets stay as they are.
static void fst_close_sockets(void) {
  WSACleanup();
}

typedef SOCKET fst_socket;
typedef int fst_address_length;
typedef int fst_io_length;
#define FST_NO_SOCKET INVALID_SOCKET
#define FST_SEND_FLAGS 0
#define fst_close_socket closesocket

static bool fst_would_block(void) {
  return WSAGetLastError() == WSAEWOULDBLOCK;
}

// Afterwards the socket neither blocks, nor passes to a program that the game starts.
static void fst_tame_socket(fst_socket handle) {
  u_long on = 1;
  SetHandleInformation((HANDLE)handle, HANDLE_FLAG_INHERIT, 0);
  ioctlsocket(handle, (long)FIONBIO, &on);
}

// SO_EXCLUSIVEADDRUSE. Here, SO_REUSEADDR would take the port from another game.
#define FST_BIND_OPTION (~SO_REUSEADDR)
