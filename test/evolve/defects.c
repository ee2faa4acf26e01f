static const char help[] = "Parareal's defects in r at the final time of the late bounce, against those of an independent solver.\n";

#include "evolution.h"

typedef struct {
  PetscInt             slices;
  NcPararealCorrection correction;
  PetscInt             order;
  double               defects[4];
} Row;

/* The independent solver cuts its slices a little differently, which shows most where the iteration stalls. */
static PetscErrorCode CheckRow(Row row)
{
  const NcPararealSettings method = {NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_WORK, row.correction, row.slices, 3, .defects = PETSC_TRUE};
  const PetscReal         *defects;
  NcEvolution              ev;
  NcParareal               parareal;
  char                     label[64];

  PetscFunctionBeginUser;
  PetscCall(
    PetscPrintf(PETSC_COMM_WORLD, "%d slices, %s, order %d\n", (int)row.slices, NcPararealCorrections[row.correction], (int)row.order));
  PetscCall(Prepare(PETSC_COMM_WORLD, Gaussian(0.01, 75, (NcGrid){16384, 8, row.order, 80, 0.625}, NC_SOLVER_PARAREAL), &method, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealGetHistory(parareal, NULL, &defects));
  for (int k = 0; k < 4; k++) {
    (void)snprintf(label, sizeof(label), "  iteration %d", k);
    const double defect = defects[(k + 1) * row.slices - 1];

    if (row.defects[k] > 0 && row.defects[k] < 1e-11)
      PetscCall(CheckNear(label, defect, row.defects[k], 1e-12)); /* round-off over 16256 steps */
    else PetscCall(CheckRelative(label, defect, row.defects[k], k < 2 ? 0.1 : 0.3));
  }
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Round-off must not grow with the iterations, even on many slices. */
static PetscErrorCode CheckStaysConverged(void)
{
  const NcPararealSettings method = {NC_PARAREAL_MODIFIED, NC_PARAREAL_BALANCE_STEPS, NC_PARAREAL_CORRECTION_INCREMENT, 200, 16,
                                     .defects = PETSC_TRUE};
  const PetscReal         *defects;
  NcEvolution              ev;
  NcParareal               parareal;
  double                   worst = 0;

  PetscFunctionBeginUser;
  PetscCall(Prepare(PETSC_COMM_SELF, Gaussian(0.03, 5, (NcGrid){2048, 4, 5, 20, 0.625}, NC_SOLVER_PARAREAL), &method, &ev));
  PetscCall(NcEvolutionSolve(ev));
  PetscCall(NcEvolutionGetParareal(ev, &parareal));
  PetscCall(NcPararealGetHistory(parareal, NULL, &defects));
  for (PetscInt i = 10 * method.slices; i < 17 * method.slices; i++) worst = CheckWorst(worst, fabs(defects[i]));
  PetscCall(CheckNear("200 slices: every defect from iteration 10 to 16", worst, 0, 1e-10));
  PetscCall(NcEvolutionDestroy(&ev));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  static const Row rows[] = {
    {2, NC_PARAREAL_CORRECTION_STATE, 5, {6.5e-3, 2.1e-7, 0, 0}},
    {32, NC_PARAREAL_CORRECTION_STATE, 5, {6.5e-3, 1.2e-5, 5.7e-9, 4.0e-9}},
    {256, NC_PARAREAL_CORRECTION_STATE, 5, {6.5e-3, 1.3e-4, 6.6e-7, 3.3e-8}},
    {64, NC_PARAREAL_CORRECTION_STATE, 3, {6.5e-3, 3.6e-5, 1.3e-6, 1.3e-6}},
    {64, NC_PARAREAL_CORRECTION_STATE, 1, {6.5e-3, 8.7e-4, 8.4e-4, 8.3e-4}},
    {64, NC_PARAREAL_CORRECTION_INCREMENT, 5, {6.5e-3, 3.5e-5, 5.2e-9, 1.7e-12}},
  };

  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  for (size_t i = 0; i < PETSC_STATIC_ARRAY_LENGTH(rows); i++) PetscCall(CheckRow(rows[i]));
  PetscCall(CheckStaysConverged());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:
    nsize: 2
    timeoutfactor: 2

TEST*/
