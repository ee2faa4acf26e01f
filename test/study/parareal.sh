#!/usr/bin/env bash
# -accuracy by Parareal: the values of a separate solver, on any number of ranks, with each level begun from the one before.
. "$NC_ROOT/test/check.sh"

parareal=(-solver parareal -parareal_slices 8)

run -accuracy 1e-7 "${parareal[@]}" -parareal_monitor
equals accuracy_reached true
within outer_radius 0.2354407975 1e-10
within central_time 77.245290397 1e-9
# The jumps of the first iteration are the error of what it began from.
read -r predicted guessed < <(awk '$1 == 1 && $2 == "Parareal" { if (!first) first = $4; last = $4 } END { print first + 0, last + 0 }' stdout)
holds 'the guess is a hundred times better than the prediction' 'y < x / 100' "$predicted" "$guessed"

hole=(-accuracy 1e-6 -profile_center 4 -grid_length 10 -profile_amplitude 0.35 "${parareal[@]}")
run "${hole[@]}"
within final_mass 0.4848629 1e-7
mv summary.json one.json
NSIZE=3 run "${hole[@]}"
for key in final_mass final_mass_error horizon_tau iterations; do agrees $key one.json 0; done
for count in 1 9; do
  killed $count saved.chk "${hole[@]}"
  NSIZE=2 run -restart saved.chk
  for key in final_mass_error horizon_tau; do agrees $key one.json 0; done
done

# Each rank has seen the roughness of its own slices alone.
NSIZE=2 run -accuracy 1e-6 -solver parareal -parareal_slices 2 -checkpoint two.chk -checkpoint_interval 0
mv summary.json two.json
run -restart two.chk
agrees outer_radius_error two.json 0

run -accuracy 1e-4 -task threshold -profile_center 4 -grid_length 10 "${parareal[@]}"
within critical_amplitude 0.212012492 1e-9
run -accuracy 1e-4 -profile_center 4 -grid_length 10 -solver parareal -parareal_slices 500
holds 'no more slices than there is room for' 'x < 100' "$(value slices)"
for clash in '-parareal_iterations 2' '-parareal_rtol 1e-3' '-coarse_ts_type euler' '-parareal_levels 3'; do
  read -ra words <<<"$clash"
  refused 2 "${words[0]} .*conflicts with -accuracy" "${hole[@]}" "${words[@]}"
done

# /*TEST
#   test:
# TEST*/
