static const char help[] = "Files appear whole or not at all.\n";

#include "refusal.h"
#include <nullcone/io.h>
#include <fcntl.h>
#include <glob.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define CallSystem(...) PetscCheck((__VA_ARGS__) >= 0, PETSC_COMM_SELF, PETSC_ERR_SYS, "%s failed", #__VA_ARGS__)

static char big[2][1 << 20];

static PetscBool Holds(const char path[], const char expected[])
{
  char *text;

  if (NcFileReadText(path, sizeof(big[0]), &text)) return PETSC_FALSE;
  const int differs = strcmp(text, expected);
  return (PetscBool)(!PetscFree(text) && !differs);
}

static PetscBool NothingLeftBehind(void)
{
  glob_t    found;
  const int code = glob(".nullcone*", 0, NULL, &found);

  globfree(&found);
  return (PetscBool)(code == GLOB_NOMATCH);
}

static PetscErrorCode CheckLinks(void)
{
  struct stat status;

  PetscFunctionBeginUser;
  CallSystem(mkdir("folder", 0777));
  CallSystem(symlink("../file", "folder/link"));
  PetscCall(CheckTrue("two names of a file to come", NcFileIsSame("folder/link", "./file") && !NcFileIsSame("file", "folder/file")));
  PetscCall(NcFileWrite("folder/link", "first", 5));
  CallSystem(chmod("file", 0640));
  PetscCall(NcFileWrite("folder/link", "second", 6));
  CallSystem(lstat("folder/link", &status));
  PetscCall(CheckTrue("a link stays a link", S_ISLNK(status.st_mode) && Holds("file", "second") && NcFileIsSame("file", "folder/link")));
  CallSystem(stat("file", &status));
  PetscCall(CheckTrue("permissions stay", (status.st_mode & 0777) == 0640));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckPaths(void)
{
  char *text;

  PetscFunctionBeginUser;
  CallSystem(symlink("loop", "loop"));
  PetscCall(CheckRefusal(NcFileCheckWritable("loop"), NC_ERR_INPUT, "Cannot write 'loop'"));
  PetscCall(CheckRefusal(NcFileCheckWritable("absent/file"), NC_ERR_INPUT, "create its folder"));
  PetscCall(CheckRefusal(NcFileCheckWritable("folder"), NC_ERR_INPUT, "the name of a file"));
  PetscCall(CheckRefusal(NcFileCheckWritable("file/"), NC_ERR_INPUT, "Cannot write 'file/'"));
  PetscCall(CheckRefusal(NcFileWrite("absent/file", "", 0), NC_ERR_WRITE, "Cannot write 'absent/file'"));
  PetscCall(CheckRefusal(NcFileReadText("file", 5, &text), NC_ERR_INPUT, "larger than the limit"));
  PetscCall(NcFileCheckWritable("new"));
  PetscCall(NcFileCheckWritable("file"));
  PetscCall(CheckTrue("checking changes nothing", access("new", F_OK) && Holds("file", "second") && NothingLeftBehind()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckPipe(void)
{
  char got[8] = "";
  int  reader;

  PetscFunctionBeginUser;
  CallSystem(mkfifo("pipe", 0666));
  PetscCall(NcFileCheckWritable("pipe"));
  CallSystem(reader = open("pipe", O_RDONLY | O_NONBLOCK));
  PetscCall(NcFileWrite("pipe", "piped", 5));
  PetscCall(CheckTrue("a pipe is written, not replaced", read(reader, got, sizeof(got) - 1) == 5 && !strcmp(got, "piped")));
  CallSystem(close(reader));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A limit on file size fails a write halfway, as a full disk does. */
static PetscErrorCode CheckFullDisk(void)
{
  struct rlimit limit;

  PetscFunctionBeginUser;
  CallSystem(getrlimit(RLIMIT_FSIZE, &limit));
  CallSystem(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4096, limit.rlim_max}));
  const PetscErrorCode code = NcFileWrite("file", big[0], sizeof(big[0]));
  CallSystem(setrlimit(RLIMIT_FSIZE, &limit));
  PetscCall(CheckRefusal(code, NC_ERR_WRITE, "free some space"));
  PetscCall(CheckTrue("the earlier file survives a full disk", Holds("file", "second") && NothingLeftBehind()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckKilled(void)
{
  uint64_t state  = 9;
  int      broken = 0;
  pid_t    writer;

  PetscFunctionBeginUser;
  for (int k = 0; k < 2; k++) memset(big[k], 'a' + k, sizeof(big[k]) - 1);
  PetscCall(NcFileWrite("folder/big", big[0], strlen(big[0])));
  for (int trial = 0; trial < 20; trial++) {
    CallSystem(writer = fork());
    if (!writer) {
      for (int k = 1; !NcFileWrite("folder/big", big[k % 2], strlen(big[0])) && k < 1000; k++) continue;
      _exit(1);
    }
    PetscCall(PetscSleep(CheckRandom(&state, 0, 0.02)));
    CallSystem(kill(writer, SIGKILL));
    CallSystem(waitpid(writer, NULL, 0));
    broken += !Holds("folder/big", big[0]) && !Holds("folder/big", big[1]);
  }
  PetscCall(CheckTrue("a killed writer leaves the old file or the new", !broken));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Test(void)
{
  PetscFunctionBeginUser;
  PetscCall(CheckLinks());
  PetscCall(CheckPaths());
  PetscCall(CheckPipe());
  PetscCall(CheckFullDisk());
  PetscCall(CheckKilled());
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
