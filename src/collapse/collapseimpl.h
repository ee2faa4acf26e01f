/* What the files of this layer share. Each uses only those that are listed before it. */
#pragma once

#include <nullcone/scheme.h>

/* events.c */
PETSC_INTERN PetscLogEvent  NC_Step, NC_Sweep, NC_Cross, NC_Slice;
PETSC_INTERN PetscErrorCode NcCollapseRegisterEvents(void);

/* profile.c, pulse.c */
enum {
  NC_PROFILE_FUNCTIONS = 4 /* the two parts of the field, and those of its velocity */
};

PETSC_INTERN void           NcProfileListFunctions(const NcProfile *, const NcProfile *functions[NC_PROFILE_FUNCTIONS]);
PETSC_INTERN PetscErrorCode NcProfileFindShape(NcProfile *, NcProfileShape **);
PETSC_INTERN PetscErrorCode NcProfileCheckCentre(const NcProfile *, NcProfileShape *, const NcModel *, PetscReal amplitude, PetscReal size,
                                                 PetscReal width);
PETSC_INTERN PetscErrorCode NcProfileCheckWavenumber(const NcProfile *, const NcModel *);
PETSC_INTERN PetscErrorCode NcProfileSampleCone(const NcProfile *, const NcModel *, NcRays, PetscReal spacing, PetscInt order, Vec);
PETSC_INTERN PetscReal      NcProfileGivenValue(const NcProfile *, PetscReal rho);
PETSC_INTERN NcProfile      NcProfileAlone(const NcProfile *first, const NcProfile *function);
PETSC_INTERN PetscBool      NcProfileIsRough(const NcProfile *);
PETSC_INTERN PetscErrorCode NcProfileChooseVacuum(const NcProfile *, NcModel *);
PETSC_INTERN PetscErrorCode NcModelMeasurePulse(const NcModel *, Vec state, PetscInt last_cone, NcPulse *);

static inline void NcWind(PetscReal angle, PetscReal *real, PetscReal *imaginary)
{
  const PetscReal x = *real, y = *imaginary, cosine = cos(angle), sine = sin(angle);

  *real      = x * cosine - y * sine;
  *imaginary = x * sine + y * cosine;
}

/* rays.c */
PETSC_INTERN void      NcRaysSetLastLabel(NcRays, PetscReal);
PETSC_INTERN PetscBool NcRaysReachInfinity(NcRays);

/* profile.c */
PETSC_INTERN PetscErrorCode NcProfileRegisterAll(void);

/* grid.c */
PETSC_INTERN PetscErrorCode NcDMGetRays(DM, PetscInt *);
PETSC_INTERN PetscErrorCode NcDMGetSpacing(DM, PetscReal *);
PETSC_INTERN PetscErrorCode NcStateGetLayout(Vec, PetscInt *rays, PetscInt *nfields);
PETSC_INTERN PetscErrorCode NcConeCopy(PetscInt cone, Vec from, Vec to);

/* shell.c */
typedef PetscErrorCode      NcMultFn(Mat, Vec, Vec);
typedef PetscErrorCode      NcDestroyFn(Mat);
PETSC_INTERN PetscErrorCode NcShellCreate(const char name[], PetscInt rows, PetscInt columns, void *ctx, NcMultFn *, NcDestroyFn *, Mat *);
PETSC_INTERN PetscErrorCode NcShellDestroyContext(Mat);

/* formula.c */
PETSC_INTERN NcProfileShape NcFormulaShape;
PETSC_INTERN PetscErrorCode NcProfileParseFormula(NcProfile *, const char option[], const char text[], const char parameters[],
                                                  PetscReal factor);
PETSC_INTERN PetscInt       NcFormulaFindParameter(NcFormula, const char name[]);

/* sweep.c: a cone with its centre between rays, as a Runge-Kutta stage has it */
typedef struct {
  PetscReal cone;
  PetscInt  first; /* the first live ray */
  PetscInt  from;  /* the first ray to give a rate; r on the dead ones gets the central H, and so keeps time */
  PetscReal jump;  /* a difference of a field at the centre that lowers the order; 0 for none */
} NcStage;

PETSC_INTERN PetscErrorCode NcSweepSetStage(Mat, NcStage);

static inline PetscInt NcFirstLiveRay(const NcModel *model, PetscReal cone)
{
  return (PetscInt)PetscCeilReal(cone + model->gap);
}

/* step.c */
PETSC_INTERN PetscErrorCode NcStepCreateFor(DM, NcScheme, NcStepFn *, const NcKernel *, Mat *);

/* wavefront.c */
typedef struct {
  MPI_Comm    comm;
  PetscMPIInt rank, size, tag;
  Mat         step;
  PetscInt    rays, nfields;
  PetscReal   compactness;
} NcWavefront;

PETSC_INTERN PetscInt       NcWavefrontSteps(const NcWavefront *, PetscInt cone);
PETSC_INTERN PetscErrorCode NcWavefrontProject(const NcWavefront *, PetscInt first, PetscInt last, PetscReal latency, PetscReal bandwidth,
                                               PetscReal *seconds);
PETSC_INTERN PetscErrorCode NcWavefrontRun(const NcWavefront *, PetscInt first, PetscInt *last, Vec, Vec work, NcCone[], PetscBool *ends);

/* options.c; then the schemes, blocks.c and list.c */
PETSC_INTERN PetscErrorCode    NcRefuseStepOptions(const char prefix[], PetscBool adaptive);
PETSC_INTERN PetscErrorCode    NcTSSetTypeAndOptions(TS, TSType);
PETSC_INTERN PetscErrorCode    TSCreate_ConeRK(TS);
PETSC_INTERN PetscErrorCode    TSCreate_Cone(TS, NcScheme, NcStepFn *);
PETSC_INTERN const NcSchemeOps NcSchemeLWR, NcSchemeEuler, NcSchemeRK;

PETSC_INTERN PetscErrorCode TSConeRKGetStepping(TS, NcStepping **);
