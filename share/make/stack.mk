# Chooses the PETSc to build on and the folder OUT to build in. share/setup/configure then describes
# that PETSc in $(OUT)/stack.mk, which it rewrites only when something has changed.
GOALS := $(or $(MAKECMDGOALS),all)

ifeq ($(STACK),mpich)
  override PETSC_DIR  := $(shell NULLCONE_CACHE='$(NULLCONE_CACHE)' share/setup/mpich-stack --prefix)
  override PETSC_ARCH :=
  override SLEPC_DIR  :=
  stack := mpich
else ifneq ($(STACK),)
  $(error STACK=$(STACK) is unknown: use STACK=mpich, or leave it out for the PETSc that is installed)
else ifneq ($(PETSC_DIR),)
  stack := petsc-$(firstword $(shell echo '$(abspath $(PETSC_DIR)/$(PETSC_ARCH))' | cksum))
else
  stack := system
endif

flags_sanitize := -O1 -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
flags_coverage := -O1 --coverage
ifneq ($(VARIANT),)
  $(if $(flags_$(VARIANT)),,$(error VARIANT=$(VARIANT) is unknown: use sanitize or coverage))
endif

extras := $(addprefix -,$(VARIANT))$(if $(filter no,$(SLEPC)),-noslepc)$(if $(filter no,$(HDF5)),-nohdf5)$(if $(filter no,$(MUPARSER)),-nomuparser)
OUT    := build/$(stack)$(extras)

# Runs a script of share/setup while the makefile is read. The script says itself what went wrong.
settings := $(foreach name,STACK PETSC_DIR PETSC_ARCH SLEPC_DIR SLEPC HDF5 MUPARSER LAUNCHER PYTHON NULLCONE_CACHE,$(name)='$($(name))')
setup     = $(if $(shell $(settings) share/setup/$1 >&2 || echo failed),$(error Set-up did not finish))
dry_run  := $(findstring n,$(filter-out --%,$(firstword -$(MAKEFLAGS))))

ifneq ($(filter-out help clean dist format coverage,$(GOALS)),)
  $(if $(dry_run),,$(if $(filter demo test deps,$(GOALS)),$(call setup,packages)))
  $(if $(dry_run),,$(if $(STACK),$(call setup,mpich-stack)))
  $(call setup,configure $(OUT))
  include $(OUT)/stack.mk
endif

# Looked up only by the targets that use it.
python = $(shell PYTHON='$(PYTHON)' share/setup/find-python)

.PHONY: deps
deps:
	@echo "Using PETSc in $(STACK_PETSC_DIR)"
