"""Pictures of the HDF5 files of nullcone. A panel is a function that draws one file on one pair of axes."""
