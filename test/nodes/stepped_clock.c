/* Preloaded, this puts one process's system clock an hour ahead while the file named by
   CLOCK_AHEAD_FILE exists. Unlike faketime, it also lengthens the waits that are under way when
   the clock steps back, as the kernel does. */
#define _GNU_SOURCE
#include <errno.h>
#include <pthread.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

static const time_t UPTIME_LIMIT = 1000000000; /* s; an earlier deadline is on the steady clock */

static time_t offset(void) {
  int before = errno, ahead = access(getenv("CLOCK_AHEAD_FILE"), F_OK) == 0;
  errno = before;
  return ahead ? 3600 : 0;
}

int clock_gettime(clockid_t clock, struct timespec *time) {
  int result = syscall(SYS_clock_gettime, clock, time);
  if (clock == CLOCK_REALTIME) time->tv_sec += offset();
  return result;
}

int pthread_cond_timedwait(pthread_cond_t *condition, pthread_mutex_t *mutex,
                           const struct timespec *deadline) {
  if (deadline->tv_sec < UPTIME_LIMIT)
    return pthread_cond_clockwait(condition, mutex, CLOCK_MONOTONIC, deadline);
  for (;;) {
    time_t ahead = offset();
    struct timespec real = {deadline->tv_sec - ahead, deadline->tv_nsec};
    int result = pthread_cond_clockwait(condition, mutex, CLOCK_REALTIME, &real);
    if (result != ETIMEDOUT || offset() >= ahead) return result;
  }
}
