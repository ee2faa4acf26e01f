# nullcone. The rules are in share/make, one job a file; share/doc/installing.md explains the settings.
define HELP
make             build/bin/nullcone and the library; installs nothing
make demo        a black hole by Parareal on 2 ranks, and its picture
make test        the tests; search='word ...' picks them by name, REPLACE=1 rewrites their expected output
make bench       the benchmarks; BASELINE=commit compares the searches with that one
make paper       the experiments and figures of the paper; QUICK=1 for coarse ones, CORES=... LAUNCHER=... on a cluster
make install     into PREFIX (/usr/local), below DESTDIR if given
make dist        a source archive
make deps        install the Debian packages that demo and test need, as those two do unasked
make layout      record the public types for the soname; UNRELEASED=1 may change those on record
make lint        the linters; make format applies the layout that they check
make coverage    the tests, then the share of each file's lines that they ran
make clean       remove build/

STACK=mpich      use a current PETSc and SLEPc on MPICH, built once into a cache
PETSC_DIR=...    use this PETSc (with PETSC_ARCH, SLEPC_DIR) instead of the one that pkg-config finds
SLEPC=no HDF5=no leave these out
VARIANT=sanitize build with AddressSanitizer and UBSan
WERROR=1 V=1     make warnings errors; show the commands
endef

.DEFAULT_GOAL := all
.DELETE_ON_ERROR:
.SUFFIXES:
MAKEFLAGS += --no-print-directory

include share/make/stack.mk
include share/make/build.mk
include share/make/run.mk
include share/make/test.mk
include share/make/install.mk
include share/make/lint.mk

.PHONY: help clean
help:
	@: $(info $(HELP))
clean:
	rm -rf build
