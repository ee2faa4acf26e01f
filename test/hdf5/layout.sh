#!/usr/bin/env bash
# The HDF5 file of every task describes itself, reads with h5py and h5dump, and keeps the layout of format version 1.
. "$NC_ROOT/test/check.sh"

checks=()

# mirrors NAME OPTIONS...
mirrors() {
  run -profile_center 4 -grid_length 10 -grid_cells 512 -grid_coarsening 4 -output "$1.h5" "${@:2}"
  mv summary.json "$1.json"
  checks+=(+ mirrors "$1.h5" "$1.json")
}

if [[ $1 == spectra ]]; then
  mirrors mode -task mode -mode_cells 1024
  mirrors contraction -task contraction -grid_cells 128 -grid_coarsening 2 -parareal_slices 4
  inspect "${checks[@]}"
  exit
fi

mirrors converge -task converge -profile_amplitude 0.1
mirrors threshold -task threshold -threshold_rtol 1e-3
mirrors scaling -task scaling -scaling_samples 4
mirrors out -profile_amplitude 0.3 -solver parareal -parareal_slices 6 -parareal_monitor_defect
checks+=(+ option out.h5 profile_amplitude + option out.h5 grid_buffer + option out.h5 parareal_correction)

if command -v h5dump >/dev/null; then
  h5dump out.h5 >dump || fail 'h5dump cannot read the file'
  holds mass 'x == y' "$(value mass out.json)" "$(h5dump -m %.17g -d /mass out.h5 | sed -n 's/^ *(0): \([0-9]\)/\1/p')" >/dev/null
  h5dump -a /snapshots/0001/m/units out.h5 | grep -q '"length"' || fail 'h5dump shows no units'
fi

# The committed file came from this command. Do not write it anew: if the layout must change, raise the version.
run -profile_center 4 -grid_length 10 -grid_cells 64 -grid_coarsening 2 -grid_buffer 1.875 -profile_amplitude 0.3 -snapshot_count 2 \
  -solver parareal -parareal_slices 3 -parareal_monitor_defect -output new.h5
checks+=(+ keeps "$NC_ROOT/test/hdf5/input/version1.h5" new.h5)

for name in 'a b"c\d%s.h5' 'größe φ.h5' $'line\nbreak.h5' $'latin\xe9.h5' 1e5; do
  run -grid_cells 256 -snapshot_count 0 -output "$name"
  checks+=(+ option "$name" output)
done
inspect "${checks[@]}"

# /*TEST
#   test:
#     requires: hdf5 plot
#     args: evolutions
#   test:
#     suffix: spectra
#     requires: hdf5 plot slepc
#     args: spectra
# TEST*/
