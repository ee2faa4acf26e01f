# Targets that run the program. Each writes into a folder of its own name in $(OUT).
PLOTTER := $(OUT)/bin/nullcone-plot
MPIRUN  := $(OUT)/bin/nullcone-mpiexec

# What every script that runs the program finds in its environment.
RUN_ENV = NULLCONE='$(abspath $(PROGRAM))' MPIEXEC='$(abspath $(MPIRUN))' NULLCONE_PLOT='$(abspath $(PLOTTER))' PYTHON='$(python)' \
  NC_ROOT='$(CURDIR)' NC_BUILD='$(abspath $(OUT))'

# $(call plotter,FOLDER) prints a script that starts the plot tool in FOLDER with a Python that has its modules.
plotter = printf '\#!/bin/sh\nexec "$${PYTHON:-%s}" -B "%s/nullcone-plot" "$$@"\n' '$(python)' '$1'

all: $(PLOTTER)
$(PLOTTER): FORCE
	@$(call plotter,$(CURDIR)/share/python) > $@.$$$$ && chmod +x $@.$$$$ && mv $@.$$$$ $@

demo_data := $(if $(filter HDF5,$(STACK_FEATURES)),$(OUT)/demo/black-hole.h5)

.PHONY: demo bench paper
demo: all
	@mkdir -p $(OUT)/demo
	$(MPIRUN) -n 2 $(PROGRAM) -options_file runs/black-hole.opts -solver parareal $(if $(demo_data),-output $(demo_data))
ifeq ($(demo_data),)
	@echo 'There is no picture, because this build has no HDF5.'
else
	@if PYTHON='$(PYTHON)' share/setup/find-python >/dev/null; then $(PLOTTER) $(demo_data) -p spacetime,snapshots; \
	else echo 'There is no picture, because no Python here has h5py and matplotlib. Install them, or set PYTHON.'; fi
endif

bench: $(filter $(OUT)/runs/bench/%,$(SMALL_PROGRAMS))
bench paper: all
	@mkdir -p $(OUT)/$@
	@$(RUN_ENV) OUTPUT='$(abspath $(OUT)/$@)' runs/$@/run
