static const char help[] = "A kernel's result is the same to the bit however its steps are cut into blocks, and through a stream.\n";

#include "trial.h"

/* Points exist in the block only between their arrival and their release; before and after they are NaN. */
typedef struct {
  const NcBlock *block;
  NcPoint       *outside;
  uint64_t      *seed;
  double         burst; /* the most points that arrive at once */
  ptrdiff_t      have, ready, lag;
  bool           orderly;
} Pipe;

static ptrdiff_t Fetch(void *ctx, ptrdiff_t have)
{
  Pipe           *pipe = ctx;
  const ptrdiff_t more = have + 1 + (ptrdiff_t)CheckRandom(pipe->seed, 0, pipe->burst);

  pipe->orderly &= have == pipe->have && have < pipe->block->n;
  pipe->lag = PetscMax(pipe->lag, have - pipe->ready);
  for (; pipe->have < PetscMin(more, pipe->block->n); pipe->have++) {
    pipe->orderly &= isnan(pipe->block->u[pipe->have].Phi) != 0;
    pipe->block->u[pipe->have] = pipe->outside[pipe->have];
  }
  return pipe->have;
}

static void Release(void *ctx, ptrdiff_t ready)
{
  Pipe *pipe = ctx;

  pipe->orderly &= ready >= pipe->ready && ready <= pipe->have;
  for (; pipe->ready < ready; pipe->ready++) {
    pipe->outside[pipe->ready]  = pipe->block->u[pipe->ready];
    pipe->block->u[pipe->ready] = (NcPoint){NAN, NAN};
  }
}

static bool SameState(const Trial *a, const Trial *b)
{
  const ptrdiff_t first = a->block.steps;

  return a->sound == b->sound && (!a->sound || !memcmp((const void *)&a->block.u[first], (const void *)&b->block.u[first],
                                                       (size_t)(a->block.n - first) * sizeof(NcPoint)));
}

/* Also gives the most points by which the output trailed the input. */
static bool SameWhenStreamed(Case c, const NcKernel *kernel, const Trial *whole, uint64_t *seed, double burst, ptrdiff_t *lag)
{
  Trial t    = TrialCreate(c);
  Pipe  pipe = {.block = &t.block, .outside = t.block.u, .seed = seed, .burst = burst, .orderly = true};

  t.block.u = Allocate((size_t)c.n, sizeof(NcPoint));
  TrialAdvance(&t, kernel, 0, c.steps, true, &(NcStream){Fetch, Release, &pipe});
  for (ptrdiff_t j = 0; j < c.n; j++) pipe.orderly &= isnan(t.block.u[j].r) && isnan(t.block.u[j].Phi);
  free(t.block.u);
  t.block.u = pipe.outside;
  *lag      = pipe.lag;

  const bool same = pipe.orderly && pipe.ready == c.n && SameState(&t, whole) && ConeDifference(&t, whole) == 0;

  TrialDestroy(&t);
  return same;
}

static bool SameWhenCut(Case c, const NcKernel *kernel, const Trial *whole, uint64_t *seed, double longest, bool measure)
{
  Trial t = TrialCreate(c);

  for (ptrdiff_t k = 0, steps; k < c.steps; k += steps) {
    steps = 1 + (ptrdiff_t)CheckRandom(seed, 0, fmin(longest, (double)(c.steps - k)));
    TrialAdvance(&t, kernel, k, steps, measure, NULL);
  }

  const bool same = SameState(&t, whole) && (!measure || ConeDifference(&t, whole) == 0);

  TrialDestroy(&t);
  return same;
}

typedef struct {
  bool cut, unmeasured, streamed;
} Verdict;

static void Judge(Case c, uint64_t *seed, Verdict *same)
{
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel)) {
    Trial     whole = TrialRun(c, kernel);
    ptrdiff_t lag;

    same->cut &= SameWhenCut(c, kernel, &whole, seed, 1, true) && SameWhenCut(c, kernel, &whole, seed, 20, true);
    same->unmeasured &= SameWhenCut(c, kernel, &whole, seed, 10, false);
    same->streamed &= SameWhenStreamed(c, kernel, &whole, seed, 3, &lag) && SameWhenStreamed(c, kernel, &whole, seed, 700, &lag);
    TrialDestroy(&whole);
  }
}

/* Flat and very weak data are here because their peaks are ties, or lie in the rounding noise. */
static PetscErrorCode CheckInvariance(NcScheme scheme)
{
  const double amplitudes[] = {0.3, 1.5, 0, 3e-7, 1e-6};
  Verdict      same         = {true, true, true};
  uint64_t     seed         = 1;

  PetscFunctionBeginUser;
  for (ptrdiff_t n = NC_MIN_CONE_POINTS; n < 560; n++) {
    const ptrdiff_t steps = n < 100 ? n + 1 - NC_MIN_CONE_POINTS : 9 + n % 13;

    Judge((Case){scheme, n, steps, amplitudes[n % 5], CheckRandom(&seed, 0, 1.2), CheckRandom(&seed, 0.02, 0.4)}, &seed, &same);
  }
  Judge((Case){scheme, 700, 600, 0.3, 0.7, 0.2}, &seed, &same); /* more steps than are in flight at once */
  PetscCall(CheckTrue("cut into blocks", same.cut));
  PetscCall(CheckTrue("without measurements", same.unmeasured));
  PetscCall(CheckTrue("through a stream", same.streamed));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode CheckEarlyRelease(NcScheme scheme)
{
  const Case c     = {scheme, 3000, 64, 0.3, 0.7, 0.2};
  uint64_t   seed  = 2;
  bool       early = true;

  PetscFunctionBeginUser;
  for (const NcKernel *kernel = NextKernel(NULL); kernel; kernel = NextKernel(kernel)) {
    Trial     whole = TrialRun(c, kernel);
    ptrdiff_t lag;

    early &= SameWhenStreamed(c, kernel, &whole, &seed, 100, &lag) && (kernel->depth == 1 || lag <= 12 * c.steps);
    TrialDestroy(&whole);
  }
  PetscCall(CheckTrue("a tuned kernel's output trails its input by at most 12 points a step", early));
  PetscFunctionReturn(PETSC_SUCCESS);
}

int main(int argc, char **argv)
{
  PetscCall(PetscInitialize(&argc, &argv, NULL, help));
  for (NcScheme scheme = NC_SCHEME_LWR; scheme <= NC_SCHEME_EULER; scheme++) {
    PetscCall(PetscPrintf(PETSC_COMM_WORLD, "== %s\n", scheme == NC_SCHEME_LWR ? "LWR" : "Euler"));
    PetscCall(CheckInvariance(scheme));
    PetscCall(CheckEarlyRelease(scheme));
  }
  PetscCall(PetscFinalize());
  return 0;
}

/*TEST

  test:

TEST*/
