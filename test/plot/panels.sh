#!/usr/bin/env bash
# Every task gets its panels, all labelled, and they show what the file holds.
. "$NC_ROOT/test/check.sh"

# given NAME OPTIONS...
given() {
  run -output "$1.h5" "${@:2}"
  files+=("$1.h5")
}

# compute NAME OPTIONS...: a small pulse.
compute() {
  given "$1" -profile_center 4 -grid_length 10 -grid_cells 512 -grid_coarsening 4 "${@:2}"
}

files=()
if [[ $1 == spectra ]]; then
  compute mode -task mode -mode_cells 1024
  compute contraction -task contraction -grid_cells 128 -grid_coarsening 2 -parareal_slices 4
elif [[ $1 == horizon ]]; then
  given inside -options_file "$NC_ROOT/runs/inside.opts"
  compute ringing -horizon_cross -profile_amplitude 0.35 -grid_infinity -grid_end_time 500
  compute outside -horizon_cross -profile_amplitude 0.35 -horizon_depth 1
  compute yang-mills -horizon_cross -model_type yang-mills -profile_amplitude 0.8 -grid_length 20
  compute dispersed -horizon_cross -profile_amplitude 0.1 -snapshot_count 0
elif [[ $1 == families ]]; then
  matter=(-model_type yang-mills)
  for width in 0.8 0.45; do
    given "compact-$width" "${matter[@]}" -profile_formula "(1-(r/$width)^2)/(1+(r/$width)^2)" -grid_length 30 -accuracy 1e-3
  done
  given negative "${matter[@]}" -profile_formula '1+A*r^2*exp(-(r-3)^2)' -profile_amplitude -0.1 -grid_length 14 -task threshold \
    -threshold_rtol 1e-2 -grid_cells 512
  given mirrored "${matter[@]}" -profile_formula '-1+0.1*r^2*exp(-(r-3)^2)' -grid_length 14 -horizon_cross -grid_cells 512
  kinds=("${matter[@]}" -profile_formula '(1-a*r^2*exp(-((r-1.5)/.5)^2))*(2*exp(-(r/6)^p)-1)' -profile_parameters 'a=0.3,p=2.4'
    -grid_length 30 -accuracy 1e-2)
  given jump "${kinds[@]}" -task threshold -threshold_of final_mass -threshold_parameter p -threshold_bracket 2.3,2.7
  given jumps "${kinds[@]}" -task scan -scan_parameter p -scan_range 2.32,2.68 -scan_samples 4
  given long -profile_formula "a*exp(-(r-2)^2)$(printf '+1e-3*exp(-(r-2.%d)^2)' {1..12})" -task scan -scan_samples 2 \
    -profile_parameters a=0.01 -model_mass 0.5 -scan_parameter model_mass -scan_range 0.1,0.2 -grid_length 10 -grid_cells 512
else
  compute flat -profile_amplitude 0 -solver parareal -snapshot_count 2
  compute trapped -profile_amplitude 3
  NSIZE=2 compute measured -profile_amplitude 0.3 -parareal_slices 4 -snapshot_from 2
  compute projected -profile_amplitude 0.1 -solver parareal -parareal_slices 5 -parareal_monitor_defect -snapshot_count 0
  compute converge -task converge -profile_amplitude 0.1
  compute threshold -task threshold -threshold_rtol 1e-3
  compute width -task threshold -threshold_rtol 1e-3 -threshold_parameter width -profile_amplitude 0.2
  compute scan -task scan -scan_range 0.1,0.3 -scan_samples 3
  compute scaling -task scaling -threshold_parameter width -profile_amplitude 0.2 -grid_zoom -grid_cells 256 -scaling_samples 5
  compute infinity -profile_amplitude 0.15 -grid_infinity -grid_end_time 1000
  compute yang-mills -model_type yang-mills -profile_amplitude 0.05 -grid_length 20 -fine_ts_type rk -grid_buffer 1
fi
PYTHONPATH=$NC_ROOT/share/python "$PYTHON" -B "$NC_ROOT/test/plot/panels.py" "${files[@]}" >drawn
sed 's/accuracy [^,]*/an accuracy/' drawn # the one reached depends on the machine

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
#   test:
#     suffix: families
#     requires: muparser hdf5 plot !instrumentation !mpich
#     args: families
# TEST*/
