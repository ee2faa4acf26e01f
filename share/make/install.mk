# Installing, and the source archive.
PREFIX  ?= /usr/local
VERSION := $(shell sed -n 's/^.define NC_VERSION *"\(.*\)"/\1/p' include/nullcone/sys.h)

prefix := $(abspath $(PREFIX))
root   := $(DESTDIR)$(prefix)

# The headers call PETSc, so Libs names all that the library rests on. With MPI's flags there too, any C compiler will do.
define PKG_CONFIG_FILE
prefix=$(prefix)
includedir=$${prefix}/include
libdir=$${prefix}/lib
ccompiler=$(STACK_CC)
mpiexec=$${prefix}/bin/nullcone-mpiexec

Name: nullcone
Description: Gravitational collapse of a scalar field, and Parareal for PETSc's TS
Version: $(VERSION)
Cflags: -I$${includedir} $(STACK_INCLUDES)
Libs: -Wl,-rpath,$${libdir} -L$${libdir} -lnullcone $(STACK_LIBS) $(STACK_MPI_LIBS) $(flags_$(VARIANT))
endef

# $(call install_tree,FOLDER,DESTINATION) keeps the subfolders, and makes all of it readable whatever the umask.
install_tree = (cd $1 && find . -type f ! -path '*/__pycache__/*' ! -path './output/*' ! -path './build/*' ! -path '*.egg-info/*' -exec install -D -m 644 {} '$(root)/$2/{}' ';')

.PHONY: install dist
install: export PKG_CONFIG_FILE := $(PKG_CONFIG_FILE)
install: all
	$(if $(word 2,$(PREFIX)),$(error PREFIX must not hold a space, which pkg-config cannot pass on))
	@install -d $(foreach folder,bin lib/pkgconfig include/nullcone share/nullcone/runs,'$(root)/$(folder)')
	@install -m 755 $(PROGRAM) $(MPIRUN) '$(root)/bin'
	@$(call plotter,$(prefix)/share/nullcone/python) > '$(root)/bin/nullcone-plot' && chmod 755 '$(root)/bin/nullcone-plot'
	@install -m 644 $(LIBRARY) $(OUT)/lib/$(SONAME) '$(root)/lib' && ln -sf $(SONAME) '$(root)/lib/$(notdir $(SHARED))'
	@echo "$$PKG_CONFIG_FILE" > '$(root)/lib/pkgconfig/nullcone.pc' && chmod 644 '$(root)/lib/pkgconfig/nullcone.pc'
	@install -m 644 include/nullcone/*.h $(OUT)/include/nullcone/conf.h '$(root)/include/nullcone'
	@install -m 644 runs/*.opts runs/*.txt '$(root)/share/nullcone/runs'
	@$(call install_tree,share/python,share/nullcone/python)
	@site=$$('$(python)' share/setup/site-folder '$(prefix)') && install -d "$(DESTDIR)$$site" && \
	  ln -sfnT '$(prefix)/share/nullcone/python/nullcone' "$(DESTDIR)$$site/nullcone" || \
	  echo 'The Python package is not linked: put $(prefix)/share/nullcone/python on the PYTHONPATH'
	@$(call install_tree,share/examples,share/nullcone/examples)
	@$(call install_tree,share/doc,share/doc/nullcone)
	@echo 'Installed nullcone $(VERSION) in $(root)'

# In a checkout the archive holds the files that git tracks, as they are now; in an unpacked archive, all but build.
ARCHIVE_FOLDER ?= build
archive        := $(ARCHIVE_FOLDER)/nullcone-$(VERSION).tar.gz
dist_files     := $(if $(wildcard .git),git ls-files -z,find . -path ./build -prune -o ! -type d -printf '%P\0')
dist:
	@mkdir -p $(ARCHIVE_FOLDER)
	@$(dist_files) | tar --null --files-from - --transform 's,^,nullcone-$(VERSION)/,S' --owner 0 --group 0 -czf $(archive)
	@tar -tzf $(archive) nullcone-$(VERSION)/makefile >/dev/null
	@echo 'Wrote $(archive)'
