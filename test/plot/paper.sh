#!/usr/bin/env bash
# The script of make paper goes on where it stopped, and measures where it has the cores. Stand-ins take the place of all that it calls.
. "$NC_ROOT/test/check.sh"

cat >launcher <<'END'
#!/bin/sh
# Notes the ranks and the file of each run. The one that $BREAK names writes its files and then fails.
ranks=$3
while [ "$1" != -output ]; do shift; done
echo "$ranks $2" >>"$OUTPUT/calls"
touch "$2" "$4"
[ "$2" != "${BREAK:-}.next.h5" ]
END
printf '#!/bin/sh\necho 1\n' >python
echo first >program
chmod +x launcher python

# paper SETTINGS...: prints the exit status and the number of runs.
paper() {
  local status=0
  : >calls
  env QUICK=1 PUBLISH=0 CORES=2 LAUNCHER="$PWD/launcher --flag" NULLCONE="$PWD/program" PYTHON="$PWD/python" OUTPUT="$PWD" "$@" \
    "$NC_ROOT/runs/paper/run" >stdout 2>stderr || status=$?
  echo "${*:-again}: status $status after $(wc -l <calls) runs"
}

paper BREAK=untimed/late-fine
says 'the run untimed/late-fine failed' stderr
paper
head -n 1 calls
paper
paper CORES=16
cat calls
echo second >program
echo "the program has changed"
paper
paper CORES=many
paper PUBLISH=1

# /*TEST
#   test:
#     requires: !instrumentation !mpich
# TEST*/
