static const char help[] = "The driver of every study to an accuracy, on made-up results whose limits are known.\n";

#include "refusal.h"
#include "study/refinement.h"

/* A level has twice the cells of the last. Its one result is 1 + 2^(-order index), but for noise that no level lowers. */
typedef struct {
  PetscReal  order, noise;
  PetscInt   finest, unlike_until;
  NcEstimate estimate;
  PetscInt   measured;
} Toy;

static PetscErrorCode Measure(PetscInt index, NcLevel *level, void *ctx)
{
  Toy *toy = ctx;

  toy->estimate = (NcEstimate){1 + PetscPowReal(2, -toy->order * (PetscReal)index) + (index % 2 ? toy->noise : -toy->noise), 0};
  toy->measured++;
  level->cells = 16 << index;
  level->last  = (PetscBool)(index == toy->finest);
  if (index <= toy->unlike_until) level->unlike = PETSC_TRUE;
  NcLevelAdd(level, (NcLevelResult){.value = &toy->estimate.value, .error = &toy->estimate.error});
  return PETSC_SUCCESS;
}

static PetscErrorCode Refine(Toy *toy, PetscReal wanted, NcAccuracy *reached)
{
  return NcRefine(PETSC_COMM_SELF, wanted, Measure, toy, &(NcLevel){.least_gain = 1.3}, reached);
}

static PetscBool Covers(const Toy *toy)
{
  return (PetscBool)(PetscAbsReal(toy->estimate.value - 1) <= toy->estimate.error);
}

static PetscErrorCode Test(void)
{
  Toy        fast = {.order = 8, .finest = 9}, slow = {.order = 1, .finest = 6}, noisy = {.order = 8, .noise = 1e-11, .finest = 20};
  Toy        late = {.order = 8, .finest = 9, .unlike_until = 3}, never = {.order = 8, .finest = 4, .unlike_until = 3};
  NcAccuracy reached;

  PetscFunctionBeginUser;
  PetscCall(Refine(&fast, 1e-6, &reached));
  PetscCall(CheckTrue("at order 8 the accuracy is met, and the error holds", !reached.limit && reached.error <= 1e-6 && Covers(&fast)));
  PetscCall(CheckTrue("on the first level that shows it", fast.measured == 5 && reached.cells == 256));
  PetscCall(Refine(&slow, 1e-6, &reached));
  PetscCall(CheckTrue("at order 1 the data get the blame, and the error holds", reached.limit == NC_LIMIT_SMOOTHNESS && Covers(&slow)));
  PetscCall(Refine(&noisy, 1e-14, &reached));
  PetscCall(
    CheckTrue("noise ends it early, and the error holds", reached.limit == NC_LIMIT_ROUND_OFF && noisy.measured < 10 && Covers(&noisy)));
  PetscCall(Refine(&late, 1, &reached));
  PetscCall(CheckNear("levels, if the first three are unlike the rest", (double)late.measured, 6, 0));
  PetscCall(CheckRefusal(Refine(&never, 1, &reached), NC_ERR_UNTRUSTED, "no three grids in a row agree"));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  return RunQuietly(argc, argv, help, Test);
}

/*TEST

  test:

TEST*/
