#!/usr/bin/env bash
# The Python package, installed by pip into a fresh environment. That borrows NumPy and the like, so no network is needed.
. "$NC_ROOT/test/check.sh"

"$PYTHON" -m venv --system-site-packages environment
cp -r "$NC_ROOT/share/python" source
environment/bin/pip install --no-index --no-deps --no-build-isolation --no-cache-dir ./source >stdout 2>stderr || fail 'pip install'
rm -r source
[[ $(launch -version) == "nullcone $(environment/bin/python -c 'from importlib.metadata import version; print(version("nullcone"))')"$'\n'* ]] ||
  fail 'pyproject.toml has another version than the program'

cp "$NC_ROOT/test/hdf5/input/version1.h5" "$NC_ROOT/test/python/use.py" .
environment/bin/nullcone-plot version1.h5 -p centre
# The harness has Open MPI kill its ranks at once, which would leave them no time to save.
env -u NULLCONE -u OMPI_MCA_odls_base_sigkill_timeout PATH="$(dirname "$NULLCONE"):$PATH" environment/bin/python use.py

echo "the examples of its page"
awk '/^```/ { inside = $0 == "```python"; next } inside' "$NC_ROOT/share/doc/python.md" >page.py
MPLBACKEND=agg environment/bin/python -W error::UserWarning page.py >stdout 2>stderr || fail 'python.md'
says '^0.398271'

# /*TEST
#   test:
#     timeoutfactor: 2
#     requires: pip plot hdf5 muparser !instrumentation !mpich
# TEST*/
