static const char help[] = "Every name in the headers of release 1.2 keeps its type, its place and its value.\n";

/* This is what programs of that release rely on, beside names.c: do not adapt it to the headers. */
#include "released/names.h"

/* sys.h */
HAS_TYPE((NcContextDestroyFn *)NULL, PetscErrorCode (*)(void **));
FUNCTIONS(PetscBool, (MPI_Comm, PetscReal), NcRanksMeet);

/* archive.h */
FUNCTIONS(PetscErrorCode, (MPI_Comm, const PetscReal *, size_t, NcArchive *), NcArchiveBeginStream);
FUNCTIONS(PetscErrorCode, (NcArchive *), NcArchiveEndStream);
FUNCTIONS(PetscErrorCode, (NcArchive *, size_t), NcArchiveSkip);
FUNCTIONS(PetscErrorCode, (NcArchive *, PetscInt *), NcArchiveVersion);

/* io.h */
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, const char *, NcReport *), NcReportReadCheckpointKeeping);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, const char *, NcTable *, NcTableNotes *), NcTableReadByName);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, const char *, const char *, NcTable *, NcTableNotes *), NcTableReadField);
FUNCTIONS(PetscReal, (const NcTable *, PetscReal, PetscReal), NcTableRoundingShare);

/* kernel.h */
FUNCTIONS(double, (int, ptrdiff_t, const double *, ptrdiff_t), NcChangePerCell);
FUNCTIONS(void, (int, int, ptrdiff_t, int, const double *, double *), NcInterpolateFields);
FUNCTIONS(void, (ptrdiff_t, int, const double *, const double *, double *), NcStaggerCone);
FUNCTIONS(void, (ptrdiff_t, int, const double *, double *), NcAddStaggeredRates, NcAddRates);

/* line.h */
HAS_TYPE((NcLineSweepFn *)NULL, void (*)(const void *, NcLine *));
FUNCTIONS(double *, (const NcLine *, int), NcLineField, NcLineRate, NcLineColumn);
FUNCTIONS(void, (const NcLine *, const double *, double *), NcLineIntegrate, NcLineMean);
FUNCTIONS(void, (const NcLine *), NcLineFocus);
FUNCTIONS(const NcArrayKernels *, (const NcKernel *), NcKernelArrays);
FUNCTIONS(size_t, (ptrdiff_t, int, int), NcLineWorkSize);
FUNCTIONS(void, (NcLine *, const NcKernel *, ptrdiff_t, int, void *), NcLineInitialize);
FUNCTIONS(void, (NcLine *, ptrdiff_t, const double *, bool), NcLineLayOnRay);
FUNCTIONS(void, (NcLine *, int, double, ptrdiff_t, const double *), NcLineLayBetweenRays);
FUNCTIONS(void, (NcLine *, NcLineSweepFn *, const void *, double *), NcLineSweep);
FUNCTIONS(bool, (const NcLine *), NcLineIsSound);
FUNCTIONS(void, (const NcLine *, NcCone *), NcLineMeasure);
FUNCTIONS(double, (const NcLine *, const double *, double), NcLineInterpolate);
FUNCTIONS(double, (const NcLine *), NcLineFlops);

/* model.h */
HAS_TYPE((NcModelCreateFn *)NULL, PetscErrorCode (*)(NcModel *));
FUNCTIONS(PetscErrorCode, (const char *, NcModelCreateFn *), NcModelRegister);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, NcModelSettings *), NcModelSetFromOptions);
FUNCTIONS(PetscErrorCode, (const NcModelSettings *, NcModel *), NcModelSetUp);
FUNCTIONS(PetscErrorCode, (const NcModel *, char *, size_t), NcModelDescribe);
FUNCTIONS(PetscErrorCode, (const NcModel *, const NcKernel *, PetscInt, NcLine **), NcModelCreateLine);
FUNCTIONS(PetscErrorCode, (const NcModel *, PetscInt, PetscInt, const PetscReal *, NcLine **), NcModelSweepCone);
FUNCTIONS(PetscErrorCode, (NcLine **), NcLineDestroy);
FUNCTIONS(PetscReal, (const NcModel *, const NcCone *, const NcCone *, PetscReal), NcModelImbalance);
FUNCTIONS(PetscReal, (const NcLine *, const double *, double *), NcLineIntegrateToInfinity);
FUNCTIONS(PetscReal, (const NcData *, const PetscReal *, PetscInt), NcDataSlope);

/* collapse.h */
HAS_TYPE((NcFormula)NULL, struct _n_NcFormula *);
HAS_TYPE((NcRays)NULL, struct _n_NcRays *);
FUNCTIONS(PetscErrorCode, (PetscInt, const PetscReal *, NcRays *), NcRaysCreate);
FUNCTIONS(PetscErrorCode, (NcRays *), NcRaysDestroy);
FUNCTIONS(PetscReal, (NcRays, PetscReal), NcRaysRho, NcRaysSlope, NcRaysLabel);
FUNCTIONS(PetscErrorCode, (const char *, NcProfileShape *, void *), NcProfileRegisterWithContext);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, NcProfile *), NcProfileSetFromPrefixedOptions);
FUNCTIONS(PetscErrorCode, (NcProfile *, const char *, const char *, PetscReal), NcProfileCreateFormula);
FUNCTIONS(PetscErrorCode, (NcProfile *), NcProfileDestroyFormula);
FUNCTIONS(PetscBool, (const NcProfile *), NcProfileIsLinear);
FUNCTIONS(PetscErrorCode, (const NcProfile *, const NcModel *, NcRays, PetscReal, PetscInt, Vec), NcProfileComputeModelCone);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const char *, NcGrid *), NcGridSetFromPrefixedOptions);
FUNCTIONS(PetscErrorCode, (MPI_Comm, const NcGrid *, PetscBool, PetscInt), NcGridCheckStencil);
FUNCTIONS(PetscErrorCode, (const NcGrid *, NcRays *), NcRaysCreateForEnd);
FUNCTIONS(PetscErrorCode, (const NcGrid *, PetscBool, const NcModel *, DM *), NcGridCreateModelDM);
FUNCTIONS(PetscErrorCode, (DM, NcModel *), DMConeGetModel);
FUNCTIONS(PetscErrorCode, (DM, PetscInt, const NcKernel *, Mat *), NcSweepCreateOfOrder);
FUNCTIONS(PetscErrorCode, (Mat, const NcLine **), NcSweepGetLine);
FUNCTIONS(PetscErrorCode, (const NcGrid *, PetscInt, const NcKernel *, Mat *, Mat *), NcTransferCreate);
FUNCTIONS(PetscErrorCode, (const NcModel *, PetscInt, const PetscReal *, NcCone *), NcModelMeasureOverflow);

/* scheme.h */
HAS_TYPE((NcStepFn *)NULL, PetscErrorCode (*)(Mat, PetscInt, Vec, Vec *, NcCone *));
FUNCTIONS(PetscReal, (NcScales), NcFieldUnit, NcFieldFloor);
FUNCTIONS(PetscReal, (const NcWatch *), NcWatchCollapse);
FUNCTIONS(PetscErrorCode, (const NcSchemeOps *, NcScheme *), NcSchemeRegister);
FUNCTIONS(PetscErrorCode, (NcScheme, const NcSchemeOps **), NcSchemeGetOps);
FUNCTIONS(PetscErrorCode, (NcScheme, DM, const char *, const NcStepping *, TS *), NcSchemeCreateTS);
FUNCTIONS(PetscErrorCode, (NcOptionItems, const char *, const char *, NcScheme *), NcOptionsScheme_Private);
FUNCTIONS(PetscErrorCode, (Vec, NcScales *), NcScalesMeasure);
FUNCTIONS(PetscErrorCode, (TS, const NcWatch *), TSConeSetWatch);
FUNCTIONS(PetscErrorCode, (TS, MPI_Comm), TSConeSetWavefront);

/* parareal.h */
HAS_TYPE((NcPararealCoarserFn *)NULL, PetscErrorCode (*)(PetscInt, PetscReal, PetscReal, Vec, PetscBool *, void *));
HAS_TYPE((NcPararealNormFn *)NULL, PetscErrorCode (*)(PetscReal, Vec, Vec, PetscReal *, void *));
HAS_TYPE((NcPararealTestFn *)NULL, PetscErrorCode (*)(NcParareal, PetscInt, PetscBool *, void *));
FUNCTIONS(PetscErrorCode, (NcParareal, Vec, Vec), NcPararealAddState);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt, const PetscReal *), NcPararealSetSliceEnds);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealWeighting), NcPararealSetWeighting);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealCoarserFn *, void *), NcPararealSetCoarser);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealNormFn *, void *), NcPararealSetNorm);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealTestFn *, void *), NcPararealSetConvergenceTest);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt), NcPararealSetSpaceRanks);
FUNCTIONS(PetscErrorCode, (NcParareal, MPI_Comm *), NcPararealGetSpaceComm, NcPararealGetTimeComm);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscReal), NcPararealSetAbsoluteTolerance);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscInt, PetscInt), NcPararealSetLevels);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealMonitorFn *, void *, NcContextDestroyFn *), NcPararealMonitorSet);
FUNCTIONS(PetscErrorCode, (NcParareal, NcPararealMonitorFn *, void *), NcPararealMonitorRemove);
FUNCTIONS(PetscErrorCode, (NcParareal), NcPararealMonitorCancel);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscReal *, Vec), NcPararealGetEnd);
FUNCTIONS(PetscErrorCode, (NcParareal, PetscBool), NcPararealSetEventsOnFirstRank);

/* evolve.h */
HAS_TYPE((NcEvolutionMonitorFn *)NULL, PetscErrorCode (*)(NcEvolution, PetscInt, const NcRecord *, void *));
FUNCTIONS(PetscErrorCode, (NcEvolution, const char *), NcEvolutionSetOptionsPrefix);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcBlackHole *), NcEvolutionWeigh);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscViewer), NcEvolutionView);
FUNCTIONS(PetscErrorCode, (NcEvolution, const char *, PetscReal *), NcEvolutionGetParameter);
FUNCTIONS(PetscErrorCode, (NcEvolution, const char *, PetscReal), NcEvolutionSetParameter);
FUNCTIONS(PetscBool, (const char *), NcParameterIsAmplitude);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscReal *), NcEvolutionTrackRoughness);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcEvolutionMonitorFn *, void *, NcContextDestroyFn *), NcEvolutionMonitorSet);
FUNCTIONS(PetscErrorCode, (NcEvolution), NcEvolutionMonitorCancel);
FUNCTIONS(PetscBool, (const NcBlackHole *), NcBlackHoleIsGrowing);
FUNCTIONS(PetscReal, (const NcBlackHole *), NcBlackHoleUnsettled);
FUNCTIONS(const char *, (const NcEvolutionSettings *, PetscReal), NcLongerRun);
FUNCTIONS(PetscReal, (const NcEvolutionSettings *), NcEndTime);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcModel *), NcEvolutionGetModel);
FUNCTIONS(PetscErrorCode, (NcEvolution, const NcSchemeOps **, PetscInt *), NcEvolutionGetScheme);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcDetail *), NcEvolutionInspectData);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscReal *, PetscReal *), NcEvolutionGetRadiation);
FUNCTIONS(PetscErrorCode, (NcEvolution, NcRays *), NcEvolutionGetRays);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscInt, PetscReal), NcEvolutionRetakeSnapshots);
FUNCTIONS(PetscErrorCode, (NcEvolution, PetscInt, PetscReal *, PetscReal *), NcEvolutionProject);
FUNCTIONS(PetscErrorCode, (const NcSolverOps *, NcSolver *), NcSolverRegister);
FUNCTIONS(const NcSolverOps *, (NcSolver), NcSolverGetOps);
FUNCTIONS(const NcSolverOps *, (NcEvolution), NcEvolutionSolverOps);

/* study.h */
HAS_TYPE((NcStudyMonitorFn *)NULL, PetscErrorCode (*)(NcStudy, const NcRun *, void *));
FUNCTIONS(void, (const NcRadiation *, PetscReal *, PetscReal *), NcRadiationAsQuantities);
FUNCTIONS(PetscErrorCode, (NcStudy, const char *), NcStudySetOptionsPrefix);
FUNCTIONS(PetscErrorCode, (NcStudy, NcStudyMonitorFn *, void *, NcContextDestroyFn *), NcStudyMonitorSet);
FUNCTIONS(PetscErrorCode, (NcStudy), NcStudyMonitorCancel, NcStudyCheckScaling);
FUNCTIONS(PetscErrorCode, (NcStudy, PetscViewer), NcStudyView);
FUNCTIONS(PetscErrorCode, (NcStudy, NcEvolution *), NcStudyGetEvolution);
FUNCTIONS(PetscErrorCode, (NcStudy, PetscReal *), NcStudyGetWeighingTime);
FUNCTIONS(NcEstimate, (const PetscReal *, PetscReal), NcExtrapolate, NcBoundError);
FUNCTIONS(PetscErrorCode, (NcStudy, NcRefinement *), NcStudyRefine);
FUNCTIONS(PetscErrorCode, (NcStudy, PetscReal, PetscReal, PetscInt), NcStudyScan);

/* spectra.h */
FUNCTIONS(PetscErrorCode, (NcEvolution), NcModeCheckModel);

static PetscErrorCode CheckStructs(void)
{
  typedef __typeof__(((NcModel *)NULL)->compactness) Compactness;

  PetscFunctionBeginUser;
  STRUCT(NcRange, (PetscInt, begin, 1), (PetscInt, end, 1));
  STRUCT(NcLabel, (const char *, name, SET), (const char *, units, SET), (const char *, description, SET));
  STRUCT(struct _n_NcOptionRecord, (char *, name, SET), (char *, value, SET), (PetscBool, given, PETSC_TRUE), (NcOptionRecord, next, SET));
  STRUCT(NcArchive, (PetscReal *, data, SET), (size_t, capacity, 1), (size_t, position, 1), (PetscBool, loading, PETSC_TRUE),
         (struct NcArchiveStream *, stream, SET));
  STRUCT(NcTable, (PetscInt, n, 1), (PetscReal *, r, SET), (PetscReal *, phi, SET), (PetscInt, inner_line, 1), (PetscInt, outer_line, 1));
  STRUCT(NcTableNotes, (PetscInt[2], columns, {1}), (char[2][48], names, {"a"}), (PetscBool, rho, PETSC_TRUE), (PetscInt, skipped, 1),
         (char[256], doubt, "a"));
  STRUCT(NcPoint, (double, r, 1), (double, Phi, 1));
  STRUCT(NcFields, (double, phi, 1), (double, H, 1), (double, h, 1));
  STRUCT(NcPeak, (double, compactness, 1), (double, ray, 1), (double, radius, 1));
  STRUCT(NcCone, (bool, sound, true), (double, lapse, 1), (double, field, 1), (double, slope, 1), (double, outer_radius, 1),
         (double, outer_mass, 1), (NcPeak, peak, {1}), (NcPeak, vertex, {1}), (NcPeak, trap, {1}), (double, outer_field, 1),
         (double, outer_H, 1), (double, imbalance, 1));
  STRUCT(NcStream, (ptrdiff_t(*)(void *, ptrdiff_t), fetch, SET), (void (*)(void *, ptrdiff_t), release, SET), (void *, ctx, SET));
  STRUCT(NcBlock, (NcScheme, scheme, NC_SCHEME_EULER), (NcPoint *, u, SET), (ptrdiff_t, n, 1), (ptrdiff_t, steps, 1),
         (NcCone *, cones, SET), (void *, work, SET), (const NcStream *, stream, SET));
  STRUCT(NcKernel, (const char *, name, SET), (int, depth, 1), (bool (*)(void), supported, SET), (bool (*)(const NcBlock *), advance, SET),
         (void (*)(int, int, ptrdiff_t, const NcPoint *, NcPoint *), interpolate, SET), (const NcArrayKernels *, arrays, SET));
  STRUCT(NcLine, (ptrdiff_t, n, 1), (double *, r, SET), (double *, inverse_r, SET), (double, lapse, 1), (double *, focusing, SET),
         (double *, H, SET), (double *, h, SET), (int, nfields, 1), (int, order, 1), (double, gap, 1), (bool, grows, true),
         (double, centre, 1), (double[9], first_piece, {1}), (double *, dr, SET), (double *, scratch, SET), (double *, columns, SET),
         (ptrdiff_t, stride, 1), (const NcArrayKernels *, arrays, SET),
         (void (*)(const NcLine *, NcLineSum, const double *, double *), sum, SET));
  STRUCT(NcArrayKernels, (int, lanes, 1), (void (*)(NcLine *, ptrdiff_t, const double *), split, SET),
         (void (*)(const NcLine *, ptrdiff_t, double *), merge, SET), (void (*)(NcLine *), differentiate, SET),
         (void (*)(const NcLine *, NcLineSum, const double *, double *), sum, SET),
         (void (*)(const NcLine *, ptrdiff_t *, ptrdiff_t *), search, SET),
         (void (*)(ptrdiff_t, int, const double *, const double *const *, double *), combine, SET),
         (double (*)(ptrdiff_t, int, const double *, const double *, const double *), distance, SET));
  STRUCT(NcModelSettings, (char[64], type, "a"), (PetscReal[8], parameters, {1}));
  STRUCT(NcModelParameter, (const char *, option, SET), (const char *, help, SET), (PetscReal, min, 1), (PetscReal, max, 1));
  STRUCT(NcData, (PetscInt, n, 1), (PetscReal, amplitude, 1), (const PetscReal *, r, SET), (const PetscReal *, shape, SET),
         (PetscInt, order, 1), (const PetscReal *, cells, SET));
  STRUCT(Compactness, (PetscReal, collapse, 1), (PetscReal, horizon, 1));
  STRUCT(NcModel, (NcModelSettings, settings, {"a"}), (PetscInt, nparameters, 1), (const NcModelParameter *, parameters, SET),
         (PetscInt, nfields, 1), (PetscInt, nderived, 1), (PetscInt, nwork, 1), (const NcLabel *, fields, SET),
         (const NcLabel *, derived, SET), (PetscReal, gap, 1),
         (PetscErrorCode(*)(const NcModel *, const NcData *, PetscReal *), initial, SET), (NcLineSweepFn *, sweep, SET),
         (PetscReal(*)(const NcModel *, const NcCone *), curvature, SET),
         (PetscReal(*)(const NcModel *, const NcCone *, const NcCone *, PetscReal), massflow, SET),
         (PetscReal(*)(const NcModel *, PetscInt, const PetscReal *), quietradius, SET), (PetscBool, flat_interior, PETSC_TRUE),
         (PetscBool, mass_grows_outward, PETSC_TRUE), (Compactness, compactness, {1}), (PetscReal, echo_sign, 1),
         (PetscErrorCode(*)(const NcKernel *, NcScheme, PetscInt, PetscInt, const NcPoint *, NcPoint *), transpose, SET),
         (bool (*)(const NcKernel *, const NcBlock *), fused, SET), (NcLineSweepFn *, echo_sweep, SET), (PetscInt, field_dimension, 1),
         (PetscReal, vacuum, 1), (PetscBool(*)(const NcModel *, const NcCone *, const NcCone *), lingers, SET),
         (void (*)(const NcModel *, const NcLine *, NcCone *), radiation, SET), (PetscReal, luminosity, 1),
         (PetscBool, at_infinity, PETSC_TRUE));
  STRUCT(NcProfile, (char[64], type, "a"), (PetscReal, amplitude, 1), (PetscReal, center, 1), (PetscReal, width, 1), (NcSpline, table, SET),
         (NcFormula, formula, SET), (PetscReal[16], parameters, {1}), (void *, ctx, SET));
  STRUCT(NcPulse, (PetscBool, empty, PETSC_TRUE), (PetscReal, cells, 1), (PetscReal, at_edge, 1), (PetscReal, not_bounced, 1));
  STRUCT(NcDetail, (PetscReal, cells, 1), (PetscReal, rho, 1));
  STRUCT(NcGrid, (PetscInt, cells, 1), (PetscInt, coarsening, 1), (PetscInt, interpolation_order, 1), (PetscReal, length, 1),
         (PetscReal, buffer, 1));
  STRUCT(NcRecord, (NcCone, cone, {true}), (PetscReal, tau, 1), (PetscReal, spacing, 1), (PetscReal, time, 1));
  STRUCT(NcHorizon, (PetscReal, mass, 1), (PetscReal, tau, 1), (PetscReal, rho, 1), (PetscReal, cells, 1),
         (PetscBool, crossed, PETSC_TRUE));
  STRUCT(NcZoom, (PetscReal, edge, 1), (PetscReal, leg, 1), (PetscBool, lossy, PETSC_TRUE));
  STRUCT(NcScales, (PetscReal, radius, 1), (PetscReal, field, 1), (PetscReal, slope, 1), (PetscBool, dimensional, PETSC_TRUE));
  STRUCT(NcWatch, (PetscReal, compactness, 1), (PetscReal, horizon, 1),
         (PetscErrorCode(*)(void *, PetscReal, PetscInt, const NcCone *), measured, SET),
         (PetscErrorCode(*)(void *, PetscReal, PetscInt, Vec), collapsing, SET), (PetscErrorCode(*)(void *, PetscInt, Vec), stopped, SET),
         (PetscInt, nstops, 1), (const PetscInt *, stops, SET), (void *, ctx, SET), (PetscBool, maxima, PETSC_TRUE),
         (NcScales, scales, {1}), (PetscReal, collapse, 1), (PetscBool, every_cell, PETSC_TRUE));
  STRUCT(NcStepping, (const NcKernel *, kernel, SET), (PetscInt, sweep_order, 1), (PetscReal, rtol, 1), (PetscBool, even, PETSC_TRUE),
         (const NcWatch *, watch, SET));
  STRUCT(NcSchemeOps, (const char *, name, SET), (TSType, type, SET), (PetscInt, order, 1), (NcStepFn *, step, SET),
         (PetscErrorCode(*)(TS, const NcStepping *), setup, SET));
  STRUCT(NcPararealSettings, (NcPararealType, type, NC_PARAREAL_MODIFIED), (NcPararealBalance, balance, NC_PARAREAL_BALANCE_WORK),
         (NcPararealCorrection, correction, NC_PARAREAL_CORRECTION_INCREMENT), (PetscInt, slices, 1), (PetscInt, iterations, 1),
         (PetscReal, rtol, 1), (PetscInt, max_it, 1), (PetscReal, latency, 1), (PetscReal, bandwidth, 1), (PetscBool, defects, PETSC_TRUE),
         (PetscReal, atol, 1), (PetscInt, space_ranks, 1), (PetscInt, levels, 1), (PetscInt, level_ratio, 1));
  STRUCT(NcPararealEvent, (NcPararealStage, stage, NC_STAGE_FINE), (NcPararealMessage, message, NC_MESSAGE_FINE), (PetscInt, rank, 1),
         (PetscInt, slice, 1), (PetscInt, iteration, 1), (PetscReal, begin, 1), (PetscReal, end, 1), (PetscReal, bytes, 1),
         (PetscReal, projected_begin, 1), (PetscReal, projected_end, 1), (PetscReal, flops, 1), (PetscReal, cost, 1),
         (PetscInt, skipped, 1));
  STRUCT(NcPararealRankTimes, (PetscReal, wall, 1), (PetscReal[9], stages, {1}), (PetscReal, overhead, 1));
  STRUCT(NcPararealAccount, (PetscInt, ranks, 1), (PetscInt, nevents, 1), (NcPararealRankTimes *, times, SET),
         (NcPararealEvent *, events, SET), (PetscReal, wall, 1), (PetscReal, mean_overhead, 1), (PetscReal, bytes, 1),
         (PetscReal, fine_seconds, 1), (PetscReal, coarse_seconds, 1), (PetscReal, serial_seconds, 1), (PetscReal, model_speedup, 1),
         (PetscReal, latency, 1), (PetscReal, bandwidth, 1), (const char *, network, SET), (PetscReal, projected_seconds, 1),
         (PetscReal, work_speedup, 1), (PetscReal, steady_serial_seconds, 1));
  STRUCT(NcEvolutionSettings, (NcProfile, profile, {"a"}), (NcGrid, grid, {1}), (PetscReal, horizon_compactness, 1),
         (const NcKernel *, kernel, SET), (NcSolver, solver, NC_SOLVER_COARSE), (NcScheme, fine_scheme, NC_SCHEME_EULER),
         (NcScheme, coarse_scheme, NC_SCHEME_EULER), (PetscBool, zoom, PETSC_TRUE), (PetscBool, shortcuts, PETSC_TRUE),
         (NcModelSettings, model, {"a"}), (PetscInt, sweep_order, 1), (PetscReal, fine_rtol, 1), (PetscReal, coarse_rtol, 1),
         (NcRays, rays, SET), (PetscBool, stop_at_grid_error, PETSC_TRUE), (PetscBool, infinity, PETSC_TRUE), (PetscReal, end_time, 1));
  STRUCT(NcTail, (PetscReal, exponent, 1), (PetscReal, exponent_error, 1), (PetscReal, coefficient, 1), (PetscReal, coefficient_error, 1));
  STRUCT(NcRadiation, (PetscReal, time, 1), (PetscReal, energy, 1), (PetscReal, level, 1), (NcTail, at_centre, {1}),
         (NcTail, at_infinity, {1}));
  STRUCT(NcResult, (NcOutcome, outcome, NC_BLACK_HOLE), (PetscReal, max_compactness, 1), (PetscReal, max_central_field, 1),
         (PetscReal, max_central_curvature, 1), (NcRecord, last, {{true}}), (NcHorizon, horizon, {1}), (NcPulse, pulse, {PETSC_TRUE}),
         (PetscBool, quiet, PETSC_TRUE), (PetscBool, cropped, PETSC_TRUE), (PetscInt, iterations, 1), (PetscReal, initial_mass, 1),
         (PetscReal, mass_balance, 1), (PetscReal, central_step, 1), (PetscReal, compactness_between, 1), (PetscReal, field_between, 1),
         (NcRadiation, radiation, {1}));
  STRUCT(NcBlackHole, (PetscReal, mass, 1), (PetscReal, bound, 1), (PetscReal, infalling, 1), (PetscReal, drift, 1));
  STRUCT(NcSnapshot, (PetscReal, tau, 1), (PetscReal, spacing, 1), (PetscInt, n, 1), (NcPoint *, u, SET), (PetscReal, label, 1),
         (PetscReal, label_spacing, 1));
  STRUCT(NcSolverOps, (const char *, name, SET), (PetscBool, coarse, PETSC_TRUE), (PetscBool, parallel, PETSC_TRUE),
         (PetscBool, iterates, PETSC_TRUE), (PetscErrorCode(*)(NcEvolution, TS), setup, SET),
         (PetscErrorCode(*)(NcEvolution, TS, Vec), stretch, SET), (PetscErrorCode(*)(NcEvolution, PetscInt), leg, SET),
         (PetscErrorCode(*)(NcEvolution, PetscReal, PetscReal *), progress, SET),
         (PetscErrorCode(*)(NcEvolution, PetscInt, NcArchive *), archive, SET));
  STRUCT(NcEstimate, (PetscReal, value, 1), (PetscReal, error, 1));
  STRUCT(NcRun, (PetscReal, amplitude, 1), (PetscInt, cells, 1), (NcOutcome, outcome, NC_BLACK_HOLE), (PetscBool, quiet, PETSC_TRUE),
         (PetscReal[NC_QUANTITIES], values, {1}), (PetscReal[NC_QUANTITIES], corrections, {1}), (NcBlackHole, hole, {1}),
         (PetscReal[NC_QUANTITIES], fit_errors, {1}), (PetscBool, zoom, PETSC_TRUE));
  STRUCT(NcStudySettings, (PetscInt, groups, 1), (PetscReal[2], bracket, {1}), (PetscReal, rtol, 1), (PetscBool, shortcuts, PETSC_TRUE),
         (PetscReal[2], range, {1}), (PetscInt, samples, 1), (PetscInt, min_horizon_cells, 1), (PetscReal, accuracy, 1),
         (char[64], parameter, "a"));
  STRUCT(NcConvergence, (NcRun[3], runs, {{1}}), (PetscReal, expected_order, 1), (PetscReal, order, 1),
         (PetscReal[NC_QUANTITIES], orders, {1}), (NcEstimate[NC_QUANTITIES], extrapolated, {{1}}));
  STRUCT(NcAccuracy, (PetscReal, error, 1), (NcLimit, limit, NC_LIMIT_SMOOTHNESS), (PetscInt, cells, 1), (PetscReal, rtol, 1));
  STRUCT(NcRefinement, (NcOutcome, outcome, NC_BLACK_HOLE), (NcEstimate[NC_QUANTITIES], values, {{1}}), (NcAccuracy, accuracy, {1}),
         (NcQuantity, worst, NC_MAX_CENTRAL_FIELD), (NcBlackHole, hole, {1}), (NcEvolution, evolution, SET));
  STRUCT(NcThreshold, (PetscReal, amplitude, 1), (NcRun, below, {1}), (NcRun, above, {1}), (PetscReal, dispersed, 1), (PetscReal, holed, 1),
         (PetscReal, error, 1), (NcAccuracy, accuracy, {1}));
  STRUCT(NcFit, (NcEstimate, slope, {1}), (NcEstimate, period, {1}), (PetscReal, intercept, 1));
  STRUCT(NcEchoes, (PetscInt, extrema, 1), (NcEstimate, period, {1}), (PetscReal, time, 1), (PetscReal, ray, 1), (PetscInt, cone, 1),
         (PetscReal, time_error, 1), (PetscReal, ray_error, 1), (PetscReal, level, 1));
  STRUCT(NcScalingLaw, (PetscInt, n, 1), (PetscInt, left_out, 1), (PetscReal[1024], amplitudes, {1}), (PetscReal[1024], x, {1}),
         (PetscReal[1024], y, {1}), (NcFit, fit, {{1}}));
  STRUCT(NcScaling, (NcThreshold, threshold, {1}), (NcScalingLaw, mass, {1}), (NcScalingLaw, curvature, {1}), (NcEchoes, echoes, {1}),
         (PetscInt, nrecords, 1), (const NcRecord *, records, SET), (NcAccuracy, accuracy, {1}), (PetscBool, type_one, PETSC_TRUE),
         (NcEstimate, gap, {1}), (NcEstimate, lump, {1}), (NcScalingLaw, lifetime, {1}));
  STRUCT(NcCriticalCone, (PetscInt, n, 1), (NcPoint *, u, SET), (PetscReal, time_left, 1), (PetscReal, echo_period, 1),
         (PetscReal, accumulation_radius, 1), (PetscReal, level, 1));
  STRUCT(NcModeSettings, (PetscInt, cells, 1), (NcSpectraProgressFn *, progress, SET), (void *, ctx, SET), (PetscReal, accuracy, 1));
  STRUCT(NcMultiplier, (NcModeKind, kind, NC_MODE_TIME_SHIFT), (PetscReal, real, 1), (PetscReal, imaginary, 1), (PetscReal, rate, 1),
         (PetscReal, gauge_distance, 1));
  STRUCT(NcModeLevel, (PetscInt, cells, 1), (PetscInt, newton_iterations, 1), (PetscInt, evolutions, 1), (PetscReal, residual, 1),
         (PetscReal, echo_period, 1), (PetscReal[4], rates, {1}), (PetscInt, count, 1),
         (NcMultiplier[32], spectrum, {{NC_MODE_TIME_SHIFT}}));
  STRUCT(NcMode, (NcEstimate, echo_period, {1}), (NcEstimate[4], rates, {{1}}), (NcModeLevel[3], levels, {{1}}), (PetscReal, time_left, 1),
         (PetscInt, n, 1), (PetscReal *, r, SET), (PetscReal *, phi, SET), (PetscReal *, Phi, SET), (PetscReal *, compactness, SET),
         (PetscReal * [4], shapes, { SET }), (NcAccuracy, accuracy, {1}));
  STRUCT(NcContractionSettings, (PetscInt, iterations, 1), (NcSpectraProgressFn *, progress, SET), (void *, ctx, SET));
  STRUCT(NcContractionRow, (NcEstimate, bound, {1}), (PetscReal, worst_mode, 1), (PetscReal, defect, 1));
  STRUCT(NcContraction, (PetscInt, count, 1), (NcEstimate[32], singular_values, {{1}}), (PetscInt, iterations, 1),
         (NcContractionRow[33], rows, {{{1}}}), (PetscInt, slices, 1), (PetscInt, rays, 1), (PetscReal *, r, SET), (PetscReal *, Phi, SET));
  HAS_TYPE(((NcSnapshot *)NULL)->state, PetscReal *);
  PetscCall(CheckTrue("structs", offsetof(NcSnapshot, state) == offsetof(NcSnapshot, u)));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEnumerations(void)
{
  PetscFunctionBeginUser;
  ENUMERATORS(NcScheme, 0, NC_SCHEME_LWR, NC_SCHEME_EULER, NC_SCHEME_RK);
  ENUMERATORS(NcLineSum, 0, NC_LINE_INTEGRAL, NC_LINE_MEAN, NC_LINE_GROWTH);
  ENUMERATORS(NcPararealConvergedReason, -3, NC_PARAREAL_DIVERGED_FINE, NC_PARAREAL_DIVERGED_INCOMPLETE, NC_PARAREAL_DIVERGED_ITS,
              NC_PARAREAL_ITERATING, NC_PARAREAL_CONVERGED_RTOL, NC_PARAREAL_CONVERGED_ITS, NC_PARAREAL_CONVERGED_TEST);
  ENUMERATORS(NcPararealWeighting, 0, NC_PARAREAL_WEIGH_ENTRIES, NC_PARAREAL_WEIGH_COMPONENTS);
  ENUMERATORS(NcOutcome, 0, NC_DISPERSED, NC_BLACK_HOLE, NC_UNRESOLVED, NC_LOST, NC_UNDECIDED);
  ENUMERATORS(NcQuantity, 0, NC_MAX_COMPACTNESS, NC_MAX_CENTRAL_FIELD, NC_CENTRAL_TIME, NC_CENTRAL_FIELD, NC_OUTER_RADIUS, NC_MASS,
              NC_HORIZON_TAU, NC_HORIZON_RHO, NC_MAX_CURVATURE, NC_HORIZON_CELLS, NC_INITIAL_MASS, NC_OUTER_MASS, NC_BLACK_HOLE_MASS,
              NC_LIFETIME, NC_BONDI_TIME, NC_RADIATED_ENERGY, NC_TAIL_EXPONENT_CENTRE, NC_TAIL_EXPONENT_INFINITY,
              NC_TAIL_COEFFICIENT_CENTRE, NC_TAIL_COEFFICIENT_INFINITY);
  ENUMERATORS(NcLimit, 0, NC_LIMIT_NONE, NC_LIMIT_SMOOTHNESS, NC_LIMIT_ROUND_OFF, NC_LIMIT_WORK, NC_LIMIT_INFALL, NC_LIMIT_FIT,
              NC_LIMIT_LIFETIME);
  ALL_HOLD(NC_QUANTITIES >= 20, NC_STAGE_COUNT == 9, NC_MESSAGE_COUNT == 2, NC_MODE_NAMED == 4);
  TEXTS(NcSchemes, 2, "rk");
  TEXTS(NcOutcomes, 4, "undecided");
  TEXTS(NcPararealConvergedReasons, 3, "CONVERGED_TEST");
  PetscCall(CheckTrue("enumerations", 1));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckConstants(void)
{
  const NcProfile      profile = NC_PROFILE_DEFAULT;
  const NcModeSettings mode    = NC_MODE_DEFAULT;

  PetscFunctionBeginUser;
  HAS_TYPE(NC_EVOLUTION_CLASSID, PetscClassId);
  HAS_TYPE(NC_STUDY_CLASSID, PetscClassId);
  ALL_HOLD(strtol(&NC_VERSION[2], NULL, 10) >= 2, NC_FORMAT_VERSION >= 3, NC_DEFAULT_RTOL == 1e-8, NC_HORIZON_COMPACTNESS == 1 - 1e-5,
           NC_SETTLED_COMPACTNESS == 1 - 1e-3);
  ALL_HOLD(NC_FORMULA_SIZE == 4096, NC_MAX_MODEL_PARAMETERS == 8, NC_MAX_PROFILE_PARAMETERS == 16, NC_MAX_SWEEP_ORDER == 8,
           NC_PARAREAL_MAX_ADDED == 14, NC_PARAREAL_MAX_LEVELS == 8);
  ALL_HOLD(!strcmp(NC_MODEL_SCALAR, "scalar"), !strcmp(NC_MODEL_YANG_MILLS, "yang-mills"), !strcmp(NC_PROFILE_FORMULA, "formula"));
  ALL_HOLD(!profile.formula, profile.parameters[0] == 0, !profile.ctx, mode.accuracy == 0);
  PetscCall(CheckTrue("constants", NC_EVOLUTION_CLASSID >= 0 && NC_STUDY_CLASSID >= 0));
  PetscFunctionReturn(PETSC_SUCCESS);
}

NC_INLINE void Body(const NcModel *model, NcLine *line)
{
  NcForPoints (j, line) NcLineRate(line, 1)[j] = model->gap * NcLineField(line, 1)[j] + NcLineColumn(line, 0)[j];
}

NC_SWEEP_COPY(NC_TARGET("sse2"), Targeted, Body)
NC_SWEEP_COPY(NC_UNVECTORISED, Plain, Body)
NC_VECTORISE(Vectorised, Body)
HAS_TYPE(Vectorised, NcLineSweepFn);

static PetscErrorCode CheckMacros(void)
{
  const NcModel        model  = {.gap = 2};
  const NcArrayKernels arrays = {.lanes = 2};
  const NcScales       weak = {1, 0.5, 1, PETSC_FALSE}, dimensional = {1, 3, 1, PETSC_TRUE};
  const NcWatch        watch     = {.collapse = 0.7};
  double               columns[] = {0, 3, 0, 0, 1};
  NcLine               line      = {.n = 1, .nfields = 2, .columns = columns, .stride = 1, .arrays = &arrays};
  NcScheme             scheme    = NC_SCHEME_LWR;
  PetscContainer       container;

  PetscFunctionBeginUser;
  Targeted(&model, &line);
  Plain(&model, &line);
  columns[1] = 4;
  Vectorised(&model, &line);
  ALL_HOLD(columns[3] == 9, NcFieldUnit(weak) == 1, NcFieldFloor(weak) == 0.5, NcFieldUnit(dimensional) == 3,
           NcWatchCollapse(&watch) == 0.7, NcWatchCollapse(NULL) == 0.6);
  PetscCall(PetscContainerCreate(PETSC_COMM_SELF, &container));
  PetscCall(NcContainerSetFree(container));
  PetscCall(PetscContainerDestroy(&container));
  PetscCall(PetscOptionsInsertString(NULL, "-scheme rk"));
  PetscOptionsBegin(PETSC_COMM_WORLD, NULL, "Released", NULL);
  PetscCall(NcOptionsScheme("-scheme", "", &scheme));
  PetscOptionsEnd();
  PetscCall(CheckTrue("macros", scheme == NC_SCHEME_RK));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  PetscCall(CheckStructs());
  PetscCall(CheckEnumerations());
  PetscCall(CheckConstants());
  PetscCall(CheckMacros());
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
