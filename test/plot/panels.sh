#!/usr/bin/env bash
# Every task gets its panels, all labelled, and they show what the file holds.
. "$NC_ROOT/test/check.sh"

# compute NAME OPTIONS...
compute() {
  run -profile_center 4 -grid_length 10 -grid_cells 512 -grid_coarsening 4 -output "$1.h5" "${@:2}"
  files+=("$1.h5")
}

files=()
if [[ $1 == spectra ]]; then
  compute mode -task mode -mode_cells 1024
  compute contraction -task contraction -grid_cells 128 -grid_coarsening 2 -parareal_slices 4
elif [[ $1 == horizon ]]; then
  run -options_file "$NC_ROOT/runs/inside.opts" -output inside.h5
  files+=(inside.h5)
  compute ringing -horizon_cross -profile_amplitude 0.35 -grid_infinity -grid_end_time 500
  compute outside -horizon_cross -profile_amplitude 0.35 -horizon_depth 1
  compute yang-mills -horizon_cross -model_type yang-mills -profile_amplitude 0.8 -grid_length 20
  compute dispersed -horizon_cross -profile_amplitude 0.1 -snapshot_count 0
else
  compute flat -profile_amplitude 0 -solver parareal -snapshot_count 2
  compute trapped -profile_amplitude 3
  NSIZE=2 compute measured -profile_amplitude 0.3 -parareal_slices 4 -snapshot_from 2
  compute projected -profile_amplitude 0.1 -solver parareal -parareal_slices 5 -parareal_monitor_defect -snapshot_count 0
  compute converge -task converge -profile_amplitude 0.1
  compute threshold -task threshold -threshold_rtol 1e-3
  compute width -task threshold -threshold_rtol 1e-3 -threshold_parameter width -profile_amplitude 0.2
  compute scan -task scan -scan_range 0.1,0.3 -scan_samples 3
  compute scaling -task scaling -grid_zoom -grid_cells 256 -scaling_samples 5
  compute infinity -profile_amplitude 0.15 -grid_infinity -grid_end_time 1000
  compute yang-mills -model_type yang-mills -profile_amplitude 0.05 -grid_length 20 -fine_ts_type rk -grid_buffer 1
fi
PYTHONPATH=$NC_ROOT/share/plot "$PYTHON" -B "$NC_ROOT/test/plot/panels.py" "${files[@]}"

# /*TEST
#   test:
#     requires: hdf5 plot !instrumentation !mpich
#     args: evolutions
#   test:
#     suffix: spectra
#     requires: hdf5 plot slepc !instrumentation !mpich
#     args: spectra
#   test:
#     suffix: horizon
#     requires: hdf5 plot !instrumentation !mpich
#     args: horizon
# TEST*/
