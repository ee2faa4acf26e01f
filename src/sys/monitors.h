/* The functions that watch an object. Each class casts them to its own type as it calls them. */
#pragma once

#include <nullcone/sys.h>

#define NC_MAX_MONITORS 16

typedef void NcAnyFn(void);

typedef struct {
  NcAnyFn            *call;
  void               *ctx;
  NcContextDestroyFn *destroy;
} NcMonitor;

typedef struct {
  PetscInt  n;
  NcMonitor list[NC_MAX_MONITORS];
} NcMonitors;

PETSC_INTERN PetscErrorCode NcMonitorsAdd(NcMonitors *, NcMonitor);
PETSC_INTERN PetscErrorCode NcMonitorsRemove(NcMonitors *, NcMonitor);
PETSC_INTERN PetscErrorCode NcMonitorsClear(NcMonitors *);

/* Calls all monitors, in the order of their setting, with these arguments and their context. */
#define NcMonitorsCall(monitors, Type, ...) \
  do { \
    for (PetscInt nc_i = 0; nc_i < (monitors)->n; nc_i++) \
      PetscCall(((Type *)(monitors)->list[nc_i].call)(__VA_ARGS__, (monitors)->list[nc_i].ctx)); \
  } while (0)
