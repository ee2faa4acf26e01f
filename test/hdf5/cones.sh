#!/usr/bin/env bash
# Series and snapshots: against the exact weak field, alike from every solver, and on the cones that were asked for.
. "$NC_ROOT/test/check.sh"

small=(-profile_center 4 -grid_length 10 -grid_cells 512 -grid_coarsening 4)

checks=()

cones() {
  local file=cones${#checks[@]}.h5
  run "${small[@]}" -output "$file" "$@"
  checks+=(+ cones "$file")
}

run "${small[@]}" -grid_cells 2048 -profile_amplitude 1e-4 -snapshot_times 0,2.5,3.75,5 -output weak.h5
checks+=(+ weak weak.h5)

for data in '0.1 -snapshot_count 7' '0.3 -snapshot_count 9 -horizon_compactness 0.8' '0.1 -snapshot_times 0.02,3.3,3.32,9.375'; do
  read -ra options <<<"-profile_amplitude $data"
  n=$((${n:-0} + 1))
  run "${small[@]}" "${options[@]}" -output "serial$n.h5"
  NSIZE=2 run "${small[@]}" "${options[@]}" -solver parareal -parareal_slices 5 -output "parareal$n.h5"
  NSIZE=3 run "${small[@]}" "${options[@]}" -solver wavefront -output "wavefront$n.h5"
  checks+=(+ agree {serial,parareal,wavefront}"$n.h5")
done

cones -snapshot_count 0
cones -snapshot_count 1
cones -snapshot_count 4
cones -snapshot_count 4 -solver coarse
cones -snapshot_count 3 -snapshot_from 6.875
cones -snapshot_times 5,1.251,1.25,20
says '1 of -snapshot_times lie past the end'
cones -profile_amplitude 0.3 -snapshot_count 16
cones -profile_amplitude 0.3 -snapshot_from 8
says 'snapshot_from lies past the end'

# A prompt collapse.
tabulate prompt.txt 2001 40 '2 * g(0, 1)'
for scheme in lwr rk; do
  run -profile_file prompt.txt -grid_cells 8192 -fine_ts_type $scheme -output "$scheme.h5"
  checks+=(+ close_up "$scheme.h5")
done

run -profile_center 4 -grid_length 10 -profile_amplitude 1e-4 -accuracy 1e-4 -output uneven.h5
run -profile_center 4 -grid_length 30 -profile_amplitude 0.35 -accuracy 1e-4 -horizon_cross -output inside.h5
inspect "${checks[@]}" + flat uneven.h5 + horizons inside.h5 + mirrors inside.h5 summary.json

refused 2 'snapshot_count conflicts' -snapshot_count 3 -snapshot_times 1
refused 2 'snapshot_from conflicts' -snapshot_from 3 -snapshot_times 1
refused 2 'snapshot_count' -snapshot_count 1025

# /*TEST
#   test:
#     requires: hdf5 plot
# TEST*/
