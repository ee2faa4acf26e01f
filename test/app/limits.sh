#!/usr/bin/env bash
# Settings that cannot work are refused before the work, and runs without an answer say so.
. "$NC_ROOT/test/check.sh"

refused 2 'give at least 16' -grid_cells 8
refused 2 'not divisible' -grid_cells 1001
refused 2 'more than the 2032 coarse steps' -solver parareal -parareal_slices 2033
refused 2 'too small for the stencil' -solver parareal -grid_cells 4096
refused 3 'not converged by iteration 2' -solver parareal -grid_cells 8192 -parareal_slices 16 -parareal_max_it 2
if ((NSIZE == 1)); then
  refused 2 'too few for one coarse step' -grid_cells 16 -grid_coarsening 16
  refused 2 'too small for the stencil' -grid_buffer 0.001
  refused 2 'leaves no step' -grid_buffer 80
  refused 2 'GiB a rank' -solver parareal -parareal_slices 16384 -grid_cells 262144
  refused 2 'give at most 7' -grid_interpolation_order 8
  refused 2 'give at least 0.6' -horizon_compactness 0.3
  refused 2 'is unknown: give one of auto' -kernel sse
  refused 2 'one of lwr, euler, rk' -coarse_ts_type beuler
  refused 2 'steps follow the grid' -fine_ts_dt 0.1
  refused 2 'turns the convergence test off' -parareal_iterations 2 -parareal_rtol 1e-6
  refused 2 'one evolution by Parareal' -parareal_trace trace.json
  refused 3 'which is no black hole' -profile_center 10 -profile_amplitude 0.08182148 -grid_cells 1024
fi

# /*TEST
#   test:
#   test:
#     suffix: 2
#     nsize: 2
# TEST*/
