#!/usr/bin/env bash
# Checkpoints of every format version keep loading; those whose names end in a number are of that one, the others of 1.
# Do not write these files anew: if what is saved must change, raise the version.
# Each was left by its command below, with -checkpoint_interval 0 -checkpoint FILE. Those of version 1 hold another default of -parareal_rtol.
. "$NC_ROOT/test/check.sh"

# resumes FILE KEY OPTIONS...: the kernel may differ from the one that wrote the file, hence the tolerance.
resumes() {
  run -grid_length 10 -profile_center 4 -grid_cells 128 -grid_coarsening 2 -grid_buffer 1.25 -snapshot_count 3 "${@:3}"
  mv summary.json afresh.json
  run -restart "$NC_ROOT/test/app/input/$1"
  agrees "$2" afresh.json 1e-9
}

resumes serial.chk central_time -solver serial
equals options.parareal_rtol 1e-10
resumes parareal.chk central_time -solver parareal -parareal_slices 4 -parareal_iterations 2

resumes adaptive2.chk central_time -fine_ts_type rk -model_mass 1
resumes parareal2.chk central_time -solver parareal -parareal_slices 4 -parareal_iterations 2
resumes zoom2.chk critical_amplitude -task threshold -threshold_rtol 1e-3 -profile_amplitude 0.2 -grid_zoom

resumes infinity3.chk radiated_energy -profile_amplitude 0.1 -grid_infinity -grid_end_time 6
resumes threshold3.chk critical_amplitude -task threshold -threshold_rtol 1e-3 -profile_amplitude 0.2

resumes adaptive4.chk black_hole_mass -fine_ts_type rk -profile_amplitude 0.3
resumes scan4.chk runs.3.black_hole_mass -task scan -scan_range 0.1,0.4 -scan_samples 4

resumes horizon5.chk event_horizon_time -fine_ts_type rk -profile_amplitude 0.3 -horizon_cross

adaptive=(-grid_buffer 6.25 -solver parareal -parareal_slices 4 -fine_ts_type rk -coarse_ts_type rk -coarse_ts_rtol 1e-4 -fine_ts_rtol 1e-12 -profile_amplitude 0.1)
resumes parareal5.chk central_time "${adaptive[@]}"
resumes accurate5.chk critical_amplitude -task threshold -accuracy 1e-3
resumes parareal6.chk central_time "${adaptive[@]}"

# /*TEST
#   test:
# TEST*/
