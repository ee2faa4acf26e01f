/*
  Writing a file whole or not at all: the bytes go to a temporary file in the same folder, reach the disk, and only then take the name.
  The helpers return an errno value, so that each public function has one place that turns it into a message.
*/
#include "io/file.h"
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
  MAX_LINKS = 40
};

typedef struct {
  char        path[PETSC_MAX_PATH_LEN]; /* with symbolic links followed, so that they survive */
  struct stat status;
  PetscBool   exists;
  PetscBool   stream;     /* a pipe, a device or an open descriptor: it cannot be replaced */
  int         descriptor; /* if it is our standard output or error; else -1 */
} Target;

static int FolderLength(const char path[])
{
  const char *slash = strrchr(path, '/');

  return slash ? (int)(slash - path) + 1 : 0;
}

static int Beside(const char path[], const char name[], char result[PETSC_MAX_PATH_LEN])
{
  return snprintf(result, PETSC_MAX_PATH_LEN, "%.*s%s", FolderLength(path), path, name) < PETSC_MAX_PATH_LEN ? 0 : ENAMETOOLONG;
}

static PetscBool SameNode(const struct stat *a, const struct stat *b)
{
  return (PetscBool)(a->st_dev == b->st_dev && a->st_ino == b->st_ino);
}

/* Unlike realpath(), this also follows a link to a file that does not exist yet. */
static int FollowLinks(char path[PETSC_MAX_PATH_LEN])
{
  char link[PETSC_MAX_PATH_LEN], next[PETSC_MAX_PATH_LEN];

  for (int i = 0; i < MAX_LINKS; i++) {
    const ssize_t length = readlink(path, link, sizeof(link) - 1);

    if (length < 0) return 0;
    link[length] = '\0';
    if (Beside(link[0] == '/' ? "" : path, link, next)) return ENAMETOOLONG;
    memcpy(path, next, sizeof(next));
  }
  return ELOOP;
}

static int FindTarget(const char path[], Target *target)
{
  *target = (Target){.descriptor = -1};
  if (!path[0]) return ENOENT;
  if (Beside("", path, target->path)) return ENAMETOOLONG;
  if (stat(path, &target->status)) return errno == ENOENT ? FollowLinks(target->path) : errno;
  target->exists = PETSC_TRUE;
  if (S_ISDIR(target->status.st_mode)) return EISDIR;
  for (int descriptor = STDERR_FILENO; descriptor >= STDOUT_FILENO; descriptor--) {
    struct stat status;

    if (!fstat(descriptor, &status) && SameNode(&status, &target->status)) target->descriptor = descriptor;
  }
  target->stream =
    (PetscBool)(target->descriptor >= 0 || !S_ISREG(target->status.st_mode) || !strncmp(path, "/dev/fd/", strlen("/dev/fd/")));
  if (target->descriptor < 0 && access(path, W_OK)) return errno;
  return target->stream ? 0 : FollowLinks(target->path);
}

static int CreateTemporary(const Target *target, char path[PETSC_MAX_PATH_LEN], int *descriptor)
{
  for (int attempt = 0;; attempt++) {
    char name[64];

    (void)snprintf(name, sizeof(name), ".nullcone-%ld-%d.tmp", (long)getpid(), attempt);
    if (Beside(target->path, name, path)) return ENAMETOOLONG;
    *descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (*descriptor >= 0) return 0;
    if (errno != EEXIST) return errno;
  }
}

/* A closed pipe and a limit on file size would otherwise end the process by a signal. */
static int WriteAll(int descriptor, const char bytes[], size_t size)
{
  const struct sigaction ignore = {.sa_handler = SIG_IGN};
  struct sigaction       on_pipe, on_limit;
  int                    error = 0;

  (void)sigaction(SIGPIPE, &ignore, &on_pipe);
  (void)sigaction(SIGXFSZ, &ignore, &on_limit);
  for (size_t done = 0; done < size && !error;) {
    const ssize_t written = write(descriptor, bytes + done, size - done);

    if (written >= 0) done += (size_t)written;
    else if (errno != EINTR && errno != EAGAIN) error = errno;
  }
  (void)sigaction(SIGPIPE, &on_pipe, NULL);
  (void)sigaction(SIGXFSZ, &on_limit, NULL);
  return error;
}

static int WriteStream(const Target *target, const char bytes[], size_t size)
{
  (void)fflush(stdout);
  const int descriptor = target->descriptor >= 0 ? dup(target->descriptor) : open(target->path, O_WRONLY | O_APPEND);
  if (descriptor < 0) return errno;
  const int error = WriteAll(descriptor, bytes, size);
  return close(descriptor) && !error ? errno : error;
}

/* Makes the new name outlast a power cut, where the file system can. */
static void SyncFolder(const char path[])
{
  char      folder[PETSC_MAX_PATH_LEN];
  const int descriptor = Beside(path, ".", folder) ? -1 : open(folder, O_RDONLY);

  if (descriptor < 0) return;
  (void)fsync(descriptor);
  (void)close(descriptor);
}

/* Only root can give a file away, but any member can keep its group. Another group must not gain the old one's rights. */
static void KeepAccess(int descriptor, const struct stat *old)
{
  const PetscBool kept = (PetscBool)(!fchown(descriptor, old->st_uid, old->st_gid) || !fchown(descriptor, (uid_t)-1, old->st_gid));

  (void)fchmod(descriptor, kept ? old->st_mode & 0777 : (old->st_mode & 0707) | (old->st_mode & 07) << 3);
}

/* In a sticky folder, such as /tmp, a file that anyone may write is still replaced only by its owner or the folder's. */
static PetscBool IsProtected(const Target *target)
{
  const uid_t me = geteuid();
  char        path[PETSC_MAX_PATH_LEN];
  struct stat folder;

  if (!target->exists || !me || target->status.st_uid == me || Beside(target->path, ".", path) || stat(path, &folder)) return PETSC_FALSE;
  return (PetscBool)((folder.st_mode & S_ISVTX) && folder.st_uid != me);
}

static int Replace(const Target *target, const char bytes[], size_t size)
{
  char temporary[PETSC_MAX_PATH_LEN];
  int  descriptor = -1, error = CreateTemporary(target, temporary, &descriptor);

  if (error) return error;
  if (target->exists) KeepAccess(descriptor, &target->status);
  error = WriteAll(descriptor, bytes, size);
  if (!error && fsync(descriptor) && errno != EINVAL) error = errno;
  if (close(descriptor) && !error) error = errno;
  if (!error && rename(temporary, target->path)) error = errno;
  if (error) (void)unlink(temporary);
  else SyncFolder(target->path);
  return error;
}

static PetscBool IsFull(int error)
{
  return (PetscBool)(error == ENOSPC || error == EDQUOT || error == EFBIG);
}

static const char *Remedy(int error)
{
  if (IsFull(error)) return "free some space, or choose another disk";
  if (error == ENOENT) return "create its folder, or choose another path";
  return error == EISDIR ? "give the name of a file" : "choose another path";
}

/*@
  NcFileCheckWritable - Raises NC_ERR_INPUT for a path that NcFileWrite() could not use.

  path - the file, which need not exist

  It leaves nothing behind. A disk too full for an empty file raises NC_ERR_WRITE.
@*/
PetscErrorCode NcFileCheckWritable(const char path[])
{
  Target target;
  char   temporary[PETSC_MAX_PATH_LEN];
  int    descriptor = -1, error = FindTarget(path, &target);

  PetscFunctionBegin;
  if (!error && !target.stream) error = IsProtected(&target) ? EPERM : CreateTemporary(&target, temporary, &descriptor);
  if (descriptor >= 0) {
    (void)close(descriptor);
    (void)unlink(temporary);
  }
  PetscCheck(!error, PETSC_COMM_SELF, IsFull(error) ? NC_ERR_WRITE : NC_ERR_INPUT, "Cannot write '%s': %s; %s", path, strerror(error),
             Remedy(error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcFileWrite - Writes a file whole, or raises NC_ERR_WRITE and leaves an earlier one as it was.

  Symbolic links, permissions and the group are kept. Pipes, devices and the standard streams are written directly.
@*/
PetscErrorCode NcFileWrite(const char path[], const void *bytes, size_t size)
{
  Target target;
  int    error = FindTarget(path, &target);

  PetscFunctionBegin;
  if (!error) error = target.stream ? WriteStream(&target, bytes, size) : Replace(&target, bytes, size);
  PetscCheck(!error, PETSC_COMM_SELF, NC_ERR_WRITE, "Cannot write '%s': %s; %s", path, strerror(error), Remedy(error));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Lets compose() print into memory, and writes the result. Errors of the stream are checked here, once. */
PetscErrorCode NcFileCompose(const char path[], NcFileComposer *compose, const void *ctx)
{
  char  *bytes  = NULL;
  size_t size   = 0;
  FILE  *stream = open_memstream(&bytes, &size);

  PetscFunctionBegin;
  PetscCheck(stream, PETSC_COMM_SELF, NC_ERR_WRITE, "Cannot write '%s': out of memory", path);
  PetscErrorCode code   = compose(stream, ctx);
  const int      failed = ferror(stream), unclosed = fclose(stream);
  if (!code && !failed && !unclosed) code = NcFileWrite(path, bytes, size);
  free(bytes);
  PetscCall(code);
  PetscCheck(!failed && !unclosed, PETSC_COMM_SELF, NC_ERR_WRITE, "Cannot write '%s': out of memory", path);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcFileIsSame - Tells whether writing to one path would replace the file at the other.

  path, other - the two paths; neither file need exist yet
@*/
PetscBool NcFileIsSame(const char path[], const char other[])
{
  const char *paths[2] = {path, other};
  Target      targets[2];
  struct stat folders[2];
  char        folder[PETSC_MAX_PATH_LEN];

  for (int i = 0; i < 2; i++) {
    if (FindTarget(paths[i], &targets[i]) || targets[i].stream) return PETSC_FALSE;
    if (Beside(targets[i].path, ".", folder) || stat(folder, &folders[i])) return PETSC_FALSE;
  }
  if (targets[0].exists && targets[1].exists) return SameNode(&targets[0].status, &targets[1].status);
  return (PetscBool)(SameNode(&folders[0], &folders[1]) &&
                     !strcmp(targets[0].path + FolderLength(targets[0].path), targets[1].path + FolderLength(targets[1].path)));
}
