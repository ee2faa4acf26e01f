#!/usr/bin/env bash
# The flat Friedmann universe through a table, whose centre has phi = ln(1 + 3 a T / 2) / sqrt(3); here a = 0.5.
. "$NC_ROOT/test/check.sh"

# friedmann FIRST LAST FORMAT [SCALE]: rows at v = 2 i / 399, which are unevenly spaced in r; r = 1 at v = 1.67.
friedmann() {
  LC_ALL=C awk -v first="$1" -v last="$2" -v format="$3" -v scale="${4:-1}" 'BEGIN {
    for (i = first; i <= last; i++) { v = 2 * i / 399; eta = 1 + v / 4; printf format, v * sqrt(eta) / 2, scale * sqrt(3) / 2 * log(eta) }
  }'
}
grid=(-solver serial -grid_length 2 -grid_buffer 0.5)

friedmann 0 399 '%.16e %.16e\n' >clean.txt
for cells in 128 256 512; do
  run "${grid[@]}" -grid_cells $cells -profile_file clean.txt
  errors+=("$(awk -v t="$(value central_time)" 'BEGIN { printf "%.6e", t - 1.4961839548 }')")
done
near central_time 1.4961839548 1e-6
near central_field 0.4344122308 1e-6
holds 'order 2' 'abs(x / y - 4) < 0.2 && abs(y / z - 4) < 0.2' "${errors[@]}"
mv summary.json clean.json
grid+=(-grid_cells 512)

{ printf 'Friedmann\r\nx;phi;r\r\n'; awk '{ row[NR] = "7;" $2 ";" $1 } END { for (i = NR; i; i--) print row[i] "\r" }' clean.txt | tr .e ,D; } |
  iconv -f UTF-8 -t UTF-16 >$'sheet \xe9.csv'
NSIZE=2 run "${grid[@]}" -profile_file $'sheet \xe9.csv' -profile_file_columns 3,2
agrees central_field clean.json 0
equals options.profile_file 'sheet \xe9.csv'

friedmann 0.5 399 '%.16e,%.16e\n' >centred.csv
run "${grid[@]}" -profile_file centred.csv
agrees central_field clean.json 1e-8
friedmann 0 399 '%.16e %.16e\n' 0.28209479177387814 >G.txt # 1 / sqrt(4 pi)
run "${grid[@]}" -profile_file G.txt -profile_file_units G
agrees central_field clean.json 1e-11
friedmann 0 399 '%.16e %.16e\n' 0.5 >half.txt
run "${grid[@]}" -profile_file half.txt -profile_amplitude 2
agrees central_field clean.json 1e-11

awk 'BEGIN { print "phi,mass,r" } { print $2 ",7," $1 }' clean.txt >named.csv
run "${grid[@]}" -profile_file named.csv
agrees central_field clean.json 0
says "radius is column 3, 'r', and the field is column 1, 'phi'"
LC_ALL=C awk 'BEGIN { print "# rho u" } { printf "%.17g %s\n", 2 * $1, $2 }' clean.txt >rho.txt
refused 2 'ambiguous: give -profile_file_coordinate' "${grid[@]}" -profile_file rho.txt
run "${grid[@]}" -profile_file rho.txt -profile_file_columns rho,u -profile_file_coordinate rho
agrees central_field clean.json 0
{ echo '# rho phi' && friedmann -3 399 '%.16e %.16e\n'; } >ghosts.txt
run "${grid[@]}" -profile_file ghosts.txt -profile_file_coordinate r
agrees central_field clean.json 0
says 'skipped 3 rows at r < 0'
LC_ALL=C awk 'BEGIN { for (v = 1e-4; v < 2; v *= 1.01) printf "%.16e %.16e\n", v * sqrt(1 + v / 4) / 2, sqrt(3) / 2 * log(1 + v / 4) }' >log.txt
run "${grid[@]}" -profile_file log.txt
agrees central_field clean.json 1e-8
LC_ALL=C awk '{ print NR / 1000 - 0.001, $0 }' clean.txt >three.txt
refused 2 'L/2 = [0-9.]*; of 3 columns, 1 and 2 were taken .*-profile_file_columns$' "${grid[@]}" -profile_file three.txt
sed 's/$/ 7/' clean.txt >extra.txt
run "${grid[@]}" -profile_file extra.txt
says '^Warning .* 1 and 2 were taken'
printf '0 1 2 3 4\n0.1 0.05 0 0 0\n' >transposed.txt
refused 2 'seems to be transposed' -profile_file transposed.txt

head -n 300 clean.txt >short.txt
tail -n +9 clean.txt >hollow.txt
sed '7s/ .*/ nan/' clean.txt >nan.txt
refused 2 'line 300: .* does not reach L/2' "${grid[@]}" -profile_file short.txt
refused 2 'line 1: .* away from the centre' "${grid[@]}" -profile_file hollow.txt
refused 2 'line 7: phi = nan' "${grid[@]}" -profile_file nan.txt
refused 2 'do not apply to a table' "${grid[@]}" -profile_file clean.txt -profile_center 1
refused 2 'needs a table' -profile_type file

echo "rounded rows are smoothed, and their digits are named"
tabulate six.txt 50001 50 '0.0124 * exp(-r * r / 200)' %g
run -profile_file six.txt -grid_length 100 -accuracy 1e-8
says '^Table +has 6 digits'
says 'not reached.*the table allows no more'
within max_central_field 0.0124 0
holds 'on few cells, to five digits' 'x < 1000 && y < 1e-4' "$(value cells)" "$(value accuracy)"
run -profile_file six.txt -grid_length 100
silent

"$PYTHON" -S -c 'import math, struct
for i in range(5001): print(i / 1000, *struct.unpack("f", struct.pack("f", 0.5 * math.exp(-(i / 1000) ** 2))))' >single.txt
run -profile_file single.txt -grid_length 8 -accuracy 1e-4
says '^Table +has [78] digits'
within max_central_field 0.5 0

tabulate level.txt 51 5 0.3 %g
run -profile_file level.txt -grid_length 10 -accuracy 1e-6
silent
tabulate zeros.txt 2001 40 '0.05 * g(3, 0.7)' %.4f
run -profile_file zeros.txt -grid_length 80 -grid_cells 4096
near central_field 0 5e-6

echo "the errors hold between kinks that rows cannot place"
tabulate tent.txt 501 5 '(r > 1 && r < 3) * 0.00123 * (1 - sqrt((r - 2)^2))' %g
run -profile_file tent.txt -grid_length 10 -accuracy 1e-3 -accuracy_of initial_mass
within initial_mass 6.5559e-6 2e-10 # 13 A^2 / 3, in weak gravity

echo "w with few rows, or with few digits about the centre, has Phi = 6 b there"
ym=(-model_type yang-mills -grid_length 16 -accuracy 1e-5)
tabulate coarse.txt 101 10 '1 - 0.2 * r * r * g(0, 1)'
run "${ym[@]}" -profile_file coarse.txt
within max_central_field 1.2 0
near max_central_field 1.2 1e-5
LC_ALL=C awk 'BEGIN { for (r = 0.001; r < 10; r *= 1.01) printf "%g %g\n", r, 0.45 * r * r * exp(-r * r) - 1 }' >logarithmic.txt
run "${ym[@]}" -profile_file logarithmic.txt
within max_central_field 2.7 0
holds 'to three digits' 'x < 1e-2' "$(value max_central_field_error)"
tabulate sloped.txt 101 10 '1 - 0.02 * r * g(0, 1)'
refused 2 'has the slope -0.02 there' "${ym[@]}" -profile_file sloped.txt
run -profile_file coarse.txt -grid_length 16 -grid_cells 512
says 'give -model_type yang-mills'

echo "a pipe that never ends does not keep a signal waiting"
mkfifo pipe
"$NULLCONE" -profile_file pipe -checkpoint saved >stdout 2>stderr &
exec 3>pipe
kill -TERM $!
wait $! && fail "the program has ignored the signal"
exec 3>&-
says 'Stopped by a signal before any work' stderr
yes 0 | head -n 10000100 >many.txt
refused 2 'the limit is 10000000 rows' -profile_file many.txt

# /*TEST
#   test:
# TEST*/
