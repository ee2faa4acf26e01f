# The library is every layer of src but app; the program is app and the library.
CFLAGS   ?= -O3 -g
WARNINGS := -Wall -Wextra -Wno-unused-parameter
INCLUDES := -Iinclude -Isrc -Itest -I$(OUT)/include $(patsubst -I%,-isystem %,$(STACK_INCLUDES))
LANGUAGE := -std=gnu11 -fno-math-errno -fPIC -fno-semantic-interposition
COMPILE  := $(STACK_CC) $(LANGUAGE) $(WARNINGS) $(if $(WERROR),-Werror) $(INCLUDES) $(CPPFLAGS) $(CFLAGS) $(flags_$(VARIANT))
LINK     := $(STACK_CC) $(CFLAGS) $(flags_$(VARIANT)) $(LDFLAGS)

# $(call say,WHAT) opens a recipe line: one short line instead of the command, unless V=1.
say = @mkdir -p $(@D); $(if $(V),set -x;,echo '  $1 $(@:$(OUT)/obj/%=%)';)

objects      = $(patsubst %.c,$(OUT)/obj/%.o,$(sort $1))
SOURCES     := $(wildcard src/*/*.c src/*/*/*.c)
LIB_OBJECTS := $(call objects,$(filter-out src/app/%,$(SOURCES)))
APP_OBJECTS := $(call objects,$(filter-out src/app/main.c,$(filter src/app/%,$(SOURCES))))
LIBRARY     := $(OUT)/lib/libnullcone.a
SHARED      := $(OUT)/lib/libnullcone.so
SONAME      := libnullcone.so.4
PROGRAM     := $(OUT)/bin/nullcone
# The program without its main, so that tests and benchmarks can call into it.
APP_LIBRARY := $(OUT)/obj/libapp.a

.PHONY: all FORCE
all: $(LIBRARY) $(SHARED) $(PROGRAM)
ifeq ($(STACK)$(extras),)
	@ln -sfn $(stack)/bin build/bin
endif

# These two files change only when their text does, so that new flags or a removed source are noticed.
$(OUT)/obj/commands: text := $(COMPILE) $(LINK) $(STACK_LIBS) $(LDLIBS)
$(OUT)/obj/members:  text := $(LIB_OBJECTS) $(APP_OBJECTS)
$(OUT)/obj/commands $(OUT)/obj/members: FORCE
	@mkdir -p $(@D); echo '$(text)' | cmp -s - $@ || echo '$(text)' > $@

$(OUT)/obj/%.o: %.c $(OUT)/obj/commands $(OUT)/stack.mk
	$(call say,CC) $(COMPILE) $(OWN_FLAGS) -MMD -MP -c $< -o $@

# A model's sweep is compiled for every vector width, and must round alike on all of them.
$(OUT)/obj/src/model/%.o: OWN_FLAGS := -ffp-contract=off

# The sanitizers check every access to the kernel's small arrays, which -O2 keeps in registers.
$(OUT)/obj/src/kernel/%.o: OWN_FLAGS := $(if $(filter sanitize,$(VARIANT)),-O2)

$(LIBRARY): $(LIB_OBJECTS)
$(APP_LIBRARY): $(APP_OBJECTS)
$(LIBRARY) $(APP_LIBRARY): $(OUT)/obj/members
	$(call say,AR) rm -f $@; $(AR) rcs $@ $(filter %.o,$^)

$(SHARED): $(LIB_OBJECTS) $(OUT)/obj/members
	$(call say,LD) $(LINK) -shared -Wl,-soname,$(SONAME) $(LIB_OBJECTS) $(STACK_LIBS) $(LDLIBS) -o $(@D)/$(SONAME); ln -sf $(SONAME) $@

link = $(call say,LD) $(LINK) $^ $(STACK_LIBS) $(LDLIBS) -o $@

$(OUT)/bin/nullcone: $(OUT)/obj/src/app/main.o $(APP_LIBRARY) $(LIBRARY)
	$(link)

# Every other C file with a main, path/name.c, becomes $(OUT)/path/name.
SMALL_PROGRAMS := $(patsubst %.c,$(OUT)/%,$(wildcard test/*/*.c share/examples/*.c runs/bench/*.c))
$(SMALL_PROGRAMS): $(OUT)/%: $(OUT)/obj/%.o $(APP_LIBRARY) $(LIBRARY)
	$(link)

-include $(wildcard $(OUT)/obj/*/*/*.d $(OUT)/obj/*/*/*/*.d)
