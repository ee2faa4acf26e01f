#include <nullcone/spectra.h>

#if defined(NC_HAVE_SLEPC)
static const PetscBool have_slepc = PETSC_TRUE;
#else
static const PetscBool have_slepc = PETSC_FALSE;
#endif

/*@
  NcSpectraCheckAvailable - Raises NC_ERR_INPUT in a build without SLEPc. Collective.
@*/
PetscErrorCode NcSpectraCheckAvailable(MPI_Comm comm)
{
  PetscFunctionBegin;
  PetscCheck(have_slepc, comm, NC_ERR_INPUT,
             "This build has no SLEPc, which spectra need: install it, or set SLEPC_DIR, and run make again");
  PetscFunctionReturn(PETSC_SUCCESS);
}
