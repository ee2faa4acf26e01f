/*
  The grids of a study to a given accuracy: adaptive steps of order 8, on rays that are fitted to the data and to what the
  runs show. Each level has the same pieces, with more cells in each and a tighter tolerance.
*/
#include "study/studyimpl.h"

#define MISFIT     1.6  /* a run that is this many times rougher than was aimed for gets new rays ... */
#define NOTICEABLE 0.3  /* ... if its roughness is above this, which round-off does not reach, and more cells would not soon mend */
#define JUMP       0.8  /* a roughness that only a field which jumps from one ray to the next has */
#define MIN_GAIN   1.3  /* by which a level must lower the error, or it has stalled */
#define SLOW       0.15 /* a share of the error that smooth data would never leave */

enum {
  MAX_PIECES = 1 << 11,
  MAX_CELLS  = 1 << 15,
  MAX_FITS   = 24
};

static const struct {
  PetscInt  cells; /* in a piece */
  PetscReal rtol;
} levels[NC_LEVELS] = {{4, 1e-6}, {6, 4e-8}, {10, 1e-9}, {16, 3e-11}, {24, 3e-12}, {36, 5e-13}, {54, 2e-13}};

static PetscErrorCode LayOut(NcStudy study)
{
  NcLadder     *ladder = &study->ladder;
  const NcGrid *grid   = &study->base.grid;

  PetscFunctionBegin;
  /* The table tells grids apart by their cells, which new rays must therefore add to. */
  const PetscInt least = ladder->layout.pieces + 1;

  if (study->base.infinity)
    PetscCall(NcDensityLayOutToInfinity(&ladder->density, grid->length, NcEndTime(&study->base), (PetscBool)!ladder->searches, least,
                                        MAX_PIECES, &ladder->layout));
  else PetscCall(NcDensityLayOut(&ladder->density, grid->length - grid->buffer, least, MAX_PIECES, &ladder->layout));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcLadderReset(NcLadder *ladder)
{
  PetscFunctionBegin;
  PetscCall(NcDensityDestroy(&ladder->density));
  PetscCall(NcRaysDestroy(&ladder->layout.rays));
  *ladder = (NcLadder){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fits the first rays, to the data alone. A search has no use for the radiation. */
PetscErrorCode NcStudyBeginLadder(NcStudy study, PetscBool searches)
{
  NcProfile profile = study->base.profile;
  NcModel   model;

  PetscFunctionBegin;
  PetscCall(NcLadderReset(&study->ladder));
  study->ladder.searches = (PetscBool)(searches && study->settings.shortcuts);
  PetscCall(NcEvolutionGetModel(study->family, &model));
  if (profile.amplitude == 0) profile.amplitude = 1;
  PetscCall(NcProfileScan(&profile, &model, study->base.grid.length, &study->ladder.density));
  PetscCall(LayOut(study));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscBool NcStudyHasLevel(NcStudy study, PetscInt level)
{
  return (PetscBool)(level <= NC_RESOLUTIONS || (level < NC_LEVELS && study->ladder.layout.pieces * levels[level].cells <= MAX_CELLS));
}

/* Moves the study to a level, with all else as in `settings`, whose tolerance is the tightest to use. */
PetscErrorCode NcStudyPrepareLevel(NcStudy study, NcEvolutionSettings settings, PetscInt level)
{
  const NcLayout *layout = &study->ladder.layout;

  PetscFunctionBegin;
  if (settings.infinity) settings.end_time = NcEndTime(&study->base);
  settings.rays        = layout->rays;
  settings.fine_rtol   = PetscMax(settings.fine_rtol, levels[level].rtol);
  settings.grid.cells  = layout->pieces * levels[level].cells;
  settings.grid.buffer = settings.grid.length * (PetscReal)(layout->pieces - layout->last_piece) / (PetscReal)layout->pieces;
  study->ladder.level  = level;
  PetscCall(PetscInfo(study, "Level %" PetscInt_FMT ": %" PetscInt_FMT " cells in %" PetscInt_FMT " pieces, after %" PetscInt_FMT " fits\n",
                      level, settings.grid.cells, layout->pieces, study->ladder.fits));
  PetscCall(NcStudyAdopt(study, &settings));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Runs some amplitudes in all groups, and leaves the last in the study's evolution. If they are too rough for the rays, fits new ones. */
PetscErrorCode NcStudyFitRays(NcStudy study, PetscInt count, const PetscReal amplitudes[], PetscBool *changed)
{
  NcLadder      *ladder = &study->ladder;
  const PetscInt n      = study->cells + 1;
  PetscReal     *rho, *most, roughest = 0;

  PetscFunctionBegin;
  PetscCall(PetscCalloc2(n, &rho, n, &most));
  PetscCall(NcEvolutionTrackRoughness(study->evolution, most));
  for (PetscInt i = 0; i < count; i++) PetscCall(NcStudyReplay(study, amplitudes[i]));
  PetscCall(NcEvolutionTrackRoughness(study->evolution, NULL));
  PetscCallMPI(MPI_Bcast(most, (PetscMPIInt)n, MPIU_REAL, 0, study->comm));
  for (PetscInt j = 0; j < n; j++) roughest = PetscMax(roughest, most[j]);
  roughest       = NcRoughnessRoot(roughest);
  ladder->misfit = (PetscBool)(roughest > NOTICEABLE && roughest * (PetscReal)levels[ladder->level].cells > MISFIT * NC_PIECE_PHASE);
  ladder->jumps  = (PetscBool)(roughest > JUMP);
  *changed       = PETSC_FALSE;
  if (ladder->misfit && ladder->fits < MAX_FITS) {
    const PetscReal length = study->base.grid.length, before = NcDensityCount(&ladder->density);

    for (PetscInt j = 0; j < n; j++)
      rho[j] = NcRaysRho(ladder->layout.rays, j < n - 1 ? length * (PetscReal)j / (PetscReal)(n - 1) : length);
    PetscCall(NcDensityRequire(&ladder->density, n, rho, most));
    *changed = (PetscBool)(NcDensityCount(&ladder->density) > before + 0.5 && before < MAX_PIECES);
  }
  if (*changed) {
    ladder->fits++;
    PetscCall(LayOut(study));
  }
  PetscCall(PetscFree2(rho, most));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*
  Takes in the relative error that the present level has reached, and the share of the change before it that its own change
  was. Returns whether to stop here, with the reason in accuracy->limit. Start from {.error = INFINITY}.
*/
PetscBool NcStudyJudgeLevel(NcStudy study, PetscReal error, PetscReal contraction, NcAccuracy *accuracy)
{
  const NcLadder *ladder  = &study->ladder;
  const PetscBool rough   = (PetscBool)(ladder->misfit || study->base.profile.table);
  const PetscBool stalled = (PetscBool)(error > accuracy->error / MIN_GAIN && (error < 1e-3 || !ladder->misfit));

  *accuracy = (NcAccuracy){.error = error, .limit = NC_LIMIT_NONE, .cells = study->cells, .rtol = levels[ladder->level].rtol};
  if (error <= study->settings.accuracy) return PETSC_TRUE;
  if (!stalled && NcStudyHasLevel(study, ladder->level + 1)) return PETSC_FALSE;
  if (error > NC_NOISE && (rough || (!stalled && contraction > SLOW))) accuracy->limit = NC_LIMIT_SMOOTHNESS;
  else accuracy->limit = stalled || error <= NC_NOISE ? NC_LIMIT_ROUND_OFF : NC_LIMIT_WORK;
  return PETSC_TRUE;
}
