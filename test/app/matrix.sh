#!/usr/bin/env bash
# One column of the manual's table of what works with what. A yes must give its result, and a no is refused.
. "$NC_ROOT/test/check.sh"

shell='exp(-((r - 1) / 0.5)^2)'
case $1 in
1) data=(-profile_formula "$shell" -grid_length 8) weak=0.1 strong=0.6 ;;
2) data=(-profile_formula "$shell" -grid_length 8 -model_mass 0.2) weak=0.1 strong=0.6 ;;
3) data=(-profile_formula "$shell" -grid_length 8 -model_type complex -model_charge 0.5 -profile_wavenumber 0.3) weak=0.1 strong=0.6 ;;
4) data=(-profile_formula '1 + r^2 * (exp(-(r - 3)^2) + exp(-(r + 3)^2))' -grid_length 32 -model_type yang-mills) weak=0.03 strong=0.12 ;;
esac

# Sets what a row needs beside its own options, as little as will do, and the key that shows it has worked.
needs() {
  more=(-grid_cells 1024 -grid_buffer 2 -profile_amplitude "$weak") key=central_time
  case $1 in
  *converge) more+=(-grid_cells 256) key=order ;;
  *scan) more+=(-scan_range "$weak,$strong" -scan_samples 2) key=crossings.0.low ;;
  *threshold) more+=(-grid_cells 256 -fine_ts_type rk -fine_ts_rtol 1e-5 -threshold_rtol 1e-2) key=critical_amplitude ;;
  *scaling) more=(-profile_amplitude "$weak" -accuracy 0.1 -scaling_samples 6) key=gamma ;;
  *mode) more=(-profile_amplitude "$weak" -accuracy 1e-2) key=growth_rate ;;
  *contraction) more+=(-grid_cells 256 -parareal_slices 4 -contraction_iterations 1) key=singular_values.0 ;;
  *parareal) more+=(-parareal_slices 4) key=iterations ;;
  *accuracy*) key=central_time_error ;;
  *infinity) key=radiated_energy ;;
  *cross) more+=(-profile_amplitude "$strong" -fine_ts_type rk -fine_ts_rtol 1e-5 -grid_cells 512) key=event_horizon_time ;;
  *compactness*) more+=(-profile_amplitude "$strong") key=mass ;;
  *slice) key=slice_mass ;;
  esac
}

rows=0
while IFS='|' read -ru 3 -a cells; do
  row=${cells[1]//\`/} row=${row# } row=${row% }
  read -ra options <<<"$row"
  needs "$row"
  if [[ ${cells[$1 + 1]} == ' yes ' ]]; then
    launch "${data[@]}" "${more[@]}" "${options[@]}" -summary summary.json >stdout 2>stderr || fail "exit status $? from $row"
    holds "$row" 'x > 0' "$(value $key)"
  else
    refused 2 '^nullcone: ' "${data[@]}" "${more[@]}" "${options[@]}" >/dev/null
    echo "$row: refused"
  fi
  rows=$((rows + 1))
done 3< <(grep -E '^\| `[^|]*\|( (yes|no) \|){4}$' "$NC_ROOT/share/doc/questions.md")
holds 'all rows' 'x == y' $rows "$(grep -cE '\| (yes|no) ' "$NC_ROOT/share/doc/questions.md")"

# /*TEST
#   test:
#     suffix: scalar
#     requires: muparser slepc !mpich !instrumentation
#     timeoutfactor: 2
#     args: 1
#   test:
#     suffix: potential
#     requires: muparser slepc !mpich !instrumentation
#     timeoutfactor: 2
#     args: 2
#   test:
#     suffix: charged
#     requires: muparser slepc !mpich !instrumentation
#     timeoutfactor: 2
#     args: 3
#   test:
#     suffix: yangmills
#     requires: muparser slepc !mpich !instrumentation
#     timeoutfactor: 2
#     args: 4
# TEST*/
