# The tests. share/make/harness runs them, and calls back here to build those that were picked.
# Alone, make test builds on all cores.
.PHONY: test coverage
test: $(if $(filter-out test,$(MAKECMDGOALS)),all)
	+@$(MAKE) $(if $(filter -j%,$(MAKEFLAGS)),,--jobs $$(nproc)) all
	+@$(RUN_ENV) MAKE='$(MAKE)' OUT=$(OUT) NC_PETSC_DIR='$(STACK_PETSC_DIR)' NC_PETSC_ARCH='$(STACK_PETSC_ARCH)' \
	  share/make/harness $(if $(REPLACE),--replace) $(foreach word,$(search),'$(word)')

ifeq ($(VARIANT),coverage)
coverage:
	@mkdir -p $(OUT)/obj && find $(OUT)/obj -name '*.gcda' -delete
	@$(MAKE) test
	@share/make/coverage $(OUT)
else
coverage:
	@$(MAKE) VARIANT=coverage coverage
endif

.PHONY: layout
layout:
	@share/make/layout $(if $(UNRELEASED),rewrite,add) $(SONAME) $(STACK_CC) $(LANGUAGE) $(INCLUDES)
