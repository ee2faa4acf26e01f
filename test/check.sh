# shellcheck shell=bash
# Checks for tests that run the program. Each prints one line that is the same on every machine, or ends
# the test with what it found. A test starts in an empty folder, with these in its environment:
#   NULLCONE, MPIEXEC, PYTHON   the program, its launcher, and a Python (with h5py if it "requires: plot")
#   NC_ROOT, NC_BUILD           the source tree and the build folder
#   TMPDIR                      a folder of its own, which is removed afterwards
#   NSIZE                       the ranks that run and refused use: the block's nsize, or NSIZE=3 run ...
set -eu
export PETSC_OPTIONS=

fail() {
  echo "FAILED: $*" >&2
  tail -n 30 stdout stderr >&2 2>/dev/null
  exit 1
}

# launch OPTIONS...: runs the program on NSIZE ranks, and nothing more.
launch() {
  local starter=()
  ((NSIZE == 1)) || starter=("$MPIEXEC" -n "$NSIZE")
  "$NC_ROOT/test/turn" "$NSIZE" "${starter[@]}" "$NULLCONE" "$@"
}

# run OPTIONS...: the program succeeds and leaks nothing. Leaves the files stdout, stderr and summary.json.
run() {
  rm -f summary.json
  PETSC_OPTIONS=-malloc_dump launch -summary summary.json "$@" >stdout 2>stderr || fail "exit status $? from: $*"
  ! grep -qE '^\[ *[0-9]+\] *[0-9]+ bytes' stdout stderr || fail "memory leaked by: $*"
}

# refused STATUS PATTERN OPTIONS...: the program ends with this status, and says why once, without a stack trace.
refused() {
  local expected=$1 pattern=$2 status=0
  shift 2
  launch "$@" >stdout 2>stderr || status=$?
  ((status == expected)) || fail "exit status $status, not $expected, from: $*"
  [[ $(grep -cE -- "$pattern" stderr) == 1 ]] || fail "not exactly one message with '$pattern' from: $*"
  ! grep -q 'PETSC ERROR' stdout stderr || fail "a stack trace from: $*"
  echo "status $expected: $pattern"
}

# killed COUNT FILE OPTIONS...: the program, on one rank, gets SIGKILL in mid-run, and FILE is its checkpoint number COUNT.
# It saves at every pause into a small pipe, so however fast it is, it cannot get far beyond what has been read.
killed() {
  "$PYTHON" -S - "$NULLCONE" "$@" >stdout 2>stderr <<'END' || fail "no kill in mid-run of: ${*:3}"
import fcntl, os, signal, subprocess, sys
program, count, path, *options = sys.argv[1:]
F_SETPIPE_SZ, HEADER = 1031, 32
source, sink = os.pipe()
fcntl.fcntl(sink, F_SETPIPE_SZ, 4096)
child = subprocess.Popen([program, *options, "-checkpoint", f"/dev/fd/{sink}", "-checkpoint_interval", "0"], pass_fds=[sink])
os.close(sink)
pipe = open(source, "rb")
for _ in range(int(count)):
    saved = pipe.read(HEADER)
    assert saved, "the run has ended"
    saved += pipe.read(int.from_bytes(saved[16:24], "little") - HEADER)
assert pipe.read(HEADER), "the run had no work left to lose"
child.kill()
assert child.wait() == -signal.SIGKILL, "the run ended by itself"
with open(path, "wb") as file:
    file.write(saved)
END
  echo "killed after $1 checkpoints"
}

# value KEY [FILE]: prints an entry of the summary. Dots descend: extrapolated.mass, bracket.0, defects.-1.
# Python is slow to start, so it lists all entries of a summary at once, in a file that is named after the contents.
value() {
  local file=${2:-summary.json} list entry
  list=$TMPDIR/entries-$(cksum <"$file") || return
  [[ -e $list ]] || "$PYTHON" -S -c '
import json, os, sys
def listed(key, entry):
    yield f"\t{key[1:]}\t{entry if isinstance(entry, str) else json.dumps(entry)}\0"
    if isinstance(entry, list):
        entry = {index: entry[index] for index in range(-len(entry), len(entry))}
    for name, member in entry.items() if isinstance(entry, dict) else ():
        yield from listed(f"{key}.{name}", member)
summary = json.load(open(sys.argv[1], encoding="utf-8"), parse_constant=lambda word: sys.exit(word + " is not JSON"))
partial = f"{sys.argv[2]}.{os.getpid()}"
with open(partial, "w", encoding="utf-8", errors="surrogateescape") as file:
    file.writelines(listed("", summary))
os.replace(partial, sys.argv[2])' "$file" "$list" || return
  IFS= read -rd '' entry < <(grep -azF -m 1 $'\t'"$1"$'\t' "$list") || { echo "$file has no entry $1" >&2 && return 1; }
  printf '%s\n' "${entry#$'\t'*$'\t'}"
}

# holds LABEL CONDITION X [Y [Z]]: an awk condition on the finite numbers x, y and z is true.
holds() {
  local label=$1 condition=$2 number
  shift 2
  for number; do [[ $number =~ ^[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?$ ]] || fail "$label: '$number' is not a number"; done
  awk -v x="$1" -v y="${2:-}" -v z="${3:-}" "function abs(a) { return a < 0 ? -a : a } BEGIN { exit !($condition) }" ||
    fail "$label: $condition is false for $*"
  echo "$label: ok"
}

# near KEY EXPECTED TOLERANCE: an entry of the summary is within an absolute tolerance of a number.
near() {
  holds "$1 within $3" 'abs(x - y) <= z' "$(value "$1")" "$2" "$3"
}

# agrees KEY FILE TOLERANCE: an entry of the summary is within a relative tolerance of that in another one.
agrees() {
  holds "$1 within $3 of $2" 'abs(x - y) <= z * abs(y)' "$(value "$1")" "$(value "$1" "$2")" "$3"
}

# equals KEY TEXT: an entry of the summary is exactly this.
equals() {
  [[ $(value "$1") == "$2" ]] || fail "$1 is '$(value "$1")', not '$2'"
  echo "$1: $2"
}

# says PATTERN [FILE]: the last run printed this, or the file holds it.
says() {
  grep -qE -- "$1" "${2:-stdout}" || fail "${2:-stdout} lacks '$1'"
  echo "says: $1"
}

# tabulate FILE ROWS RADIUS PHI [FORMAT]: a table of an awk expression in r, in which g(c, w) is exp(-((r - c) / w)^2).
tabulate() {
  LC_ALL=C awk -v rows="$2" -v radius="$3" -v format="%.17g ${5:-%.17g}\n" "function g(c, w) { c = ((r - c) / w)^2; return c < 600 ? exp(-c) : 0 }
    BEGIN { for (i = 0; i < rows; i++) { r = radius * i / (rows - 1); printf format, r, $4 } }" >"$1"
}

# within KEY EXPECTED ROUNDING [ERROR_KEY]: an entry is within its own error of a value that is known to that rounding.
within() {
  holds "the error of $1 covers the distance" "abs(x - y) <= z + $3" "$(value "$1")" "$2" "$(value "${4:-$1_error}")"
}

# silent: the last run gave no warning.
silent() {
  ! grep -q '^Warning' stdout || fail "a warning"
  echo "no warning"
}

# inspect CHECK ARGUMENTS...: one of the checks of an HDF5 file in test/hdf5/checks.py. Join several with +: h5py is slow to load.
inspect() {
  "$PYTHON" "$NC_ROOT/test/hdf5/checks.py" "$@"
}
