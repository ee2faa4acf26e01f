/* The list of solvers. Settings hold a solver by its number, which is its place in the list. */
#include "evolve/evolveimpl.h"

enum {
  OWN_SOLVERS = NC_SOLVER_WAVEFRONT + 1,
  MAX_ADDED   = 28
};

const char *const NcSolvers[] = {"serial", "coarse", "parareal", "wavefront", "NcSolver", "NC_SOLVER_", NULL};

static const NcSolverOps *const own[OWN_SOLVERS] = {[NC_SOLVER_SERIAL]    = &NcSolverSerial,
                                                    [NC_SOLVER_COARSE]    = &NcSolverCoarse,
                                                    [NC_SOLVER_PARAREAL]  = &NcSolverParareal,
                                                    [NC_SOLVER_WAVEFRONT] = &NcSolverWavefront};

static struct {
  int         n;
  NcSolverOps ops[MAX_ADDED];
} added;

static PetscErrorCode Finalize(void)
{
  added.n = 0;
  return PETSC_SUCCESS;
}

/*@
  NcSolverRegister - Adds a solver for -solver. Not collective; all ranks must add the same ones.

  ops    - the table, which is copied; its name must last
  solver - out, or NULL: its number, for NcEvolutionSettings
@*/
PetscErrorCode NcSolverRegister(const NcSolverOps *ops, NcSolver *solver)
{
  PetscFunctionBegin;
  PetscCheck(added.n < MAX_ADDED, PETSC_COMM_SELF, PETSC_ERR_ARG_OUTOFRANGE, "There is room for %d further solvers", MAX_ADDED);
  PetscCheck(ops->name && ops->stretch, PETSC_COMM_SELF, PETSC_ERR_ARG_WRONG, "A solver needs a name and a stretch");
  if (!added.n) PetscCall(PetscRegisterFinalize(Finalize));
  if (solver) *solver = (NcSolver)(OWN_SOLVERS + added.n);
  added.ops[added.n++] = *ops;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcSolverGetOps - The table of a solver, lent; NULL for NC_SOLVER_AUTO, and if there is no such solver.
@*/
const NcSolverOps *NcSolverGetOps(NcSolver solver)
{
  const int number = (int)solver;

  if (number < 0 || number >= OWN_SOLVERS + added.n) return NULL;
  return number < OWN_SOLVERS ? own[number] : &added.ops[number - OWN_SOLVERS];
}

/*@
  NcEvolutionSolver - The solver in force: never NC_SOLVER_AUTO.
@*/
NcSolver NcEvolutionSolver(NcEvolution ev)
{
  if (ev->settings.solver != NC_SOLVER_AUTO) return ev->settings.solver;
  return ev->size == 1 ? NC_SOLVER_SERIAL : NC_SOLVER_PARAREAL;
}

/*@
  NcEvolutionSolverOps - The table of that solver, lent.
@*/
const NcSolverOps *NcEvolutionSolverOps(NcEvolution ev)
{
  return NcSolverGetOps(NcEvolutionSolver(ev));
}

PetscErrorCode NcOptionsSolver(NcOptionItems PetscOptionsObject, NcSolver *solver)
{
  const char *names[OWN_SOLVERS + MAX_ADDED + 3] = {NULL};
  const int   n                                  = OWN_SOLVERS + added.n;

  PetscFunctionBegin;
  for (int i = 0; i < n; i++) names[i] = NcSolverGetOps((NcSolver)i)->name;
  names[n]     = "NcSolver";
  names[n + 1] = "NC_SOLVER_";
  PetscCall(NcOptionsEnum("-solver", "Unset, serial on one rank and else parareal", names, (PetscEnum *)solver, NULL));
  PetscFunctionReturn(PETSC_SUCCESS);
}
