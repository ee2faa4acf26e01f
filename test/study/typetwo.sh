#!/usr/bin/env bash
# The constants of Yang-Mills collapse by two methods, against each other and against Gundlach, gr-qc/9610069.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/claims.sh"

ym=(-model_type yang-mills -grid_zoom -grid_cells 256)
shell=(-profile_formula '1 + A * r^2 * (exp(-(r - 3)^2) + exp(-(r + 3)^2))' -grid_length 32)
dent=(-profile_formula '1 - A * r^4 * exp(-2 * (r - 2)^2)' -grid_length 32)

run -model_type yang-mills -task mode -accuracy 1e-6
equals accuracy_reached true
near echo_period 0.73784 6e-5
near gamma 0.1964 7e-4
documented gamma README.md 'Yang–Mills: γ' 2
documented echo_period README.md 'its Δ' 2
# shellcheck disable=SC2016 # the backquotes are Markdown's
row=(share/doc/yang-mills.md '`-task mode`, by `rk`')
documented gamma "${row[@]}" 2
documented echo_period "${row[@]}" 3
period=$(value echo_period) gamma=$(value gamma)

# Another scheme, from other data.
run "${ym[@]}" "${shell[@]}" -task mode -mode_cells 3072
near gamma "$gamma" 1e-7
near echo_period "$period" 4e-6
within gamma "$gamma" 0
within echo_period "$period" 0
near gauge_rates.time_shift 1 1e-5
holds 'errors below 1e-5' 'x < 1e-5 && y < 1e-5' "$(value echo_period_error)" "$(value gamma_error)"
refused 2 'makes no table of data' "${ym[@]}" -task mode -mode_table table

scales() {
  run "${ym[@]}" "$@" -task scaling -fine_ts_type rk -sweep_order 6 -fine_ts_rtol 1e-6 -scaling_samples 8 -scaling_range 1e-12,1e-5
  equals critical_type II
  near echo_period 0.73784 1e-3
  within echo_period "$period" 0
  within gamma "$gamma" 0
  within gamma_curvature "$gamma" 0
  holds 'the error of gamma is below 0.001' 'x < 1e-3' "$(value gamma_error)"
}

scales "${shell[@]}" -profile_amplitude 0.1
near critical_amplitude 0.0961088 2e-7
scales "${dent[@]}" -profile_amplitude 0.03 -grid_cells 320

# /*TEST
#   test:
#     requires: slepc muparser !instrumentation
#     timeoutfactor: 2
# TEST*/
