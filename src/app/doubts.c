/* Reasons to doubt an answer that lie in the data and the grid, whatever the task. */
#include <strings.h>
#include "app/app.h"
#include "collapse/collapseimpl.h"

#define NOTICEABLE       0.01 /* a share of the energy */
#define NOTICEABLE_NOISE 1e-4 /* likewise; it moves a threshold by half as much */

/* Two defaults are lengths, and do not scale with the data. */
static PetscErrorCode WarnOfUnits(NcApp *app, const NcEvolutionSettings *s)
{
  const PetscReal cube = PetscPowRealInt(PetscMax(s->profile.center, s->profile.width), 3), factor = cube / (1 + cube);

  PetscFunctionBegin;
  if (!strcmp(s->profile.type, NC_PROFILE_GAUSSIAN) && factor < 0.5)
    PetscCall(NcAppWarn(app,
                        "the gaussian has the factor rho^3 / (1 + rho^3), which holds a unit of length and leaves only %.1e of this pulse: "
                        "give its centre and width in units in which they are 1 or more",
                        (double)factor));
  if (!NcOptionsFindRecord("-grid_buffer")->given && s->grid.buffer > s->grid.length / 4 && !(s->infinity && s->end_time > 0))
    PetscCall(NcAppWarn(app, "the default -grid_buffer, %g, is a length, and takes up %.0f %% of this domain: give a smaller one",
                        (double)s->grid.buffer, 100 * (double)(s->grid.buffer / s->grid.length)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* A scalar field need not be 1 or -1 both at the centre and far out, but w must. */
static PetscErrorCode WarnOfModel(NcApp *app, const NcEvolutionSettings *s, const NcPulse *pulse)
{
  const PetscReal centre = NcProfileGivenValue(&s->profile, 0), edge = NcProfileGivenValue(&s->profile, s->grid.length);
  const PetscBool like_w = (PetscBool)(!pulse->empty && fabs(fabs(centre) - 1) < 1e-4 && fabs(fabs(edge) - 1) < 0.1),
                  named  = (PetscBool)!strcasecmp(app->table.notes.names[1], "w");

  PetscFunctionBegin;
  if ((like_w || named) && !NcOptionsFindRecord("-model_type")->given)
    PetscCall(NcAppWarn(app, "the data look like the w of a Yang-Mills field, but are evolved as a scalar field: give -model_type "
                             "yang-mills, or scalar if that is meant"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode WarnOfCells(NcApp *app, const NcEvolutionSettings *s, const NcPulse *pulse, const NcDetail *detail)
{
  PetscInt order;

  PetscFunctionBegin;
  PetscCall(NcEvolutionGetScheme(app->evolution, NULL, &order));
  const PetscReal enough = s->zoom || order > 2 ? 16 : 32; /* zoom adds cells as the pulse falls in */

  if (!pulse->empty && pulse->cells < enough)
    PetscCall(NcAppWarn(app,
                        "the pulse has too few cells across it, about %.0f where %.0f are wanted, so even the outcome may be wrong: give "
                        "-accuracy, or more -grid_cells",
                        floor(pulse->cells), (double)enough));
  else if (detail->cells < 0.75 * enough) /* with some leeway, since the two measures differ a little for a single pulse */
    PetscCall(NcAppWarn(app,
                        "near r = %.3g the data have a feature with too few cells across it, about %.0f where %.0f are wanted, so even "
                        "the outcome may be wrong: give -accuracy, or more -grid_cells",
                        (double)detail->rho / 2, (double)detail->cells, (double)enough));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Collective. The first rank looks between the rays, where the data may have no value. -accuracy takes a look of its own. */
PetscErrorCode NcAppInspectData(NcApp *app, NcEvolution evolution, NcDetail *detail)
{
  PetscFunctionBegin;
  *detail = (NcDetail){.cells = INFINITY};
  NcCallShared(app->comm, app->rank || app->accuracy > 0 ? PETSC_SUCCESS : NcEvolutionInspectData(evolution, detail));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* `evolution` is set to the grid and the amplitude that the pulse was measured with. */
PetscErrorCode NcAppWarnOfData(NcApp *app, NcEvolution evolution, const NcPulse *pulse, const NcDetail *detail)
{
  NcEvolutionSettings s = app->settings, measured;

  PetscFunctionBegin;

  PetscCall(NcEvolutionGetSettings(evolution, &measured));
  s.profile = measured.profile;
  PetscCall(WarnOfUnits(app, &s));
  PetscCall(WarnOfModel(app, &s, pulse));
  PetscCall(NcAppWarnOfSlice(app, evolution));
  if (!s.profile.table && !s.profile.formula && (s.profile.center > s.grid.length || s.profile.center < -s.profile.width))
    PetscFunctionReturn(NcAppWarn(app, "the pulse lies outside the domain: give a -profile_center between 0 and -grid_length"));
  if (app->table.rounding > NOTICEABLE_NOISE)
    PetscCall(NcAppWarn(app,
                        "%s has too few digits for rows so close: their rounding adds about %.2g %% to the energy, so even the outcome "
                        "may be wrong, on any grid: write it with more digits, as by %%.15g",
                        app->table.path, 100 * (double)app->table.rounding));
  else if (app->accuracy == 0) PetscCall(WarnOfCells(app, &s, pulse, detail));
  if (pulse->at_edge > NOTICEABLE && s.profile.surface == NC_SURFACE_CONE)
    PetscCall(NcAppWarn(app, "part of the pulse lies outside the domain: give a greater -grid_length"));
  if (pulse->not_bounced > NOTICEABLE)
    PetscCall(NcAppWarn(app,
                        "the run ended before the pulse had bounced, with %.0f %% of its energy still falling in, so it may yet "
                        "collapse: give %s",
                        100 * (double)pulse->not_bounced,
                        isinf(NcEndTime(&s)) ? "a greater -grid_length or a smaller -grid_buffer" : "a later -grid_end_time"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* From the cells between a horizon and the centre, and between it and the outer edge. */
PetscErrorCode NcAppWarnOfHorizon(NcApp *app, PetscReal inside, PetscReal outside)
{
  PetscFunctionBegin;
  if (inside < NC_MIN_HORIZON_CELLS)
    PetscCall(NcAppWarn(app, "the black hole is only %.0f cells in radius, too small for the grid: give more -grid_cells, or -grid_zoom",
                        (double)inside));
  if (outside < 1)
    PetscCall(
      NcAppWarn(app, "the horizon lies on the outer edge, so its mass and time are set by the domain: give a greater -grid_length"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode NcAppWarnOfInfall(NcApp *app, const NcBlackHole *hole)
{
  PetscFunctionBegin;
  if (!NcBlackHoleIsGrowing(hole)) PetscFunctionReturn(PETSC_SUCCESS);
  if (hole->drift > hole->infalling)
    PetscCall(NcAppWarn(app, "the black hole is still growing at the last ray, by %.3g %% in the last 8 M: give %s",
                        100 * (double)(hole->drift / hole->mass),
                        app->model.radiation ? "-accuracy for its final_mass" : "a greater -grid_length"));
  else
    PetscCall(NcAppWarn(app, "more may still fall in: the black hole was not followed to the last ray, and may grow to as much as %.6g",
                        (double)hole->bound));
  PetscFunctionReturn(PETSC_SUCCESS);
}
