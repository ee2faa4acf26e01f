/* The list of schemes. Settings hold a scheme by its number, which is its place in the list. */
#include "collapse/collapseimpl.h"

enum {
  MAX_SCHEMES = 32
};

static struct {
  int         n;
  NcSchemeOps ops[MAX_SCHEMES];
} schemes;

static PetscErrorCode FinalizePackage(void)
{
  schemes.n = 0;
  return PETSC_SUCCESS;
}

/* TSSetType() names a TS before it calls this. */
static PetscErrorCode CreateBlocks(TS ts)
{
  PetscFunctionBegin;
  for (int i = 0; i < schemes.n; i++) {
    PetscBool same;

    PetscCall(PetscObjectTypeCompareAny((PetscObject)ts, &same, schemes.ops[i].type, schemes.ops[i].name, ""));
    if (!same) continue;
    PetscCall(TSCreate_Cone(ts, (NcScheme)i, schemes.ops[i].step));
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  SETERRQ(PETSC_COMM_SELF, PETSC_ERR_PLIB, "No scheme has this type of TS");
}

/* PETSc reads -ts_type too, so it must know the name as well as the type. A name that it has a type of its own for stays that. */
static PetscErrorCode Add(const NcSchemeOps *ops)
{
  PetscErrorCode (*known)(TS);

  PetscFunctionBegin;
  schemes.ops[schemes.n++] = *ops;
  if (!ops->step) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(TSRegister(ops->type, CreateBlocks));
  PetscCall(PetscFunctionListFind(TSList, ops->name, &known));
  if (!known) PetscCall(TSRegister(ops->name, CreateBlocks));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcCollapseInitializePackage - Registers the profiles, the schemes and the log events.

  Call it before TSSetType() with TSCONELWR, TSCONEEULER or TSCONERK; the other functions of this layer need no such call.
@*/
PetscErrorCode NcCollapseInitializePackage(void)
{
  static const NcSchemeOps *const own[] = {
    [NC_SCHEME_LWR] = &NcSchemeLWR, [NC_SCHEME_EULER] = &NcSchemeEuler, [NC_SCHEME_RK] = &NcSchemeRK};

  PetscFunctionBegin;
  if (schemes.n) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcProfileRegisterAll());
  PetscCall(NcCollapseRegisterEvents());
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(own); i++) PetscCall(Add(own[i]));
  PetscCall(TSRegister(TSCONERK, TSCreate_ConeRK));
  PetscCall(PetscRegisterFinalize(FinalizePackage));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSchemeRegister - Adds a scheme for -fine_ts_type and -coarse_ts_type. Not collective; all ranks must add the same ones.

  ops    - the table, which is copied; its texts must last
  scheme - out, or NULL: its number, for NcEvolutionSettings
@*/
PetscErrorCode NcSchemeRegister(const NcSchemeOps *ops, NcScheme *scheme)
{
  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscCheck(schemes.n < MAX_SCHEMES, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "There is room for %d schemes", MAX_SCHEMES);
  PetscCheck(ops->name && ops->type && !ops->step != !ops->setup, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG,
             "A scheme needs a name, a type, and either a step or a set-up");
  if (scheme) *scheme = (NcScheme)schemes.n;
  PetscCall(Add(ops));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSchemeGetOps - Looks a scheme up.
@*/
PetscErrorCode NcSchemeGetOps(NcScheme scheme, const NcSchemeOps **ops)
{
  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  PetscCheck((int)scheme >= 0 && (int)scheme < schemes.n, PETSC_COMM_SELF, PETSC_ERR_ARG_UNKNOWN_TYPE, "There is no scheme %d",
             (int)scheme);
  *ops = &schemes.ops[scheme];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* As NcOptionsEnum(), with the names of all schemes and of their TS types as the choices. */
PetscErrorCode NcOptionsScheme_Private(NcOptionItems items, const char name[], const char help[], NcScheme *scheme)
{
  const char *choices[2 * MAX_SCHEMES + 3] = {NULL};
  int         numbers[2 * MAX_SCHEMES] = {0}, n = 0;
  PetscEnum   chosen = (PetscEnum)*scheme;

  PetscFunctionBegin;
  PetscCall(NcCollapseInitializePackage());
  for (int i = 0; i < 2 * schemes.n; i++) {
    const NcSchemeOps *ops = &schemes.ops[i % schemes.n];

    if (i >= schemes.n && !strcmp(ops->name, ops->type)) continue;
    numbers[n]   = i % schemes.n;
    choices[n++] = i < schemes.n ? ops->name : ops->type;
  }
  choices[n]     = "NcScheme";
  choices[n + 1] = "NC_SCHEME_";
  PetscCall(NcOptionsEnum_Private(items, name, help, choices, &chosen, NULL));
  *scheme = (NcScheme)numbers[(int)chosen];
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcStepCreate - Creates the operator that takes a cone to a later one.

  scheme - one with steps of one cell, such as NC_SCHEME_LWR or NC_SCHEME_EULER

  The steps are composed from the sweep operator, unless the model has a fused kernel for them.
@*/
PetscErrorCode NcStepCreate(DM dm, NcScheme scheme, const NcKernel *kernel, Mat *A)
{
  const NcSchemeOps *ops = NULL;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(scheme, &ops));
  PetscCheck(ops->step, PETSC_COMM_SELF, PETSC_ERR_SUP, "The scheme %s has no steps of one cell: use NcSchemeCreateTS()", ops->name);
  PetscCall(NcStepCreateFor(dm, scheme, ops->step, kernel, A));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SetUpBlocks(TS ts, const NcSchemeOps *ops, const NcStepping *stepping)
{
  PetscFunctionBegin;
  PetscCall(NcTSSetTypeAndOptions(ts, ops->type));
  PetscCall(TSConeSetKernel(ts, stepping->kernel));
  PetscCall(TSConeSetWatch(ts, stepping->watch));
  PetscCall(TSSetUp(ts));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSchemeCreateTS - Creates the sequential TS of a scheme, and reads its options.

  ts - out: set up, with a solution vector and the spacing as its step
@*/
PetscErrorCode NcSchemeCreateTS(NcScheme scheme, DM dm, const char prefix[], const NcStepping *stepping, TS *ts)
{
  const NcSchemeOps *ops = NULL;
  PetscReal          spacing;
  Vec                u;

  PetscFunctionBegin;
  PetscCall(NcSchemeGetOps(scheme, &ops));
  PetscCall(NcRefuseStepOptions(prefix, (PetscBool)!ops->step));
  PetscCall(NcDMGetSpacing(dm, &spacing));
  PetscCall(TSCreate(PETSC_COMM_SELF, ts));
  PetscCall(TSSetOptionsPrefix(*ts, prefix));
  PetscCall(TSSetDM(*ts, dm));
  PetscCall(DMCreateGlobalVector(dm, &u));
  PetscCall(TSSetSolution(*ts, u));
  PetscCall(VecDestroy(&u));
  PetscCall(TSSetTimeStep(*ts, spacing));
  PetscCall(TSSetExactFinalTime(*ts, TS_EXACTFINALTIME_MATCHSTEP));
  PetscCall(ops->step ? SetUpBlocks(*ts, ops, stepping) : ops->setup(*ts, stepping));
  PetscFunctionReturn(PETSC_SUCCESS);
}
