# The linters. ruff and mypy are pinned, and live in the cache; the others are the system's.
C_SOURCES := $(SOURCES) $(wildcard test/*/*.c share/examples/*.c runs/*/*.c)
C_FILES   := $(C_SOURCES) $(wildcard include/*/*.h src/*/*.h src/*/*/*.h test/*.h test/*/*.h runs/*/*.h)

# Scripts are known by their ending or their first line.
scripts      = $(sort $(shell find .ci runs share test -type f -name '*.$1'; grep -rIlE '^$(hash)!/.*$2' .ci runs share test --exclude='*.*'))
hash        := \#
SHELL_FILES  = $(call scripts,sh,sh$$)
PYTHON_FILES = $(filter-out share/python/build/%,$(call scripts,py,python))
linters      = $(shell NULLCONE_CACHE='$(NULLCONE_CACHE)' share/setup/linters)
TIDY_MARKS  := $(C_SOURCES:%.c=$(OUT)/obj/%.tidy)

.PHONY: lint lint-layout lint-c lint-shell lint-python format
lint: lint-layout lint-shell lint-python lint-c

lint-layout:
	@clang-format --dry-run --Werror $(C_FILES)

lint-shell:
	@shellcheck $(SHELL_FILES)

lint-python:
	@tools='$(linters)' && "$$tools/ruff" check --quiet $(PYTHON_FILES) && "$$tools/ruff" format --quiet --diff $(PYTHON_FILES) && \
	  "$$tools/mypy" --python-executable '$(python)' $(PYTHON_FILES)

# A file is read again when its object is out of date, which covers its headers.
lint-c: $(TIDY_MARKS)
$(TIDY_MARKS): $(OUT)/obj/%.tidy: $(OUT)/obj/%.o .clang-tidy
	$(call say,TIDY) clang-tidy --quiet $*.c -- $(LANGUAGE) $(WARNINGS) $(INCLUDES) 2>$@.log || { cat $@.log; false; }
	@touch $@

format:
	@clang-format -i $(C_FILES)
	@'$(linters)/ruff' format --quiet $(PYTHON_FILES)
