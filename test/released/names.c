static const char help[] = "Every name in the headers of release 1.0 keeps its type, its place and its value.\n";

/* This is what programs of that release rely on: do not adapt it to the headers. */
#include "released/names.h"

/* sys.h */
HAS_TYPE((NcOptionDefaultFn *)NULL, PetscErrorCode (*)(const char[], const char *[], void *));
FUNCTIONS(PetscErrorCode, (void), NcPushQuietErrorHandler);
FUNCTIONS(const char *, (void), NcGetErrorMessage, NcGetErrorOrigin);
FUNCTIONS(PetscErrorCode, (MPI_Comm, PetscErrorCode), NcShareError);
FUNCTIONS(const char *, (PetscReal, char[]), NcFormatReal);
FUNCTIONS(PetscBool, (const char[], size_t, PetscReal *), NcParseReal);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscReal, PetscReal, PetscReal *, PetscBool *),
          NcOptionsReal_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscInt, PetscInt, PetscInt *, PetscBool *), NcOptionsInt_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscBool *, PetscBool *), NcOptionsBool_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], const char *const[], PetscEnum *, PetscBool *),
          NcOptionsEnum_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], char[], size_t, PetscBool *), NcOptionsString_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscFunctionList, char[], size_t, PetscBool *),
          NcOptionsFList_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscViewer *, PetscViewerFormat *, PetscBool *),
          NcOptionsViewer_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscReal, PetscReal, PetscReal[], PetscInt *, PetscBool *),
          NcOptionsRealArray_Private);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char[], const char[], PetscInt, PetscInt, PetscInt[], PetscInt *, PetscBool *),
          NcOptionsIntArray_Private);
FUNCTIONS(PetscErrorCode, (NcOptionDefaultFn *, void *), NcOptionsSetDefaults);
FUNCTIONS(NcOptionRecord, (void), NcOptionsGetRecords);
FUNCTIONS(NcOptionRecord, (const char[]), NcOptionsFindRecord);

/* archive.h */
FUNCTIONS(PetscErrorCode, (NcArchive *, PetscInt, PetscReal[]), NcArchiveReals);
FUNCTIONS(PetscErrorCode, (NcArchive *, PetscInt, PetscInt, PetscInt *), NcArchiveInt);
FUNCTIONS(PetscErrorCode, (NcArchive *, PetscBool *), NcArchiveBool);

/* io.h */
FUNCTIONS(PetscErrorCode, (NcReport *), NcReportCreate, NcReportDestroy);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], const char[], NcReport *), NcReportAddGroup, NcReportAddTable);
FUNCTIONS(PetscErrorCode, (NcReport), NcReportSetBulk);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, const char[], const char[]), NcReportAddInt, NcReportAppendInt);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscReal, const char[], const char[]), NcReportAddReal, NcReportAppendReal);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscBool, const char[]), NcReportAddBool);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], const char[], const char[]), NcReportAddText, NcReportAppendText);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, const PetscInt[], const char[], const char[]), NcReportAddInts);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, const PetscReal[], const char[], const char[]), NcReportAddReals);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, const char *const[], const char[]), NcReportAddTexts);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, PetscInt, const PetscInt[], const char[], const char[]), NcReportAddInts2D);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt, PetscInt, const PetscReal[], const char[], const char[]), NcReportAddReals2D);
FUNCTIONS(PetscBool, (NcReport, const char[]), NcReportHas);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], NcReport *), NcReportGetGroup);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt *), NcReportGetInt);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscReal *), NcReportGetReal);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscBool *), NcReportGetBool);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], const char *[]), NcReportGetText);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt *, const PetscInt *[]), NcReportGetInts);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt *, const PetscReal *[]), NcReportGetReals);
FUNCTIONS(PetscErrorCode, (NcReport, const char[], PetscInt *, const char *const *[]), NcReportGetTexts);
FUNCTIONS(PetscErrorCode, (NcReport, const char[]), NcReportWriteJSON, NcReportWriteHDF5, NcReportWriteCheckpoint);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char[], NcReport *), NcReportReadCheckpoint);
FUNCTIONS(PetscErrorCode, (void), NcCheckHDF5);
FUNCTIONS(PetscErrorCode, (const char[]), NcFileCheckWritable);
FUNCTIONS(PetscErrorCode, (const char[], const void *, size_t), NcFileWrite);
FUNCTIONS(PetscBool, (const char[], const char[]), NcFileIsSame);
FUNCTIONS(PetscErrorCode, (const char[], size_t, char *[]), NcFileReadText);
FUNCTIONS(size_t, (const char[]), NcTextMatchBlank, NcTextMatchDash);
FUNCTIONS(uint64_t, (uint64_t, unsigned char), NcHashByte);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char[], const PetscInt[], NcTable *), NcTableRead);
FUNCTIONS(PetscErrorCode, (NcTable *), NcTableDestroy);
FUNCTIONS(PetscErrorCode, (const char[], const char[], PetscInt, const PetscReal[], const PetscReal[]), NcTableWrite);

/* kernel.h */
FUNCTIONS(const NcKernel *, (const char[]), NcKernelFind);
FUNCTIONS(size_t, (ptrdiff_t, ptrdiff_t), NcKernelWorkSize);
FUNCTIONS(double, (NcScheme, ptrdiff_t, ptrdiff_t), NcKernelFlops);
FUNCTIONS(void, (ptrdiff_t, const NcPoint[], NcPoint[], NcCone *), NcSweepRates);
FUNCTIONS(void, (ptrdiff_t, const NcPoint[], NcFields[]), NcSweepFields);
FUNCTIONS(void, (int, const double[], double, double[]), NcLagrangeWeightsAt);
FUNCTIONS(void, (int, double, double[]), NcLagrangeWeights);

/* collapse.h */
HAS_TYPE((NcProfileShape *)NULL, PetscReal (*)(const NcProfile *, PetscReal));
FUNCTIONS(PetscErrorCode, (void), NcCollapseInitializePackage);
FUNCTIONS(PetscErrorCode, (const char[], NcProfileShape *), NcProfileRegister);
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcProfile *), NcProfileSetFromOptions);
FUNCTIONS(PetscErrorCode, (NcProfile *, PetscInt, const PetscReal[], const PetscReal[]), NcProfileCreateTable);
FUNCTIONS(PetscErrorCode, (NcProfile *), NcProfileDestroyTable);
FUNCTIONS(PetscErrorCode, (const NcProfile *, PetscReal, Vec), NcProfileComputeCone);
FUNCTIONS(PetscErrorCode, (Vec, PetscInt, NcPulse *), NcPulseMeasure);
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcGrid *), NcGridSetFromOptions);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const NcGrid *, PetscBool, PetscBool), NcGridCheck);
FUNCTIONS(PetscInt, (const NcGrid *), NcGridLastCone);
FUNCTIONS(PetscErrorCode, (const NcGrid *, PetscBool, DM *), NcGridCreateDM);
FUNCTIONS(PetscReal, (const NcGrid *), NcGridSpacing);
FUNCTIONS(PetscInt, (PetscReal, PetscReal), NcConeAtTime);
FUNCTIONS(PetscErrorCode, (DM, NcScheme, const NcKernel *, Mat *), NcStepCreate);
FUNCTIONS(PetscErrorCode, (Mat, PetscInt, PetscInt, NcCone[]), NcStepSetBlock);
FUNCTIONS(PetscErrorCode, (Mat, NcPoint[], const NcStream *), NcStepApplyInPlace);
FUNCTIONS(PetscErrorCode, (Mat, PetscReal, PetscBool *), NcStepEndsRun);
FUNCTIONS(PetscErrorCode, (DM, Mat *), NcSweepCreate);
FUNCTIONS(PetscErrorCode, (Mat, PetscInt), NcSweepSetCone, NcTransferSetCone);
FUNCTIONS(PetscErrorCode, (Mat, NcCone *), NcSweepGetCone);
FUNCTIONS(PetscErrorCode, (const NcGrid *, Mat *), NcRestrictionCreate);
FUNCTIONS(PetscErrorCode, (const NcGrid *, const NcKernel *, Mat *), NcInterpolationCreate);
FUNCTIONS(PetscErrorCode, (TS, const NcKernel *), TSConeSetKernel);
FUNCTIONS(PetscErrorCode, (TS, NcCone[], PetscReal), TSConeSetMeasurements);
FUNCTIONS(PetscErrorCode, (TS, PetscInt, const PetscInt[]), TSConeSetStops);
FUNCTIONS(PetscBool, (const NcCone *, PetscReal), NcConeEndsRun);
FUNCTIONS(NcHorizon, (const NcRecord *, const NcRecord *, PetscReal), NcHorizonLocate);
FUNCTIONS(PetscErrorCode, (PetscInt, const NcPoint[], NcCone *), NcHorizonMeasureOverflow);
FUNCTIONS(PetscBool, (PetscInt, const NcPoint[]), NcConeIsQuiet);
FUNCTIONS(PetscBool, (const NcCone *), NcConeHasSafeEdge);
FUNCTIONS(PetscErrorCode, (PetscInt, const NcPoint[], const NcCone *, NcZoom *), NcZoomChoose);
FUNCTIONS(void, (PetscInt, const NcPoint[], PetscReal, PetscInt, NcPoint[]), NcZoomResample);

/* parareal.h */
HAS_TYPE((NcPararealCostFn *)NULL, PetscErrorCode (*)(PetscReal, PetscReal *, void *));
HAS_TYPE((NcPararealLiveFn *)NULL, PetscErrorCode (*)(PetscReal, NcRange *, NcRange *, void *));
HAS_TYPE((NcPararealTransferFn *)NULL, PetscErrorCode (*)(PetscReal, Mat, Mat, void *));
HAS_TYPE((NcPararealMonitorFn *)NULL, PetscErrorCode (*)(NcParareal, PetscInt, void *));
FUNCTIONS(PetscErrorCode, (void), NcPararealInitializePackage);
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcParareal *), NcPararealCreate);
FUNCTIONS(PetscErrorCode, (NcParareal, MPI_Comm, NcParareal *), NcPararealDuplicate);
FUNCTIONS(PetscErrorCode, (NcParareal), NcPararealSetFromOptions, NcPararealSetUp, NcPararealReset);
FUNCTIONS(PetscErrorCode, (NcParareal, Vec), NcPararealSolve);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscViewer), NcPararealView, NcPararealOverheadView);
FUNCTIONS(PetscErrorCode, (NcParareal *), NcPararealDestroy);
FUNCTIONS(PetscErrorCode, (NcParareal, TS, TS), NcPararealSetPropagators);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscReal, PetscReal), NcPararealSetTimeSpan, NcPararealSetNetwork);
FUNCTIONS(PetscErrorCode, (NcParareal, Mat, Mat, NcPararealTransferFn *, void *), NcPararealSetTransfer);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealCostFn *, void *), NcPararealSetStepCost);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealLiveFn *, void *), NcPararealSetLiveRange);
FUNCTIONS(PetscErrorCode, (NcParareal, const Vec[]), NcPararealSetInitialGuess);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealType), NcPararealSetType);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealBalance), NcPararealSetBalance);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealCorrection), NcPararealSetCorrection);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt), NcPararealSetSlices, NcPararealSetIterations);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscReal, PetscInt), NcPararealSetTolerances);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscBool), NcPararealSetMeasureDefects);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealMonitorFn *, void *), NcPararealSetMonitor);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealSettings *), NcPararealGetSettings);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt *, const PetscReal *[]), NcPararealGetSlices);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt, Vec *), NcPararealGetSliceEnd);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealConvergedReason *), NcPararealGetConvergedReason);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt *), NcPararealGetIterationNumber, NcPararealGetCompletedSlices);
FUNCTIONS(PetscErrorCode, (NcParareal, const PetscReal *[], const PetscReal *[]), NcPararealGetHistory);
FUNCTIONS(PetscErrorCode, (NcParareal, NcArchive *), NcPararealArchive);
FUNCTIONS(PetscErrorCode, (NcParareal, const NcPararealAccount **), NcPararealGetAccount);
FUNCTIONS(PetscErrorCode, (PetscInt, NcPararealEvent[], PetscReal, PetscReal, PetscReal *), NcPararealProject);

/* evolve.h */
HAS_TYPE((NcProgressFn *)NULL, PetscErrorCode (*)(NcEvolution, PetscReal, void *));
HAS_TYPE((NcPauseFn *)NULL, PetscErrorCode (*)(NcEvolution, void *));
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcEvolution *), NcEvolutionCreate);
FUNCTIONS(PetscErrorCode, (NcEvolution, MPI_Comm, NcEvolution *), NcEvolutionDuplicate);
FUNCTIONS(PetscErrorCode, (NcEvolution), NcEvolutionSetFromOptions, NcEvolutionSetUp, NcEvolutionSolve);
FUNCTIONS(PetscErrorCode, (NcEvolution *), NcEvolutionDestroy);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcEvolutionSettings *), NcEvolutionGetSettings);
FUNCTIONS(PetscErrorCode, (NcEvolution, const NcEvolutionSettings *), NcEvolutionSetSettings);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscReal), NcEvolutionSetAmplitude, NcEvolutionSetFirstSnapshot);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscReal, PetscReal), NcEvolutionExpectAmplitudes);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscInt, const PetscReal[]), NcEvolutionSetSnapshots);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcProgressFn *, NcPauseFn *, void *), NcEvolutionSetHooks);
FUNCTIONS(PetscInt, (const NcEvolutionSettings *), NcZoomMinCells);
FUNCTIONS(MPI_Comm, (NcEvolution), NcEvolutionComm);
FUNCTIONS(NcSolver, (NcEvolution), NcEvolutionSolver);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcParareal *), NcEvolutionGetParareal);
FUNCTIONS(PetscReal, (NcEvolution, PetscReal), NcEvolutionPararealTau);
FUNCTIONS(PetscErrorCode, (NcEvolution, TS *, TS *, Mat *, Mat *), NcEvolutionGetOperators);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcPulse *), NcEvolutionMeasurePulse);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcResult *), NcEvolutionGetResult);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscInt *, const NcRecord *[]), NcEvolutionGetHistory);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscInt *, const NcSnapshot *[]), NcEvolutionGetSnapshots);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcArchive *), NcEvolutionArchive);

/* study.h */
HAS_TYPE((NcStudyProgressFn *)NULL, PetscErrorCode (*)(NcStudy, const char[], PetscReal, void *));
HAS_TYPE((NcStudyPauseFn *)NULL, PetscErrorCode (*)(NcStudy, void *));
FUNCTIONS(PetscErrorCode, (NcEvolution, NcStudy *), NcStudyCreate);
FUNCTIONS(PetscErrorCode, (NcStudy), NcStudySetFromOptions, NcStudySetUp);
FUNCTIONS(PetscErrorCode, (NcStudy, NcStudyProgressFn *, NcStudyPauseFn *, void *), NcStudySetHooks);
FUNCTIONS(PetscErrorCode, (NcStudy, NcPulse *), NcStudyMeasurePulse);
FUNCTIONS(PetscErrorCode, (NcStudy, PetscInt *, const NcRun *[]), NcStudyGetRuns);
FUNCTIONS(PetscErrorCode, (NcStudy, NcArchive *), NcStudyArchive);
FUNCTIONS(PetscErrorCode, (NcStudy *), NcStudyDestroy);
FUNCTIONS(PetscErrorCode, (NcStudy, NcStudySettings *), NcStudyGetSettings);
FUNCTIONS(PetscErrorCode, (NcStudy, const NcStudySettings *), NcStudySetSettings);
FUNCTIONS(PetscErrorCode, (NcStudy, NcConvergence *), NcStudyConverge);
FUNCTIONS(PetscBool, (PetscReal, PetscReal), NcOrderIsNear);
FUNCTIONS(PetscErrorCode, (NcStudy, NcThreshold *), NcStudyThreshold);
FUNCTIONS(PetscErrorCode, (PetscInt, const PetscReal[], const PetscReal[], NcFit *), NcFitLine, NcFitWiggle);
FUNCTIONS(PetscErrorCode, (PetscInt, const NcRecord[], NcEchoes *), NcEchoesMeasure);
FUNCTIONS(PetscErrorCode, (NcStudy, NcScaling *), NcStudyScaling);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcCriticalCone *), NcFindCriticalCone);

/* spectra.h */
HAS_TYPE((NcSpectraProgressFn *)NULL, PetscErrorCode (*)(const char[], PetscReal, void *));
FUNCTIONS(PetscErrorCode, (MPI_Comm), NcSpectraCheckAvailable, NcModeSetUp);
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcModeSettings *), NcModeSetFromOptions);
FUNCTIONS(PetscErrorCode, (NcEvolution, const NcModeSettings *, NcMode *), NcModeSolve);
FUNCTIONS(PetscErrorCode, (NcMode *), NcModeDestroy);
FUNCTIONS(PetscErrorCode, (MPI_Comm, NcContractionSettings *), NcContractionSetFromOptions);
FUNCTIONS(PetscErrorCode, (NcEvolution), NcContractionSetUp);
FUNCTIONS(PetscErrorCode, (NcEvolution, const NcContractionSettings *, NcContraction *), NcContractionSolve);
FUNCTIONS(PetscErrorCode, (NcContraction *), NcContractionDestroy);

static PetscErrorCode CheckStructs(void)
{
  PetscFunctionBeginUser;
  STRUCT(struct _n_NcOptionRecord, (char *, name, SET), (char *, value, SET), (PetscBool, given, PETSC_TRUE), (NcOptionRecord, next, SET));
  STRUCT(NcArchive, (PetscReal *, data, SET), (size_t, capacity, 1), (size_t, position, 1), (PetscBool, loading, PETSC_TRUE));
  STRUCT(NcTable, (PetscInt, n, 1), (PetscReal *, r, SET), (PetscReal *, phi, SET), (PetscInt, inner_line, 1), (PetscInt, outer_line, 1));
  STRUCT(NcPoint, (double, r, 1), (double, Phi, 1));
  STRUCT(NcFields, (double, phi, 1), (double, H, 1), (double, h, 1));
  STRUCT(NcPeak, (double, compactness, 1), (double, ray, 1), (double, radius, 1));
  STRUCT(NcCone, (bool, sound, true), (double, lapse, 1), (double, field, 1), (double, slope, 1), (double, outer_radius, 1),
         (double, outer_mass, 1), (NcPeak, peak, {1}), (NcPeak, vertex, {1}));
  STRUCT(NcStream, (ptrdiff_t(*)(void *, ptrdiff_t), fetch, SET), (void (*)(void *, ptrdiff_t), release, SET), (void *, ctx, SET));
  STRUCT(NcBlock, (NcScheme, scheme, NC_SCHEME_EULER), (NcPoint *, u, SET), (ptrdiff_t, n, 1), (ptrdiff_t, steps, 1),
         (NcCone *, cones, SET), (void *, work, SET), (const NcStream *, stream, SET));
  STRUCT(NcKernel, (const char *, name, SET), (int, depth, 1), (bool (*)(void), supported, SET), (bool (*)(const NcBlock *), advance, SET),
         (void (*)(int, int, ptrdiff_t, const NcPoint[], NcPoint[]), interpolate, SET));
  STRUCT(NcProfile, (char[64], type, "a"), (PetscReal, amplitude, 1), (PetscReal, center, 1), (PetscReal, width, 1),
         (NcSpline, table, SET));
  STRUCT(NcPulse, (PetscBool, empty, PETSC_TRUE), (PetscReal, cells, 1), (PetscReal, at_edge, 1), (PetscReal, not_bounced, 1));
  STRUCT(NcGrid, (PetscInt, cells, 1), (PetscInt, coarsening, 1), (PetscInt, interpolation_order, 1), (PetscReal, length, 1),
         (PetscReal, buffer, 1));
  STRUCT(NcRecord, (NcCone, cone, {true}), (PetscReal, tau, 1), (PetscReal, spacing, 1), (PetscReal, time, 1));
  STRUCT(NcHorizon, (PetscReal, mass, 1), (PetscReal, tau, 1), (PetscReal, rho, 1), (PetscReal, cells, 1),
         (PetscBool, crossed, PETSC_TRUE));
  STRUCT(NcZoom, (PetscReal, edge, 1), (PetscReal, leg, 1), (PetscBool, lossy, PETSC_TRUE));
  STRUCT(NcRange, (PetscInt, begin, 1), (PetscInt, end, 1));
  STRUCT(NcPararealSettings, (NcPararealType, type, NC_PARAREAL_MODIFIED), (NcPararealBalance, balance, NC_PARAREAL_BALANCE_WORK),
         (NcPararealCorrection, correction, NC_PARAREAL_CORRECTION_INCREMENT), (PetscInt, slices, 1), (PetscInt, iterations, 1),
         (PetscReal, rtol, 1), (PetscInt, max_it, 1), (PetscReal, latency, 1), (PetscReal, bandwidth, 1), (PetscBool, defects, PETSC_TRUE));
  STRUCT(NcPararealEvent, (NcPararealStage, stage, NC_STAGE_RECEIVE), (NcPararealMessage, message, NC_MESSAGE_FINE), (PetscInt, rank, 1),
         (PetscInt, slice, 1), (PetscInt, iteration, 1), (PetscReal, begin, 1), (PetscReal, end, 1), (PetscReal, bytes, 1),
         (PetscReal, projected_begin, 1), (PetscReal, projected_end, 1));
  STRUCT(NcPararealRankTimes, (PetscReal, wall, 1), (PetscReal[], stages, {1}), (PetscReal, overhead, 1));
  STRUCT(NcPararealAccount, (PetscInt, ranks, 1), (PetscInt, nevents, 1), (NcPararealRankTimes *, times, SET),
         (NcPararealEvent *, events, SET), (PetscReal, wall, 1), (PetscReal, mean_overhead, 1), (PetscReal, bytes, 1),
         (PetscReal, fine_seconds, 1), (PetscReal, coarse_seconds, 1), (PetscReal, serial_seconds, 1), (PetscReal, model_speedup, 1),
         (PetscReal, latency, 1), (PetscReal, bandwidth, 1), (const char *, network, SET), (PetscReal, projected_seconds, 1));
  STRUCT(NcEvolutionSettings, (NcProfile, profile, {"a"}), (NcGrid, grid, {1}), (PetscReal, horizon_compactness, 1),
         (const NcKernel *, kernel, SET), (NcSolver, solver, NC_SOLVER_WAVEFRONT), (NcScheme, fine_scheme, NC_SCHEME_EULER),
         (NcScheme, coarse_scheme, NC_SCHEME_EULER), (PetscBool, zoom, PETSC_TRUE), (PetscBool, shortcuts, PETSC_TRUE));
  STRUCT(NcResult, (NcOutcome, outcome, NC_LOST), (PetscReal, max_compactness, 1), (PetscReal, max_central_field, 1),
         (PetscReal, max_central_curvature, 1), (NcRecord, last, {{true}}), (NcHorizon, horizon, {1}), (NcPulse, pulse, {PETSC_TRUE}),
         (PetscBool, quiet, PETSC_TRUE), (PetscBool, cropped, PETSC_TRUE), (PetscInt, iterations, 1));
  STRUCT(NcSnapshot, (PetscReal, tau, 1), (PetscReal, spacing, 1), (PetscInt, n, 1), (NcPoint *, u, SET));
  STRUCT(NcEstimate, (PetscReal, value, 1), (PetscReal, error, 1));
  STRUCT(NcRun, (PetscReal, amplitude, 1), (PetscInt, cells, 1), (NcOutcome, outcome, NC_LOST), (PetscBool, quiet, PETSC_TRUE),
         (PetscReal[], values, {1}));
  STRUCT(NcStudySettings, (PetscInt, groups, 1), (PetscReal[2], bracket, {1}), (PetscReal, rtol, 1), (PetscBool, shortcuts, PETSC_TRUE),
         (PetscReal[2], range, {1}), (PetscInt, samples, 1), (PetscInt, min_horizon_cells, 1));
  STRUCT(NcConvergence, (NcRun[], runs, {{1}}), (PetscReal, expected_order, 1), (PetscReal, order, 1), (PetscReal[], orders, {1}),
         (NcEstimate[], extrapolated, {{1}}));
  STRUCT(NcThreshold, (PetscReal, amplitude, 1), (NcRun, below, {1}), (NcRun, above, {1}), (PetscReal, dispersed, 1),
         (PetscReal, holed, 1));
  STRUCT(NcFit, (NcEstimate, slope, {1}), (NcEstimate, period, {1}), (PetscReal, intercept, 1));
  STRUCT(NcEchoes, (PetscInt, extrema, 1), (NcEstimate, period, {1}), (PetscReal, time, 1), (PetscReal, ray, 1), (PetscInt, cone, 1));
  STRUCT(NcScalingLaw, (PetscInt, n, 1), (PetscInt, left_out, 1), (PetscReal[], amplitudes, {1}), (PetscReal[], x, {1}),
         (PetscReal[], y, {1}), (NcFit, fit, {{1}}));
  STRUCT(NcScaling, (NcThreshold, threshold, {1}), (NcScalingLaw, mass, {1}), (NcScalingLaw, curvature, {1}), (NcEchoes, echoes, {1}),
         (PetscInt, nrecords, 1), (const NcRecord *, records, SET));
  STRUCT(NcCriticalCone, (PetscInt, n, 1), (NcPoint *, u, SET), (PetscReal, time_left, 1), (PetscReal, echo_period, 1),
         (PetscReal, accumulation_radius, 1));
  STRUCT(NcModeSettings, (PetscInt, cells, 1), (NcSpectraProgressFn *, progress, SET), (void *, ctx, SET));
  STRUCT(NcMultiplier, (NcModeKind, kind, NC_MODE_DECAYING), (PetscReal, real, 1), (PetscReal, imaginary, 1), (PetscReal, rate, 1),
         (PetscReal, gauge_distance, 1));
  STRUCT(NcModeLevel, (PetscInt, cells, 1), (PetscInt, newton_iterations, 1), (PetscInt, evolutions, 1), (PetscReal, residual, 1),
         (PetscReal, echo_period, 1), (PetscReal[], rates, {1}), (PetscInt, count, 1), (NcMultiplier[], spectrum, {{NC_MODE_DECAYING}}));
  STRUCT(NcMode, (NcEstimate, echo_period, {1}), (NcEstimate[], rates, {{1}}), (NcModeLevel[], levels, {{1}}), (PetscReal, time_left, 1),
         (PetscInt, n, 1), (PetscReal *, r, SET), (PetscReal *, phi, SET), (PetscReal *, Phi, SET), (PetscReal *, compactness, SET),
         (PetscReal * [], shapes, { SET }));
  STRUCT(NcContractionSettings, (PetscInt, iterations, 1), (NcSpectraProgressFn *, progress, SET), (void *, ctx, SET));
  STRUCT(NcContractionRow, (NcEstimate, bound, {1}), (PetscReal, worst_mode, 1), (PetscReal, defect, 1));
  STRUCT(NcContraction, (PetscInt, count, 1), (NcEstimate[], singular_values, {{1}}), (PetscInt, iterations, 1),
         (NcContractionRow[], rows, {{{1}}}), (PetscInt, slices, 1), (PetscInt, rays, 1), (PetscReal *, r, SET), (PetscReal *, Phi, SET));
  PetscCall(CheckTrue("structs", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEnumerations(void)
{
  PetscFunctionBeginUser;
  ENUMERATORS(NcScheme, 0, NC_SCHEME_LWR, NC_SCHEME_EULER);
  ENUMERATORS(NcPararealType, 0, NC_PARAREAL_STANDARD, NC_PARAREAL_MODIFIED);
  ENUMERATORS(NcPararealBalance, 0, NC_PARAREAL_BALANCE_STEPS, NC_PARAREAL_BALANCE_WORK);
  ENUMERATORS(NcPararealCorrection, 0, NC_PARAREAL_CORRECTION_STATE, NC_PARAREAL_CORRECTION_INCREMENT);
  ENUMERATORS(NcPararealConvergedReason, -3, NC_PARAREAL_DIVERGED_FINE, NC_PARAREAL_DIVERGED_INCOMPLETE, NC_PARAREAL_DIVERGED_ITS,
              NC_PARAREAL_ITERATING, NC_PARAREAL_CONVERGED_RTOL, NC_PARAREAL_CONVERGED_ITS);
  ENUMERATORS(NcPararealStage, 0, NC_STAGE_PREDICTION, NC_STAGE_FINE, NC_STAGE_COARSE, NC_STAGE_INITIALISATION, NC_STAGE_RESTRICTION,
              NC_STAGE_INTERPOLATION, NC_STAGE_CORRECTION, NC_STAGE_SEND, NC_STAGE_RECEIVE);
  ENUMERATORS(NcPararealMessage, -1, NC_MESSAGE_NONE, NC_MESSAGE_COARSE, NC_MESSAGE_FINE);
  ENUMERATORS(NcSolver, -1, NC_SOLVER_AUTO, NC_SOLVER_SERIAL, NC_SOLVER_COARSE, NC_SOLVER_PARAREAL, NC_SOLVER_WAVEFRONT);
  ENUMERATORS(NcOutcome, 0, NC_DISPERSED, NC_BLACK_HOLE, NC_UNRESOLVED, NC_LOST);
  ENUMERATORS(NcQuantity, 0, NC_MAX_COMPACTNESS, NC_MAX_CENTRAL_FIELD, NC_CENTRAL_TIME, NC_CENTRAL_FIELD, NC_OUTER_RADIUS, NC_MASS,
              NC_HORIZON_TAU, NC_HORIZON_RHO, NC_MAX_CURVATURE, NC_HORIZON_CELLS);
  ENUMERATORS(NcModeKind, 0, NC_MODE_GROWING, NC_MODE_TIME_SHIFT, NC_MODE_PHASE, NC_MODE_CONSTANT, NC_MODE_DECAYING);
  ALL_HOLD(NC_STAGE_COUNT > NC_STAGE_RECEIVE, NC_MESSAGE_COUNT > NC_MESSAGE_FINE, NC_QUANTITIES > NC_HORIZON_CELLS,
           NC_MODE_NAMED > NC_MODE_CONSTANT);
  TEXTS(NcPararealTypes, 0, "standard", "modified");
  TEXTS(NcPararealBalances, 0, "steps", "work");
  TEXTS(NcPararealCorrections, 0, "state", "increment");
  TEXTS(NcPararealConvergedReasons, -3, "DIVERGED_FINE", "DIVERGED_INCOMPLETE", "DIVERGED_ITS", "ITERATING", "CONVERGED_RTOL",
        "CONVERGED_ITS");
  TEXTS(NcPararealStages, 0, "prediction", "fine", "coarse", "initialisation", "restriction", "interpolation", "correction", "send",
        "receive");
  TEXTS(NcSolvers, 0, "serial", "coarse", "parareal", "wavefront");
  TEXTS(NcSchemes, 0, "lwr", "euler");
  TEXTS(NcOutcomes, 0, "dispersed", "black_hole", "unresolved", "lost");
  TEXTS(NcModeKinds, 0, "growing", "time_shift", "phase", "constant", "decaying");
  PetscCall(CheckTrue("enumerations", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* What a program may not exceed can grow. */
static PetscErrorCode CheckConstants(void)
{
  const NcProfile             profile     = NC_PROFILE_DEFAULT;
  const NcGrid                grid        = NC_GRID_DEFAULT;
  const NcModeSettings        mode        = NC_MODE_DEFAULT;
  const NcContractionSettings contraction = NC_CONTRACTION_DEFAULT;

  PetscFunctionBeginUser;
  HAS_TYPE(NC_PARAREAL_CLASSID, PetscClassId);
  HAS_TYPE(&NcKernels[0], const NcKernel *const *);
  ALL_HOLD(!strncmp(NC_VERSION, "1.", 2), !PETSC_SUCCESS, NC_ERR_INPUT == PETSC_ERR_USER_INPUT, NC_ERR_UNTRUSTED == PETSC_ERR_NOT_CONVERGED,
           NC_ERR_WRITE == PETSC_ERR_FILE_WRITE, NC_HASH_START == UINT64_C(14695981039346656037));
  ALL_HOLD(NC_REAL_TEXT_SIZE == 32, NC_MIN_CONE_POINTS == 4, NC_MIN_CELLS == 16, NC_MIN_HORIZON_CELLS == 16, NC_MIN_FIT_SAMPLES == 6,
           NC_RESOLUTIONS == 3, NC_COLLAPSE_COMPACTNESS == 0.6, NC_ZOOM_LONG_LEG == 0.125);
  ALL_HOLD(NC_TABLE_MAX_BYTES >= 1073741824, NC_TABLE_MAX_ROWS >= 10000000, NC_MAX_INTERPOLATION_ORDER >= 7, NC_MAX_CELLS >= 16777216,
           NC_PARAREAL_MAX_SLICES >= 16384, NC_MAX_SNAPSHOTS >= 1024, NC_MAX_SAMPLES >= 1024, NC_MAX_SPECTRUM >= 32);
  ALL_HOLD(!strcmp(NC_PROFILE_GAUSSIAN, "gaussian"), !strcmp(NC_PROFILE_TANH, "tanh"), !strcmp(NC_PROFILE_FILE, "file"),
           !strcmp(TSCONELWR, "lwr"), !strcmp(TSCONEEULER, "coneeuler"));
  ALL_HOLD(!strcmp(profile.type, "gaussian"), profile.amplitude == 0.01, profile.center == 75, profile.width == 1, !profile.table);
  ALL_HOLD(grid.cells == 16384, grid.coarsening == 8, grid.interpolation_order == 5, grid.length == 80, grid.buffer == 0.625);
  ALL_HOLD(mode.cells == 4096, !mode.progress, !mode.ctx, contraction.iterations == 4, !contraction.progress, !contraction.ctx);
  PetscCall(NcPararealInitializePackage());
  PetscCall(CheckTrue("constants", NC_PARAREAL_CLASSID && NcKernels[0]));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckOptions(void)
{
  PetscReal         real  = 0, reals[2];
  PetscInt          whole = 0, wholes[2], nreals = 2, nwholes = 2;
  PetscBool         on     = PETSC_FALSE, set;
  PetscEnum         choice = (PetscEnum)0;
  PetscViewer       viewer;
  PetscViewerFormat format;
  PetscFunctionList list    = NULL;
  char              text[8] = "", chosen[8] = "";

  PetscFunctionBeginUser;
  PetscCall(PetscFunctionListAdd(&list, "structs", CheckStructs));
  PetscCall(PetscOptionsInsertString(NULL, "-real 0.5 -int 3 -bool -enum euler -string word -flist structs -reals 1,2.5 -ints 4,5"));
  PetscOptionsBegin(PETSC_COMM_WORLD, NULL, "Released", NULL);
  PetscCall(NcOptionsReal("-real", "", 0, 1, &real, &set));
  PetscCall(NcOptionsInt("-int", "", 0, 9, &whole, NULL));
  PetscCall(NcOptionsBool("-bool", "", &on, NULL));
  PetscCall(NcOptionsEnum("-enum", "", NcSchemes, &choice, NULL));
  PetscCall(NcOptionsString("-string", "", text, sizeof(text), NULL));
  PetscCall(NcOptionsFList("-flist", "", list, chosen, sizeof(chosen), NULL));
  PetscCall(NcOptionsViewer("-viewer", "", &viewer, &format, NULL));
  PetscCall(NcOptionsRealArray("-reals", "", 0, 9, reals, &nreals, NULL));
  PetscCall(NcOptionsIntArray("-ints", "", 0, 9, wholes, &nwholes, NULL));
  PetscOptionsEnd();
  ALL_HOLD(real == 0.5, set, whole == 3, on, (int)choice == 1, !strcmp(text, "word"), !strcmp(chosen, "structs"), !viewer, nreals == 2,
           reals[1] == 2.5, nwholes == 2, wholes[1] == 5);
  PetscCall(PetscOptionsCreateViewer(PETSC_COMM_WORLD, NULL, NULL, "-viewer", &viewer, &format, &set));
  NcCallShared(PETSC_COMM_WORLD, PetscFunctionListDestroy(&list));
  PetscCall(CheckTrue("options", !set && !strcmp(NcOptionsFindRecord("-real")->value, "0.5")));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckStructs());
  PetscCall(CheckEnumerations());
  PetscCall(CheckConstants());
  PetscCall(CheckOptions());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
