#!/usr/bin/env bash
# Started as separate copies, the program says so once and writes nothing; started alone, it runs.
. "$NC_ROOT/test/check.sh"

if [[ $2 == other ]]; then
  export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  MPIEXEC=mpiexec.mpich
  if grep -q NC_HAVE_MPICH "$NC_BUILD/include/nullcone/conf.h"; then MPIEXEC=mpiexec.openmpi; fi
  NSIZE=3 refused 2 'as 3 separate copies' -grid_cells 256 -summary summary.json
  [[ ! -e summary.json ]] || fail 'a copy wrote a summary'
  exit
fi

if [[ $2 == none ]]; then
  mkdir tmp
  seq 24 | TMPDIR=$PWD/tmp xargs -P 8 -I N "$NULLCONE" -version >stdout 2>stderr || fail 'of runs side by side, one failed'
  echo "$(grep -c '^nullcone' stdout) runs side by side left $(find tmp -mindepth 1 | wc -l) temporary files"
  exit
fi

# Slurm's variables, as a batch script has them, then a step of srun, then a shell below srun --pty.
export SLURM_JOB_ID=1 SLURM_NTASKS=4 SLURM_NPROCS=4 SLURM_PROCID=0
run -grid_cells 256
equals ranks 1
export SLURM_STEP_NUM_TASKS=4
refused 2 "Slurm's srun as 4 separate copies" -grid_cells 256
# Later copies wait some seconds before they speak, so these two run side by side.
mkdir second third
(cd second && SLURM_PROCID=1 refused 2 'SLURM_PROCID=1 marks this process' -grid_cells 256 -summary ../second.json) >said &
(cd third && SLURM_PROCID=2 SLURM_PTY_PORT=1 refused 2 'SLURM_PROCID=2 marks this process' -grid_cells 256 -summary ../second.json) >said_too
wait $!
cat said said_too
[[ ! -e second.json ]] || fail 'a second copy wrote a summary'
SLURM_PROCID=1 run -grid_cells 256 -single_copy
equals ranks 1
SLURM_PTY_PORT=1 run -grid_cells 256
equals ranks 1

# /*TEST
#   test:
#     suffix: slurm
#     args: -launcher slurm
#   test:
#     suffix: none
#     args: -launcher none
#   test:
#     suffix: other
#     requires: both_mpis
#     args: -launcher other
# TEST*/
