#include "evolve/evolveimpl.h"
#include "sys/view.h"

const char *const NcSchemes[]  = {"lwr", "euler", "rk", "NcScheme", "NC_SCHEME_", NULL};
const char *const NcOutcomes[] = {"dispersed", "black_hole", "unresolved", "lost", "undecided", "no_data", "NcOutcome", "NC_", NULL};

static PetscErrorCode ViewSettings(NcEvolution ev, PetscViewer viewer)
{
  const NcEvolutionSettings *s = &ev->settings;
  const NcSchemeOps         *scheme;
  NcModel                    model;
  PetscInt                   order;
  char                       name[256];

  PetscFunctionBegin;
  PetscCall(NcModelSetUp(&s->model, &model));
  PetscCall(NcModelDescribe(&model, name, sizeof(name)));
  PetscCall(NcEvolutionGetScheme(ev, &scheme, &order));
  PetscCall(PetscViewerASCIIPrintf(viewer, "model: %s\n", name));
  PetscCall(PetscViewerASCIIPrintf(viewer, "profile: %s, amplitude %g\n", s->profile.type, (double)s->profile.amplitude));
  PetscCall(PetscViewerASCIIPrintf(viewer, "grid: %" PetscInt_FMT " %s cells%s, length %g\n", s->grid.cells, s->rays ? "uneven" : "even",
                                   s->zoom ? " with zoom" : "", (double)s->grid.length));
  PetscCall(PetscViewerASCIIPrintf(viewer, "scheme: %s, sweep of order %" PetscInt_FMT "\n", scheme->name, order ? order : 2));
  PetscCall(PetscViewerASCIIPrintf(viewer, "solver: %s\n", NcEvolutionSolverOps(ev)->name));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/*@
  NcEvolutionView - Prints the settings, and the outcome if there is one. Collective.
@*/
PetscErrorCode NcEvolutionView(NcEvolution ev, PetscViewer viewer)
{
  PetscBool ascii;

  PetscFunctionBegin;
  PetscValidHeaderSpecific(ev, NC_EVOLUTION_CLASSID, 1);
  if (!viewer) PetscCall(PetscViewerASCIIGetStdout(ev->comm, &viewer));
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &ascii));
  if (!ascii) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(NcObjectViewHeading((PetscObject)ev, viewer));
  PetscCall(PetscViewerASCIIPushTab(viewer));
  PetscCall(ViewSettings(ev, viewer));
  if (NcEvolutionSolverOps(ev)->iterates) PetscCall(NcPararealView(ev->parareal, viewer));
  if (ev->result.last.spacing > 0 && ev->nrecords)
    PetscCall(PetscViewerASCIIPrintf(viewer, "outcome: %s\n", NcOutcomes[ev->result.outcome]));
  PetscCall(PetscViewerASCIIPopTab(viewer));
  PetscFunctionReturn(PETSC_SUCCESS);
}
