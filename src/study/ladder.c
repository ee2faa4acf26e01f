/*
  The grids of a study to a given accuracy: adaptive steps of order 8, on rays that are fitted to the data and to what the
  runs show. Each level has the same pieces, with more cells in each and a tighter tolerance.
*/
#include "collapse/collapseimpl.h"
#include "model/models.h"
#include "study/studyimpl.h"

#define MISFIT     1.6 /* a run that is this many times rougher than was aimed for gets new rays ... */
#define NOTICEABLE 0.3 /* ... if its roughness is above this, which round-off does not reach, and more cells would not soon mend */
#define JUMP       0.8 /* a roughness that only a field which jumps from one ray to the next has */
#define LEAST_GAIN 1.3
#define LEAST_JUMP 1e-6 /* of the data: the closest rays give a smaller one little energy */
#define JUMPS_RTOL 10   /* of Parareal, in tolerances of one step: a slice takes more steps than that */
#define HOPELESS   4    /* times the most pieces that are laid: data that ask for more converge on no three levels */

enum {
  LEVELS      = 7,
  MAX_CELLS   = 1 << 15,
  MAX_LAYOUTS = 25,
  WEAKENINGS  = 20
};

static const struct {
  PetscInt  cells, coarsening; /* in a piece; for Parareal, whose coarse grid needs 4 there */
  PetscReal rtol;
} levels[LEVELS] = {{4, 1, 1e-6}, {6, 1, 4e-8}, {10, 2, 1e-9}, {16, 4, 3e-11}, {24, 6, 3e-12}, {36, 9, 5e-13}, {54, 9, 2e-13}};

/* Refuses what no level would resolve. A field of mass mu gets the phase mu sqrt(tau rho), however smooth it begins. */
static PetscErrorCode CheckResolvable(NcStudy study, const NcProfile *profile)
{
  const NcModel  *model = &study->model;
  const NcRayFit *fit   = &study->ladder.fit;
  const PetscReal most = HOPELESS * NC_MAX_PIECES, mu = NcModelFieldMass(model, PetscSqr(fit->length), model->vacuum);
  const PetscReal phase = mu * sqrt(fmin(fit->end, NcEndTime(&study->plan)) * fit->length);

  PetscReal rho;

  PetscFunctionBegin;
  const PetscReal jump = NcProfileFindJump(profile, fit->length, &rho), lost = NcProfileFindCancellation(profile, fit->length, LEAST_JUMP);

  PetscCheck(NcDensityCount(&fit->density) < most, study->comm, NC_ERR_INPUT,
             "The data have more detail than the %d cells of the finest grid resolve: give smoother data, or a table without noise",
             MAX_CELLS);
  PetscCheck(lost < fit->length / MAX_CELLS, study->comm, NC_ERR_INPUT,
             "The formula loses its digits below r = %.1g, where its terms cancel: rewrite it, or give its series there", (double)lost);
  PetscCheck(!(jump > LEAST_JUMP), study->comm, NC_ERR_INPUT,
             "The formula jumps at r = %.6g, by %.2g of its range. That takes infinite energy, so there is no answer to an accuracy: make "
             "it continuous",
             (double)rho / 2, (double)jump);
  PetscCheck(
    phase < most * NC_PIECE_PHASE, study->comm, NC_ERR_INPUT,
    "With its mass the field makes %.0f waves across a cone, and the %d cells of the finest grid resolve %.0f: give a smaller -model_mass, "
    "-grid_length or -grid_end_time",
    (double)(phase / (2 * PETSC_PI)), MAX_CELLS, (double)(most * NC_PIECE_PHASE / (2 * PETSC_PI)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* The first cone of the plan's data, or of weaker ones if a search begins with its centre inside a black hole. */
static PetscErrorCode FindFirstCone(NcStudy study, NcProfile *profile, NcFirstCone *cone)
{
  const NcConeDemand demand = NcBestCone(study->plan.grid.length, study->plan.grid.length);

  PetscFunctionBegin;
  for (int tries = 0;; tries++) {
    PetscCall(NcFirstConeCreate(profile, &study->model, demand, cone));
    if (cone->horizon == 0 || tries == WEAKENINGS) PetscFunctionReturn(PETSC_SUCCESS);
    PetscCall(NcFirstConeDestroy(cone));
    profile->amplitude /= 4;
  }
}

static PetscErrorCode LookAtData(NcStudy study, const NcFirstCone *cone)
{
  NcRayFit *fit = &study->ladder.fit;

  PetscFunctionBegin;
  study->ladder.noise = cone->noise;
  PetscCall(NcProfileScan(&cone->profile, &study->model, fit->length, fit->length, &fit->density));
  for (const NcProfile *function = &cone->profile; function; function = function->next) {
    const NcProfile own = NcProfileAlone(&cone->profile, function);

    PetscCall(CheckResolvable(study, &own));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fits the first rays, to the data alone. The table tells grids apart by their cells, which new rays must therefore add to. */
PetscErrorCode NcStudyBeginLadder(NcStudy study)
{
  const NcEvolutionSettings *plan    = &study->plan;
  NcRayFit                  *fit     = &study->ladder.fit;
  NcProfile                  profile = plan->profile;
  NcFirstCone                cone;

  PetscFunctionBegin;
  PetscCall(NcRayFitReset(fit));
  study->ladder =
    (NcLadder){.level     = {.asked = study->settings.accuracy_of, .least_gain = LEAST_GAIN, .tabulated = NcProfileIsRough(&profile)},
               .threshold = NAN,
               .shift     = NAN};
  *fit = (NcRayFit){plan->grid.length, plan->grid.length - plan->grid.buffer, 0, NC_MAX_PIECES, MAX_LAYOUTS, .grows = PETSC_TRUE};
  if (plan->infinity) {
    fit->end   = NcEndTime(plan);
    fit->reach = plan->shortcuts ? NC_REACH_CENTRE : NC_REACH_RADIATION;
  }
  if (profile.amplitude == 0) profile.amplitude = 1;
  PetscCall(FindFirstCone(study, &profile, &cone));
  NcCallFinally(LookAtData(study, &cone), NcFirstConeDestroy(&cone));
  PetscCall(NcRayFitLayOut(fit));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscBool HasLevel(const NcLayout *layout, PetscInt index)
{
  return (PetscBool)(index <= NC_RESOLUTIONS || (index < LEVELS && layout->pieces * levels[index].cells <= MAX_CELLS));
}

/* Its slices end on pieces, which all levels share. One evolution thus begins each level from its solution on the last. */
static PetscErrorCode PrepareParareal(NcStudy study, PetscInt index, NcEvolutionSettings *settings)
{
  NcLadder       *ladder = &study->ladder;
  const NcLayout *layout = &ladder->fit.layout;
  NcParareal      parareal;

  PetscFunctionBegin;
  if (study->journal.kept && ladder->prepared == ladder->fit.layouts) PetscCall(NcEvolutionKeepGuess(study->evolution));
  ladder->prepared          = ladder->fit.layouts;
  settings->grid.coarsening = levels[index].coarsening;
  settings->slice_cells     = settings->zoom ? 0 : levels[index].cells;
  PetscCall(NcStudyLimitSlices(study, settings->zoom ? layout->pieces / 2 : layout->last_piece));
  PetscCall(NcEvolutionGetParareal(study->evolution, &parareal));
  PetscCall(NcPararealSetTolerances(parareal, JUMPS_RTOL * settings->fine_rtol, 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves the study to a level, with all else as in its plan, whose tolerance is the tightest to use. */
PetscErrorCode NcStudyPrepareLevel(NcStudy study, PetscInt index)
{
  const NcRayFit     *fit      = &study->ladder.fit;
  NcLevel            *level    = &study->ladder.level;
  NcEvolutionSettings settings = study->plan;

  PetscFunctionBegin;
  PetscCheck(HasLevel(&fit->layout, index), study->comm, NC_ERR_UNTRUSTED,
             "The run needs more than %d cells: give smoother data, or near a threshold find that with -task threshold", MAX_CELLS);
  level->cells = fit->layout.pieces * levels[index].cells;
  level->rtol  = PetscMax(levels[index].rtol, study->slack * PetscPowRealInt(10 / (PetscReal)levels[index].cells, 4));
  level->last  = (PetscBool)!HasLevel(&fit->layout, index + 1);
  if (settings.infinity) settings.end_time = fit->end;
  settings.rays        = fit->layout.rays;
  settings.fine_rtol   = PetscMax(settings.fine_rtol, level->rtol);
  settings.grid.cells  = level->cells;
  settings.grid.buffer = NcLayoutBuffer(&fit->layout, fit->length);
  PetscCall(PetscInfo(study, "Level %" PetscInt_FMT ": %" PetscInt_FMT " cells in %" PetscInt_FMT " pieces, after %" PetscInt_FMT " fits\n",
                      index, level->cells, fit->layout.pieces, fit->layouts - 1));
  if (NcEvolutionSolverOps(study->family)->iterates) PetscCall(PrepareParareal(study, index, &settings));
  PetscCall(NcStudyAdopt(study, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef struct {
  NcStudy         study;
  PetscInt        index, n;
  PetscReal      *amplitudes;
  NcStudyTrialFn *choose;
  void           *ctx;
} Trial;

static PetscErrorCode TryRays(const NcRayFit *fit, PetscReal most[], void *ctx)
{
  const Trial *trial   = ctx;
  NcStudy      study   = trial->study;
  PetscReal   *tracked = most;

  PetscFunctionBegin;
  PetscCall(NcStudyPrepareLevel(study, trial->index));
  if (trial->choose) PetscCall(trial->choose(study, trial->amplitudes, trial->ctx));
  if (study->journal.kept) PetscCall(NcStudyOpenTrial(study, &tracked));
  for (PetscInt i = 0; i < trial->n && !study->journal.looked_up; i += study->groups->n) {
    const PetscReal amplitude = trial->amplitudes[PetscMin(i + study->groups->color, trial->n - 1)];

    PetscCall(NcEvolutionTrackRoughness(study->evolution, tracked));
    NcCallFinally(NcStudyReplay(study, amplitude), NcEvolutionTrackRoughness(study->evolution, NULL));
  }
  PetscCall(NcStudyShareRoughness(study, tracked));
  if (tracked != most) PetscCall(PetscArraycpy(most, tracked, study->cells + 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Moves to a level, on rays that suit n amplitudes, which `choose` may set anew on each. A single one stays in the study's evolution. */
PetscErrorCode NcStudyFitRays(NcStudy study, PetscInt index, PetscInt n, PetscReal amplitudes[], NcStudyTrialFn *choose, void *ctx)
{
  const PetscInt  cells     = levels[index].cells;
  const PetscReal tolerance = PetscMax(NOTICEABLE, MISFIT * NC_PIECE_PHASE / (PetscReal)cells);
  NcLadder       *ladder    = &study->ladder;
  const PetscInt  layouts   = ladder->fit.layouts;

  PetscFunctionBegin;
  PetscCall(NcRayFitRun(&ladder->fit, cells, tolerance, TryRays, &(Trial){study, index, n, amplitudes, choose, ctx}));
  if (ladder->fit.layouts > layouts) ladder->level.unlike = PETSC_TRUE;
  ladder->level.misfit = (PetscBool)(ladder->fit.roughest > tolerance);
  ladder->level.jumps  = (PetscBool)(ladder->fit.roughest > JUMP);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* NcRefine() up the ladder. Without an accuracy the function chooses its own grids, and there are as few as give errors. */
PetscErrorCode NcStudyClimb(NcStudy study, NcLevelFn *measure, void *ctx, NcAccuracy *accuracy)
{
  NcAccuracy reached = {0};

  PetscFunctionBegin;
  if (study->settings.accuracy > 0)
    PetscCall(NcRefine(study->comm, study->settings.accuracy, NcMeasureWithRival, &(NcRivalry){study, measure, ctx}, &study->ladder.level,
                       &reached));
  else PetscCall(NcRefine(study->comm, INFINITY, measure, ctx, &(NcLevel){0}, &(NcAccuracy){0}));
  *accuracy = reached;
  PetscFunctionReturn(PETSC_SUCCESS);
}
