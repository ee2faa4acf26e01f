/* The first cone of data on a slice, their mass, and the words for what goes wrong. */
#include "collapse/crossing/crossing.h"
#include "collapse/data/spline.h"
#include "collapse/slice/sliceimpl.h"

#define LOOSEST 1e-6 /* the tolerance that a rough table brings at most */

static const char *NameOfRadius(const NcSlice *slice)
{
  return slice->profile->slice.radius == NC_RADIUS_ISOTROPIC ? "the isotropic r" : "r";
}

/* `radius` is what the first cone has reached by then. */
static PetscErrorCode Refuse(const NcSlice *slice, NcSlicePoint end, PetscReal radius)
{
  const char  *name = NameOfRadius(slice);
  const double x    = end.x;

  PetscFunctionBegin;
  PetscCheck(end.stop != NC_SLICE_NO_VALUE, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The data have no finite value at %s = %.6g: give them one there%s", name, x,
             x > 0 ? ", as in r < 1 ? sqrt(1 - r) : 0" : ", as in r > 0 ? sin(r)/r : 1");
  PetscCheck(end.stop != NC_SLICE_JUMPS, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The data jump, lose their digits or have no finite slope at %s = %.6g, so their energy has no value: make them continuous",
             name, x);
  PetscCheck(end.stop != NC_SLICE_DETAILED, PETSC_COMM_SELF, NC_ERR_INPUT,
             "By %s = %.3g the slice has more detail than can be carried to the first cone: give smoother data, or a smaller -grid_length",
             name, x);
  PetscCheck(end.stop != NC_SLICE_TOO_FAR && end.stop != NC_SLICE_COSMOLOGICAL_HORIZON, PETSC_COMM_SELF, NC_ERR_INPUT,
             "The slice ends on %s, and determines the first cone only out to r = %.3g: give a -grid_length below %.3g",
             end.stop == NC_SLICE_TOO_FAR ? "the edge of space" : "a cosmological horizon", (double)radius, 1.99 * (double)radius);
  SETERRQ(PETSC_COMM_SELF, NC_ERR_UNTRUSTED,
          "The data within %s = %.3g cannot be carried to the first cone, since the field %sis too rough: give weaker or smoother data",
          name, x, slice->model->potential_column ? "runs away down its potential, or " : "");
}

/* It is to be destroyed even if the data are refused. */
static PetscErrorCode Begin(const NcProfile *profile, const NcModel *model, NcConeDemand demand, NcSlice *slice)
{
  PetscFunctionBegin;
  *slice =
    (NcSlice){.profile = profile, .model = model, .parts = model->charge_column ? 2 : 1, .length = demand.length, .hasty = demand.hasty};
  PetscCheck(NcModelCrosses(model), PETSC_COMM_SELF, NC_ERR_INPUT,
             "This matter has no equations on a time slice, which need its lagrangian and a single field: give data on a cone");
  PetscCheck(profile->slice.radius != NC_RADIUS_ISOTROPIC || model->lambda == 0, PETSC_COMM_SELF, NC_ERR_INPUT,
             "An isotropic radius is scaled to flat space far out, and with -model_lambda there is none: give the data in the areal one");
  PetscCall(NcProfileCheckWavenumber(profile, model));
  PetscCall(NcGaussSetUp());
  slice->root     = NcModelRootOfK(model);
  slice->has_avx2 = (PetscBool)(NcKernelFind("avx2") && NcKernelFind("avx2")->supported());
  /* Each tolerance cuts the slice elsewhere, so that the levels of -accuracy share no error. */
  slice->first_octave = demand.length * (1.25 + 0.125 * sin(log(demand.tolerance)));
  PetscCall(NcSliceChooseFunctions(slice));
  slice->tolerance = fmax(demand.tolerance, fmin(NcSliceTableNoise(slice), LOOSEST));
  PetscCall(NcSliceSurveyMore(slice));
  if (!slice->npieces) PetscCall(Refuse(slice, (NcSlicePoint){.stop = slice->stop}, 0));
  PetscCall(NcSliceCheckCentre(slice));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* An isotropic slice has no scale if it has a throat, or no solution; either way its gravity is that of a black hole. */
static PetscErrorCode Normalise(NcSlice *slice, PetscReal *horizon)
{
  NcSlicePoint end;

  PetscFunctionBegin;
  if (slice->profile->slice.radius != NC_RADIUS_ISOTROPIC) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcSliceNormalise(slice, &end));
  if (end.stop == NC_SLICE_UNBOUND || (end.stop == NC_SLICE_HORIZON && end.x <= slice->length)) *horizon = NAN;
  else if (end.stop == NC_SLICE_NO_VALUE || end.stop == NC_SLICE_JUMPS) PetscCall(Refuse(slice, end, 0));
  else
    PetscCheck(!end.stop, PETSC_COMM_SELF, NC_ERR_INPUT,
               "An isotropic radius is scaled to flat space far out, but the mass of these data has not converged by r = %.2g: give data "
               "that die away, or the areal radius",
               (double)end.x);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Far down a negative potential, space ends in a crunch, which traps light as a black hole would. */
static PetscBool HasRunAway(const NcSlice *slice, const NcConePieces *cone)
{
  const NcModel *model = slice->model;

  for (const NcConePiece *at = cone->pieces; model->potential_column && at < cone->pieces + cone->n; at++)
    for (int j = 1; j < NC_CONE_NODES; j++) {
      const PetscReal r = at->r[j], phi = (slice->parts > 1 ? hypot(at->f[0][j], at->f[1][j]) : at->f[0][j]) / NcSliceRootOfK(slice, r);

      if (2 * r * r * (NcModelEmptyPotential(model) - model->lagrangian(model, r * r, phi).V) > NC_RUNAWAY) return PETSC_TRUE;
    }
  return PETSC_FALSE;
}

static PetscErrorCode Carry(const NcProfile *profile, const NcModel *model, NcConeDemand demand, NcSlice *slice, NcConePieces *pieces,
                            NcFirstCone *cone)
{
  const PetscReal radius     = demand.rho / 2;
  NcSpline        splines[2] = {NULL};

  PetscFunctionBegin;
  PetscCall(Begin(profile, model, demand, slice));
  const PetscReal tolerance = fmax(demand.tolerance, NcSliceTableNoise(slice));

  PetscCall(Normalise(slice, &cone->horizon));
  if (cone->horizon == 0) PetscCall(NcSliceFindCone(slice, radius, pieces));
  if (cone->horizon == 0) cone->horizon = pieces->end.stop == NC_SLICE_HORIZON ? pieces->end.x * exp(pieces->end.stretch) : pieces->trapped;
  if (cone->horizon != 0 && HasRunAway(slice, pieces))
    PetscCall(Refuse(slice, (NcSlicePoint){pieces->end.x, .stop = NC_SLICE_UNRESOLVED}, 0));
  if (cone->horizon != 0) {
    const PetscReal r[] = {0, radius / 3, radius / 2, radius}, flat[] = {model->vacuum, model->vacuum, model->vacuum, model->vacuum};

    PetscFunctionReturn(NcProfileFitTable(&cone->profile, 4, r, flat, NULL, 0));
  }
  if (pieces->end.stop) PetscCall(Refuse(slice, pieces->end, pieces->n ? pieces->pieces[pieces->n - 1].r[NC_CONE_NODES - 1] : 0));
  PetscCall(NcConePiecesTabulate(slice, pieces, radius, splines, &cone->last_ray));
  cone->profile.table   = splines[0];
  cone->imaginary.table = splines[1];
  cone->profile.next    = splines[1] ? &cone->imaginary : NULL;
  for (PetscInt i = 0; i < pieces->n; i++)
    if (pieces->pieces[i].piece.tolerance > tolerance) cone->noise = fmax(cone->noise, pieces->pieces[i].piece.tolerance);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Data that are refused raise NC_ERR_INPUT, and those that cannot be carried NC_ERR_UNTRUSTED. Nothing is left to destroy then. */
PetscErrorCode NcFirstConeCreate(const NcProfile *profile, const NcModel *model, NcConeDemand demand, NcFirstCone *cone)
{
  const NcProfile table  = {.type = NC_PROFILE_FILE, .amplitude = 1};
  NcSlice         slice  = {0};
  NcConePieces    pieces = {0};

  PetscFunctionBegin;
  *cone = (NcFirstCone){.profile = *profile};
  if (profile->surface == NC_SURFACE_CONE) PetscFunctionReturn(PETSC_SUCCESS);
  *cone = (NcFirstCone){.profile = table, .imaginary = table, .carried = PETSC_TRUE};
  PetscCall(NcCollapseRegisterEvents());
  PetscCall(PetscLogEventBegin(NC_Slice, NULL, NULL, NULL, NULL));
  const PetscErrorCode code = Carry(profile, model, demand, &slice, &pieces, cone);

  PetscCall(PetscLogEventEnd(NC_Slice, NULL, NULL, NULL, NULL));
  PetscCall(PetscFree(slice.pieces));
  PetscCall(PetscFree(pieces.pieces));
  PetscFunctionReturn(code);
}

PetscErrorCode NcFirstConeDestroy(NcFirstCone *cone)
{
  PetscFunctionBegin;
  if (cone->carried) PetscCall(NcProfileDestroyTable(&cone->profile));
  if (cone->carried) PetscCall(NcProfileDestroyTable(&cone->imaginary));
  *cone = (NcFirstCone){0};
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Measure(const NcProfile *profile, const NcModel *model, PetscReal length, const NcFirstCone *cone, NcSlice *slice,
                              NcSliceAccount *account)
{
  PetscReal    unscaled = 0, tabulated = NAN;
  NcSlicePoint end;

  PetscFunctionBegin;
  PetscCall(Begin(profile, model, NcBestCone(length, length), slice));
  account->rough_centre = NcSliceIsRoughAtCentre(slice);
  PetscCall(Normalise(slice, &unscaled));
  if (unscaled != 0) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcSliceMarchToInfinity(slice, &end, &account->mass));
  if (!isnan(account->mass)) account->charge = end.Q;
  if (cone->horizon == 0) PetscCall(NcSliceMassWithin(slice, cone->last_ray, &account->within));
  for (const NcSliceFunction *f = slice->functions; f < slice->functions + NC_PROFILE_FUNCTIONS; f++)
    account->table_end = fmin(account->table_end, f->end);
  if (isfinite(account->table_end)) PetscCall(NcSliceMassWithin(slice, account->table_end, &tabulated));
  account->continued = fmax((isnan(account->mass) ? account->within : account->mass) - tabulated, 0);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Of data on a slice, and the cone that they were carried to. It always takes the tightest tolerance, since it costs little. */
PetscErrorCode NcSliceMeasure(const NcProfile *profile, const NcModel *model, PetscReal length, const NcFirstCone *cone,
                              NcSliceAccount *account)
{
  NcSlice slice = {0};

  PetscFunctionBegin;
  *account = NC_NO_SLICE;
  NcCallFinally(Measure(profile, model, length, cone, &slice, account), PetscFree(slice.pieces));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcProfileComputeModelCone - Fills a state with the initial cone.

  profile - the data; those that are not finite, or not regular at the centre as the model needs them, raise NC_ERR_INPUT. A slice
            whose centre is inside a black hole raises NC_ERR_UNTRUSTED
  rays    - or NULL for even ones
  spacing - of the rays' labels
  order   - of the differences that the model takes: 4 for the paper's schemes, or 8
@*/
PetscErrorCode NcProfileComputeModelCone(const NcProfile *profile, const NcModel *model, NcRays rays, PetscReal spacing, PetscInt order,
                                         Vec state)
{
  NcFirstCone cone;
  PetscInt    size;

  PetscFunctionBegin;
  PetscCall(VecGetSize(state, &size));
  const PetscInt  cells  = size / model->nfields - 1;
  const PetscReal length = spacing * (PetscReal)cells;

  PetscCall(NcFirstConeCreate(profile, model, NcBestCone(length, NcRaysRho(rays, length)), &cone));
  NcCallFinally(cone.horizon != 0 ? NcRefuseInside(PETSC_COMM_SELF, cone.horizon, NAN)
                                  : NcProfileSampleCone(&cone.profile, model, rays, spacing, order, state),
                NcFirstConeDestroy(&cone));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* For data without a first cone: its `horizon`, and the mass of the slice or NaN. */
PetscErrorCode NcRefuseInside(MPI_Comm comm, PetscReal horizon, PetscReal mass)
{
  char cause[128] = "the slice has a throat, or is too heavy for any isotropic radius", whole[64] = "";

  PetscFunctionBegin;
  if (horizon > 0) (void)snprintf(cause, sizeof(cause), "its light is trapped by the areal radius %.4g", (double)horizon);
  if (!isnan(mass)) (void)snprintf(whole, sizeof(whole), ", with at most the slice's mass of %.6g", (double)mass);
  SETERRQ(comm, NC_ERR_UNTRUSTED,
          "The centre is inside a black hole at t = 0 already: %s. So the data collapse%s, but there is no first cone to weigh the hole "
          "from: give weaker data, or find their threshold with -task threshold",
          cause, whole);
}
