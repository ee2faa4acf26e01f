# shellcheck shell=bash
# What the set-up scripts share: mostly finding PETSc and SLEPc, and reading what they say of themselves.

die() {
  printf 'nullcone: %s\n' "$*" >&2
  exit 1
}

cache_folder() {
  realpath -m "${NULLCONE_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nullcone}"
}

pkg_config_prefix() {
  pkg-config --variable=prefix "$1" 2>/dev/null || pkg-config --variable=prefix "${1,,}" 2>/dev/null
}

# Sets petsc_dir, petsc_arch and petsc (the folder with lib and include); fails if there is no PETSc.
find_petsc() {
  petsc_dir=${PETSC_DIR:-} petsc_arch=${PETSC_ARCH:-}
  if [[ -z $petsc_dir ]]; then
    petsc_dir=$(pkg_config_prefix PETSc) || return 1
    petsc_arch=
  fi
  # An installed PETSc has no architecture, whatever the environment still holds.
  [[ -f $petsc_dir/include/petscconf.h ]] && petsc_arch=
  [[ -f $petsc_dir/$petsc_arch/include/petscconf.h ]] || return 1
  petsc_dir=$(cd "$petsc_dir" && pwd -P)
  # pkg-config names the architecture's folder of a PETSc that was built in place.
  if [[ ! -f $petsc_dir/include/petsc.h && -f $petsc_dir/../include/petsc.h ]]; then
    petsc_arch=${petsc_dir##*/} petsc_dir=${petsc_dir%/*}
  fi
  petsc=$petsc_dir${petsc_arch:+/$petsc_arch}
}

petsc_variable() {
  sed -n "s/^$1 *= *//p" "$petsc/lib/petsc/conf/petscvariables" | tail -n 1
}

petsc_defines() {
  grep -qE "^#define ($1) " "$petsc/include/petscconf.h"
}

# Prints the folder of PETSc's test harness.
find_harness() {
  local folder
  for folder in "$petsc_dir/config" "$petsc_dir/share/petsc/examples/config"; do
    [[ -f $folder/gmakegentest.py ]] && echo "$folder" && return
  done
  return 1
}

# Sets slepc_dir and slepc as for PETSc; fails unless there is a SLEPc that was built on this PETSc.
find_slepc() {
  local candidates=("$petsc_dir" "$(pkg_config_prefix SLEPc)") built_on
  [[ -n ${SLEPC_DIR:-} ]] && candidates=("$SLEPC_DIR")
  for slepc_dir in "${candidates[@]}"; do
    for slepc in "$slepc_dir/$petsc_arch" "$slepc_dir"; do
      [[ -n $slepc_dir && -f $slepc/include/slepcconf.h ]] || continue
      built_on=$(sed -n 's/^#define SLEPC_PETSC_DIR "\(.*\)"/\1/p' "$slepc/include/slepcconf.h")
      [[ $built_on -ef $petsc_dir || $slepc_dir == "${SLEPC_DIR:-}" ]] && slepc=${slepc%/} && return
    done
  done
  return 1
}
