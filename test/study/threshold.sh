#!/usr/bin/env bash
# -task threshold finds the published threshold, and the same one however the work is done.
. "$NC_ROOT/test/check.sh"
. "$NC_ROOT/test/claims.sh"

run -task threshold -threshold_rtol 1e-10
claims critical_amplitude "$(cell README.md "the paper's threshold" 2)" "$(value critical_amplitude)"
# That is one unit in the last place from the published value.
near critical_amplitude 0.01050134 1.1e-8
holds 'the bracket is narrow enough' 'y > x && y - x <= 1e-10 * y' "$(value bracket.0)" "$(value bracket.1)"
run -task threshold -solver coarse
near critical_amplitude 0.0105753 1e-7

small=(-task threshold -grid_cells 1536 -threshold_rtol 1e-10)
run "${small[@]}" -threshold_shortcuts 0
mv summary.json plain.json
run "${small[@]}"
agrees critical_amplitude plain.json 0
NSIZE=3 run "${small[@]}"
agrees critical_amplitude plain.json 0

kink=(-task threshold -profile_type tanh -profile_center 8 -grid_length 20 -grid_cells 512 -grid_buffer 2.5 -threshold_rtol 1e-5)
run "${kink[@]}"
near critical_amplitude 0.149150 2e-4
mv summary.json serial.json
NSIZE=3 run "${kink[@]}" -solver parareal -parareal_slices 4 -study_groups 2 -threshold_bracket 0.14,0.16
agrees critical_amplitude serial.json 2e-5
run "${kink[@]}" -profile_amplitude -50 -threshold_rtol 0
holds 'the last bit' 'y > x && y - x < 4e-17' "$(value bracket.0)" "$(value bracket.1)"
holds 'the threshold on that side of 0' 'abs(x + y) <= 1e-5 * y' "$(value critical_amplitude)" "$(value critical_amplitude serial.json)"
run "${kink[@]}" -grid_buffer 10
says 'the other is still undecided at its end'

refused 3 'both ends collapse' "${kink[@]}" -threshold_bracket 0.2,0.3
NSIZE=2 refused 3 'both ends disperse' "${kink[@]}" -threshold_bracket 0.05,0.1
refused 3 'never collapses' "${kink[@]}" -profile_center 200
NSIZE=2 refused 3 'Parareal has not converged' "${kink[@]}" -solver parareal -parareal_slices 8 -parareal_max_it 1 -study_groups 2
refused 2 'the lower one first' "${kink[@]}" -threshold_bracket 0.3,0.1
refused 2 'needs two values' "${kink[@]}" -threshold_bracket 0.1
refused 2 'more than the number of ranks' "${kink[@]}" -study_groups 2

# /*TEST
#   test:
# TEST*/
