/* Preloaded into the program, this plays a file system, as these variables ask:
 *   FAIL_CLOSE, FAIL_SYNC  a part of the names of the files whose quota is found full then
 *   NO_LOCKS               it has no locks
 *   NETWORK                it is NFS
 *   JOURNAL                a file that gets a line for each sync, renaming and removal */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/vfs.h>
#include <unistd.h>

#define REAL(function) ((int (*)())dlsym(RTLD_NEXT, #function))

static const char *
name_of(const int descriptor)
{
  static char link[64], name[4096];
  sprintf(link, "/proc/self/fd/%d", descriptor);
  const ssize_t length = readlink(link, name, sizeof(name) - 1);
  name[length < 0 ? 0 : length] = '\0';
  return name;
}

static int
fails(const char *variable, const int descriptor)
{
  return getenv(variable) && strstr(name_of(descriptor), getenv(variable));
}

static void
note(const char *action, const char *name)
{
  if (!getenv("JOURNAL"))
    return;
  const int journal = open(getenv("JOURNAL"), O_WRONLY | O_CREAT | O_APPEND, 0600);
  dprintf(journal, "%s %s\n", action, basename(name));
  close(journal);
}

int
fclose(FILE *file)
{
  const int is_full = fails("FAIL_CLOSE", fileno(file)), status = REAL(fclose)(file);
  return is_full ? (errno = EDQUOT, EOF) : status;
}

int
fsync(const int descriptor)
{
  note("sync", name_of(descriptor));
  return fails("FAIL_SYNC", descriptor) ? (errno = EDQUOT, -1) : 0;
}

int
rename(const char *from, const char *to)
{
  note("rename", to);
  return REAL(rename)(from, to);
}

int
remove(const char *name)
{
  note("remove", name);
  return REAL(remove)(name);
}

int
flock(const int descriptor, const int operation)
{
  return getenv("NO_LOCKS") ? (errno = ENOLCK, -1) : REAL(flock)(descriptor, operation);
}

int
statfs(const char *name, struct statfs *system)
{
  const int status = REAL(statfs)(name, system);
  if (getenv("NETWORK"))
    system->f_type = 0x6969;
  return status;
}
