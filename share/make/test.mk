# The tests. share/make/harness runs them, and calls back here to build those that were picked.

# What every script that runs the program finds in its environment.
RUN_ENV = NULLCONE='$(abspath $(OUT)/bin/nullcone)' MPIEXEC='$(abspath $(OUT)/bin/nullcone-mpiexec)' PYTHON='$(python)' \
  NC_ROOT='$(CURDIR)' NC_BUILD='$(abspath $(OUT))'

.PHONY: test
test: all
	+@$(RUN_ENV) MAKE='$(MAKE)' OUT=$(OUT) NC_PETSC_DIR='$(STACK_PETSC_DIR)' NC_PETSC_ARCH='$(STACK_PETSC_ARCH)' \
	  share/make/harness $(if $(REPLACE),--replace) $(foreach word,$(search),'$(word)')
