#include <elf.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/ucontext.h>
#include <sys/utsname.h>

// Whether these are declared depends on macros that the game may have chosen already. C++ always has them.
#ifndef __cplusplus
long syscall(long number, ...);
ssize_t pread(int file, void *buffer, size_t size, off_t offset);
int pthread_getattr_np(pthread_t thread, pthread_attr_t *attributes);
int pthread_attr_getstack(const pthread_attr_t *attributes, void **low, size_t *size);
int pthread_getcpuclockid(pthread_t thread, clockid_t *clock);
#endif

#if defined(__GLIBC__) && !defined(__USE_XOPEN2K8)
#define FST_MTIME_NS st_mtimensec
#else
#define FST_MTIME_NS st_mtim.tv_nsec
#endif
