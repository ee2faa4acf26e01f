#include "evolve/evolveimpl.h"
#include "sys/options.h"

/* Ranks of a mixed cluster each take their own fastest kernel; one that is asked for by name must run on all of them. */
static PetscErrorCode FindKernel(const char name[], const NcKernel **kernel)
{
  char choices[256] = "auto";

  PetscFunctionBegin;
  for (const NcKernel *const *known = NcKernels; *known; known++) {
    if (!(*known)->supported()) continue;
    PetscCall(PetscStrlcat(choices, ", ", sizeof(choices)));
    PetscCall(PetscStrlcat(choices, (*known)->name, sizeof(choices)));
  }
  *kernel = NcKernelFind(name);
  PetscCheck(*kernel && (*kernel)->supported(), PETSC_COMM_SELF, NC_ERR_INPUT, "-kernel %s %s: give one of %s", name,
             *kernel ? "does not run on this processor" : "is unknown", choices);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A default compactness that is no verdict for the chosen matter gives way to one that is. */
static PetscErrorCode ModelSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s = &ev->settings;
  NcModel              model;

  PetscFunctionBegin;
  PetscCall(NcModelSetFromOptions(ev->comm, ((PetscObject)ev)->prefix, &s->model));
  PetscCall(NcEvolutionGetModel(ev, &model));
  if (s->horizon_compactness < model.compactness.collapse) s->horizon_compactness = model.compactness.horizon;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Zoom makes do with far fewer cells than a fixed grid, and is for masses that converge. */
static PetscErrorCode ZoomSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s      = &ev->settings;
  const PetscBool      before = s->zoom;
  NcModel              model;

  PetscFunctionBegin;
  PetscOptionsBegin(ev->comm, ((PetscObject)ev)->prefix, "Zoom", NULL);
  PetscCall(NcOptionsBool("-grid_zoom", "Follow the collapse to small scales; by default on 1024 cells, to -horizon_compactness 0.8",
                          &s->zoom, NULL));
  PetscOptionsEnd();
  if (!s->zoom || before) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcEvolutionGetModel(ev, &model));
  s->grid.cells = PetscMin(s->grid.cells, 1024);
  if (model.compactness.horizon == 0 || s->horizon_compactness <= model.compactness.horizon) PetscFunctionReturn(PETSC_SUCCESS);
  s->horizon_compactness = s->zoom_horizon = model.compactness.horizon;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The paper's steps have no fused kernel that measures the radiation, and need far more cells for a tail. */
static PetscErrorCode ReachSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s      = &ev->settings;
  const PetscBool      before = s->infinity;

  PetscFunctionBegin;
  PetscOptionsBegin(ev->comm, ((PetscObject)ev)->prefix, "Null infinity and late times", NULL);
  PetscCall(NcOptionsBool("-grid_infinity", "Let the rays go on to null infinity; by default with rk on 2048 cells", &s->infinity, NULL));
  PetscCall(NcOptionsReal("-grid_end_time", "The central proper time to end at; unset, with -grid_infinity L - lambda", 1e-30, 1e30,
                          &s->end_time, NULL));
  PetscOptionsEnd();
  if (!s->infinity || before) PetscFunctionReturn(PETSC_SUCCESS);
  s->grid.cells  = PetscMin(s->grid.cells, 2048);
  s->fine_scheme = NC_SCHEME_RK;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* PETSc reads these itself. They bear on the result, so the summary and a checkpoint must know of them. */
static PetscErrorCode RecordStepOptions(const char prefix[], const char propagator[])
{
  static const char *const names[] = {"rk_type",
                                      "atol",
                                      "dt",
                                      "time_step",
                                      "max_reject",
                                      "max_step_rejections",
                                      "adapt_type",
                                      "adapt_safety",
                                      "adapt_reject_safety",
                                      "adapt_clip",
                                      "adapt_dt_min",
                                      "adapt_dt_max",
                                      "adapt_always_accept",
                                      "adapt_dsp_filter",
                                      "adapt_dsp_pid",
                                      "adapt_dsp_kbeta",
                                      "adapt_dsp_alpha"};

  PetscFunctionBegin;
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(names); i++) {
    char        name[256];
    const char *value;
    PetscBool   given;

    PetscCall(PetscSNPrintf(name, sizeof(name), "-%s%s_ts_%s", prefix ? prefix : "", propagator, names[i]));
    PetscCall(PetscOptionsFindPair(NULL, NULL, name, &value, &given));
    if (given) PetscCall(NcOptionsAddRecord(name, value ? value : "true", PETSC_TRUE));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode SchemesSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s      = &ev->settings;
  const char          *prefix = ((PetscObject)ev)->prefix;

  PetscFunctionBegin;
  PetscOptionsBegin(ev->comm, prefix, "Schemes", NULL);
  PetscCall(NcOptionsScheme("-fine_ts_type", "The step on the fine grid", &s->fine_scheme));
  PetscCall(NcOptionsScheme("-coarse_ts_type", "The step on the coarse grid", &s->coarse_scheme));
  PetscCall(NcOptionsInt("-sweep_order", "2, 4, 6 or 8; unset, 8 for rk and else 2", 2, NC_MAX_SWEEP_ORDER, &s->sweep_order, NULL));
  PetscCall(NcOptionsReal("-fine_ts_rtol", "The error of one step of rk; unset, 1e-8", 1e-15, 1, &s->fine_rtol, NULL));
  PetscCall(NcOptionsReal("-coarse_ts_rtol", "The same on the coarse grid", 1e-15, 1, &s->coarse_rtol, NULL));
  PetscOptionsEnd();
  PetscCall(RecordStepOptions(prefix, "fine"));
  PetscCall(RecordStepOptions(prefix, "coarse"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionSetFromOptions - Reads the options of the model, the profile, the grid, the solver, the schemes and Parareal. Collective.

  ev - it loses its set-up and its result
@*/
PetscErrorCode NcEvolutionSetFromOptions(NcEvolution ev)
{
  NcEvolutionSettings *s          = &ev->settings;
  const char          *prefix     = ((PetscObject)ev)->prefix;
  char                 kernel[32] = "auto";
  PetscBool            named, ended;

  PetscFunctionBegin;
  PetscCall(NcEvolutionSetSettings(ev, s));
  PetscCall(ModelSetFromOptions(ev));
  PetscCall(NcProfileSetFromPrefixedOptions(ev->comm, prefix, &s->profile));
  PetscCall(ZoomSetFromOptions(ev));
  PetscCall(ReachSetFromOptions(ev));
  PetscCall(NcGridSetFromPrefixedOptions(ev->comm, prefix, &s->grid));
  PetscOptionsBegin(ev->comm, prefix, "Evolution", NULL);
  PetscCall(NcOptionsSolver(PetscOptionsObject, &s->solver));
  PetscCall(NcOptionsReal("-horizon_compactness", "The 2m/r that ends a run; 1 runs to the last cone", NC_COLLAPSE_COMPACTNESS, 1,
                          &s->horizon_compactness, &ended));
  PetscCall(NcOptionsBool("-horizon_cross", "Follow the black hole to the last ray, and go inside", &s->horizon.cross, NULL));
  if (s->horizon.depth == 0) s->horizon.depth = NC_HORIZON_DEPTH;
  PetscCall(NcOptionsReal("-horizon_depth", "Inside, a ray ends at this share of the horizon's radius; 1 stays outside", 1e-3, 1,
                          &s->horizon.depth, NULL));
  PetscCall(NcOptionsString("-kernel", "auto, scalar, portable, avx2 or avx512", kernel, sizeof(kernel), &named));
  PetscOptionsEnd();
  if (ended) s->zoom_horizon = 0;
  if (named) NcCallShared(ev->comm, FindKernel(kernel, &s->kernel));
  PetscCall(SchemesSetFromOptions(ev));
  PetscCall(NcPararealSetFromOptions(ev->parareal));
  PetscOptionsBegin(ev->comm, prefix, "Parareal for a collapse", NULL);
  PetscCall(NcOptionsBool("-parareal_stop_at_grid_error", "End once what is left is below the fine grid's own error",
                          &s->stop_at_grid_error, NULL));
  PetscOptionsEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}
