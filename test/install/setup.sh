#!/usr/bin/env bash
# What make does about a PETSc that is missing, unfit or ambiguous. The PETSc, MPI and apt-get here are mocks.
. "$NC_ROOT/test/check.sh"
unset STACK VARIANT PETSC_DIR PETSC_ARCH SLEPC_DIR SLEPC HDF5 LAUNCHER

mkdir -p share mock petsc/include petsc/lib/petsc/conf
cp -r "$NC_ROOT"/{makefile,include} .
cp -r "$NC_ROOT"/share/{make,setup} share
export PATH=$PWD/mock:$PATH PKG_CONFIG_LIBDIR=$PWD/mock PKG_CONFIG_PATH=

mock() {
  printf '#!/bin/sh\n%s\n' "$2" >"mock/$1"
  chmod +x "mock/$1"
}

# usage: mock_petsc MINOR_VERSION MACRO...
mock_petsc() {
  echo "#define PETSC_VERSION_MINOR $1" >petsc/include/petscversion.h
  shift
  printf '#define PETSC_%s 1\n' "$@" >petsc/include/petscconf.h
  printf '%s\n' 'CC = mpicc' 'MPIEXEC = mpiexec' 'PETSC_PRECISION = single' >petsc/lib/petsc/conf/petscvariables
}

stops() {
  local pattern=$1
  shift
  if make "$@" >stdout 2>stderr; then fail "make $* went on"; fi
  says "$pattern" stderr
}

mock apt-get "echo \"\$*\" >>$PWD/apt.log"
mock sudo 'exec "$@"'
mock dpkg-query 'exit 1'
stops 'PETSc was not found.*make deps'
[[ ! -e apt.log ]] || fail 'plain make called apt-get'
stops 'installing with apt-get: .*libpetsc-real-dev libslepc-real-dev' demo
says 'install .*libpetsc-real-dev' apt.log
rm apt.log

stops 'no PETSc in PETSC_DIR' test PETSC_DIR="$PWD/absent"
mock_petsc 26 USE_COMPLEX USE_REAL_DOUBLE
stops 'complex scalars' test PETSC_DIR="$PWD/petsc"
mock_petsc 26 USE_REAL_SINGLE
stops 'single precision' PETSC_DIR="$PWD/petsc"
mock_petsc 17 USE_REAL_DOUBLE
stops '3.18 is the oldest' PETSC_DIR="$PWD/petsc"
[[ ! -e apt.log ]] || fail 'apt-get was called although PETSC_DIR was set'
stops 'STACK=mpch is unknown' STACK=mpch

# The plain names lead to the default MPI; the launcher must be that of PETSc's own.
for name in mpicc{,.mpich,.openmpi} mpiexec{,.mpich,.openmpi}; do mock "$name" "echo $name"; done
for family in MPICH OPENMPI; do
  mock_petsc 26 USE_REAL_DOUBLE "HAVE_$family"
  PETSC_DIR=petsc share/setup/configure out
  echo "$family: $(out/bin/nullcone-mpiexec)"
done
stops 'no SLEPc in SLEPC_DIR' PETSC_DIR="$PWD/petsc" SLEPC_DIR="$PWD/absent"

# A stack without the mark of a finished build is thrown away, and a build that fails leaves no mark.
export NULLCONE_CACHE=$PWD/cache PIP_NO_INDEX=1 PIP_FIND_LINKS=$PWD/mock
prefix=$(share/setup/mpich-stack --prefix)
mkdir cache
cp -r petsc "$prefix"
mock mpicc.mpich 'echo MPICH_VERSION'
mock python3 'exit 0'
printf '%s\n' 'Name: HDF5' 'Description: mock' 'Version: 1' >mock/hdf5-mpich.pc
stops 'fetching .* failed' STACK=mpich
[[ ! -e $prefix ]] || fail 'the unfinished stack was kept'

# /*TEST
#   test:
#     requires: !instrumentation !mpich
# TEST*/
