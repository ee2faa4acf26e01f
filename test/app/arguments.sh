#!/usr/bin/env bash
# Options as people type them give the plain form's result, or one message.
. "$NC_ROOT/test/check.sh"

# same LABEL OPTIONS...
same() {
  local label=$1
  shift
  run "$@"
  [[ $(value max_compactness) == "$plain" ]] || fail "$label: another result from $*"
  echo "$label: ok"
}

run -solver serial -grid_cells 256 -profile_center 20 -profile_amplitude -0.02
plain=$(value max_compactness)

mkdir cases
printf -- '# outer\r-solver serial -grid_cells 64 # two\r-options_file "in ner#.opts"\r-grid_cells 256\r' | iconv -f UTF-8 -t UTF-16 >cases/outer.opts
printf -- '\xef\xbb\xbfalias -A -profile_amplitude\r\n-A = -2d-2\r\n-grid_cells 32\r\n\t-profile_center\xc2\xa020' >'cases/in ner#.opts'
same 'UTF-16, CR, a byte-order mark, nesting' -options_file cases/outer.opts
refused 2 "Cannot read 'absent.opts'" -options_file absent.opts
refused 2 'did you mean -grid_cells\?' -grid_cell 256
echo '# nothing' >empty.opts
: >empty.yaml
run -solver serial -grid_cells 256 -options_file empty.opts -options_file empty.yaml -options_file cases/outer.opts
says "^Warning .*file 'empty.opts', 'empty.yaml' is empty"
launch --version >stdout
[[ $(grep -c '^nullcone [0-9]' stdout) == 1 ]] || fail "not one line with the version"
((NSIZE == 1)) || exit 0

printf 'solver: serial\r\ngrid:\r\n  cells: 256\r\nprofile: {center: 20, amplitude: -0.02}\r\n' | iconv -f UTF-8 -t UTF-16 >cases/case.yaml
echo '-log_view' >log.opts
# shellcheck disable=SC2016 # the program expands it
same 'YAML' -options_file '${PWD}/cases/case.yaml' -options_file log.opts
says 'Performance Summary'
printf '# caf\xe9\nsolver: serial\ngrid_cells: 256\nsummary: "\xe9\x80 \xc3\xa9.json"\n' >page.yaml
launch -options_file page.yaml -profile_center 20 -profile_amplitude -0.02 >stdout
holds 'YAML in a code page' 'x == y' "$(value max_compactness $'\xe9\x80 \xc3\xa9.json')" "$plain"
same 'dashes and equals signs' --grid-cells=256 $'\xe2\x80\x93profile_center' 20 -prefix_push profile_ -amplitude $'\xe2\x88\x920.02' -prefix_pop
PETSC_OPTIONS='-for_another_program' launch -grid_cells 256 -fine_ts_view -fine_ts_tpye x >stdout 2>stderr
says 'TS Object'
says 'fine_ts_tpye had no effect' stderr
launch -h >stdout
says '-grid_cells <16384>'

echo '-options_file loop.opts' >loop.opts
printf -- '-grid_cells 256\nprofile_center 20\n' >stray.opts
printf 'profile: {center: 20,\n  width: 1}\ngrid: [\nsolver: serial\n' >bad.yaml
refused 2 "PETSc did not start" -malloc_debug perhaps
refused 2 "log_view: Cannot write 'absent/log'" -log_view :absent/log
refused 2 "parareal_monitor: Cannot write 'absent/log'" -parareal_monitor :absent/log
refused 2 'includes itself' -options_file loop.opts
refused 2 "'stray.opts', line 2: 'profile_center' is not an option" -options_file stray.opts
refused 2 "'bad.yaml' is not valid YAML for options at line 3" -options_file bad.yaml
refused 2 'did you mean -profile_amplitude\?' -amplitude 0.02
refused 2 'Unknown option -no_grid_zoom' -no_grid_zoom
refused 2 "Stray word '0.02' after '0.01'" -profile_amplitude 0.01 0.02
refused 2 'or -options_file FILE' cases/outer.opts
refused 2 'grid_cells has no value' -grid_cells -profile_center 20
refused 2 'type 0.011' -profile_amplitude 0,011
refused 2 'out of range' -grid_cells 4294967552
PETSC_OPTIONS='--grid_cells 256' refused 2 'did you mean -grid_cells\?'

# /*TEST
#   test:
#     suffix: one_rank
#   test:
#     suffix: two_ranks
#     nsize: 2
# TEST*/
