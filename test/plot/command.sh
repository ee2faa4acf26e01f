#!/usr/bin/env bash
# nullcone-plot on a file of format version 1, and on what it must refuse.
. "$NC_ROOT/test/check.sh"

plot() {
  "$NC_BUILD/bin/nullcone-plot" "$@"
}

# declines STATUS ARGUMENTS...: with one line, which is shown up to any words of HDF5's own.
declines() {
  local status=0
  plot "${@:2}" >stdout 2>stderr || status=$?
  [[ $status == "$1" && $(wc -l <stderr) == 1 && ! -s stdout ]] || fail "status $status, or not one line, from: ${*:2}"
  sed 's/ The cause.*//' stderr
}

cp "$NC_ROOT/test/hdf5/input/version1.h5" old.h5
cp old.h5 $'\xe9 $x$.png'
head -c 3000 old.h5 >cut.h5
echo '{}' >summary.json
"$PYTHON" -c '
import h5py, shutil
h5py.File("foreign.h5", "w").close()
with h5py.File(shutil.copy("old.h5", "newer.h5"), "r+") as file: file.attrs["format_version"] = 2
with h5py.File(shutil.copy("old.h5", "lacking.h5"), "r+") as file: del file["series/tau"]'

plot old.h5 --dpi 30
[[ $(head -c 4 old.png) == $'\x89PNG' ]] || fail 'no PNG'
plot $'\xe9 $x$.png' -p centre,spacetime -o $'a\nb.PDF'
[[ $(head -c 4 $'a\nb.PDF') == %PDF ]] || fail 'no PDF'

cp old.png before.png
declines 2 absent.h5
declines 2 summary.json
declines 2 foreign.h5
declines 2 newer.h5
declines 2 cut.h5
declines 2 lacking.h5 -o old.png
declines 2 old.h5 -o old.jpg
declines 2 old.h5 -p echoes
declines 2 $'\xe9 $x$.png'
declines 2
declines 4 old.h5 -p centre -o absent/old.png
echo 'text.usetex: True' >matplotlibrc
plot old.h5 -p centre -o tex.png
exec 9<old.h5
flock 9
plot old.h5 -p centre -o locked.png
exec 9<&-
cmp old.png before.png || fail 'a failure changed an earlier picture'

# /*TEST
#   test:
#     requires: plot !instrumentation !mpich
# TEST*/
