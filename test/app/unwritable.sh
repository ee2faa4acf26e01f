#!/usr/bin/env bash
# A bad path is found before the work, a full disk is status 4, and an earlier file survives a failed run.
. "$NC_ROOT/test/check.sh"

run -grid_cells 256
cp summary.json earlier.json
refused 2 "Cannot write 'absent/s.json'" -summary absent/s.json
[[ ! -s stdout ]] || fail "the work had begun"
NSIZE=2 refused 2 "Cannot write '\.'" -checkpoint .
refused 2 'name the same file' -summary same -checkpoint ./same
refused 3 'converge' -summary summary.json -solver parareal -grid_cells 1024 -grid_buffer 5 -profile_center 20 -parareal_slices 16 -parareal_max_it 1
cmp summary.json earlier.json || fail "the earlier summary is lost"

# into_full_disk PATTERN OPTIONS...
into_full_disk() {
  local status=0
  launch -grid_cells 256 "${@:2}" >/dev/full 2>stderr || status=$?
  [[ $status == 4 && $(wc -l <stderr) == 1 ]] || fail "exit status $status, or not one message"
  says "$1" stderr
}
into_full_disk 'No space left' -summary /dev/stdout
into_full_disk 'Cannot write standard output' -summary kept.json
agrees max_compactness kept.json 0

# /*TEST
#   test:
# TEST*/
