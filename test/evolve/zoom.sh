#!/usr/bin/env bash
# An evolution with zoom agrees with a fixed grid where that suffices, and is the same for every solver, restarted or not.
. "$NC_ROOT/test/check.sh"

run -grid_zoom -profile_amplitude 0.011
near mass 0.1525 5e-4
run -grid_zoom
equals outcome dispersed
near max_compactness 0.33796 3e-4
near max_central_field 1.3565 2e-3
! value outer_radius >/dev/null 2>&1 || fail 'an outer radius, though the outer rays are gone'

# Too weak to zoom on: the whole triangle, with the weak-field value A max(rho phi)' at the centre.
run -grid_zoom -profile_type tanh -profile_center 8 -grid_length 20 -profile_amplitude 1e-4
near max_central_field 8.124e-4 1e-6
near outer_radius 0.3125 5e-3

# About 1e-9 above the threshold of this grid. The hole is far smaller than a cell of the initial cone.
case=(-grid_zoom -profile_center 4 -grid_length 10 -grid_cells 256 -profile_amplitude 0.2122322282)
run "${case[@]}" -checkpoint saved -checkpoint_interval 0
holds 'a tiny hole' 'x > 5e-5 && x < 5e-4' "$(value mass)"
holds 'deep zoom' 'x > 30' "$(value zoom_factor)"
mv summary.json serial.json
run -restart saved
agrees mass serial.json 0
NSIZE=2 run "${case[@]}" -solver wavefront
agrees mass serial.json 1e-4
NSIZE=2 run "${case[@]}" -parareal_slices 4 -parareal_iterations 4 -checkpoint saved -checkpoint_interval 0
agrees mass serial.json 1e-4
run -restart saved
agrees mass serial.json 1e-4

# The last checkpoint of a dispersal comes after all iterations. A restart from it runs none, and reports those of the saved run.
dispersal=(-grid_zoom -grid_cells 256 -profile_center 4 -grid_length 10)
run "${dispersal[@]}"
mv summary.json serial.json
dispersal+=(-solver parareal -parareal_slices 4 -checkpoint saved -checkpoint_interval 0)
run "${dispersal[@]}" -parareal_converged_reason
says 'solve converged due to CONVERGED_RTOL'
mv summary.json whole.json
NSIZE=2 run -restart saved -parareal_trace trace.json
says 'parareal_trace is not written'
agrees max_central_field whole.json 0
agrees iterations whole.json 0
equals converged_reason "$(value converged_reason whole.json)"
agrees max_central_field serial.json 1e-10

# It claims no convergence that was not checked, or not reached.
run "${dispersal[@]}" -parareal_iterations 2
run -restart saved -parareal_trace trace.json
says 'parareal_trace is not written'
equals converged_reason CONVERGED_ITS
refused 3 'Parareal has not converged' "${dispersal[@]}" -parareal_max_it 1
refused 3 'Parareal has not converged' -restart saved -parareal_max_it 1

refused 3 'Even with zoom the grid does not resolve' -grid_zoom -grid_cells 64 -profile_center 20 -profile_amplitude 0.1
refused 2 'too few for -grid_zoom' -grid_zoom -grid_cells 256 -solver coarse
refused 2 'slices are more than the 16 coarse steps' -grid_zoom -solver parareal -parareal_slices 17

# /*TEST
#   test:
# TEST*/
