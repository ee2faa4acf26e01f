/* The fused sweep, which the tuned kernel follows: the trapezoid rule on the equations of model/scalar.c, without a potential. */
#include "kernel/sweep.h"

typedef struct {
  NcPoint  at;
  NcFields fields;
  double   r_phi, r_h;
  double   gradient; /* (Phi - phi) / r */
  double   source;   /* (Phi - phi)^2 / r */
} Sweep;

static inline Sweep SweepBegin(const NcPoint u[], double central_H)
{
  return (Sweep){.at = {0, u[0].Phi}, .fields = {u[0].Phi, central_H, central_H}};
}

static inline Sweep SweepNext(Sweep last, NcPoint at)
{
  const double half_dr = 0.5 * (at.r - last.at.r), inverse_r = 1 / at.r;
  Sweep        s = {.at = at};

  s.r_phi      = last.r_phi + half_dr * (at.Phi + last.at.Phi);
  s.fields.phi = s.r_phi * inverse_r;
  s.gradient   = (at.Phi - s.fields.phi) * inverse_r;
  s.source     = (at.Phi - s.fields.phi) * s.gradient;

  const double x = half_dr * (s.source + last.source);

  s.fields.H = last.fields.H * GrowthFactor(x);
  s.r_h      = last.r_h + half_dr * (s.fields.H + last.fields.H);
  s.fields.h = s.r_h * inverse_r;
  return s;
}

static inline NcPoint SweepRate(Sweep s)
{
  return (NcPoint){-0.5 * s.fields.h, 0.5 * (s.fields.H - s.fields.h) * s.gradient};
}

static inline NcPeak SweepPeak(Sweep s, ptrdiff_t j)
{
  return (NcPeak){1 - s.fields.h / s.fields.H, (double)j, s.at.r};
}

/*@
  NcSweepRates - Sweeps a cone of the massless field, and measures it.

  n, u  - the points, at least 4, from the centre on
  rates - out: the change of r and Phi per step
@*/
void NcSweepRates(ptrdiff_t n, const NcPoint u[], NcPoint rates[], NcCone *cone)
{
  Sweep     s = SweepBegin(u, CentralH(u[1].r, u[2].r)), inner = s, peak = s;
  ptrdiff_t top   = 0;
  bool      grows = s.fields.H > 0;

  rates[0] = SweepRate(s);
  for (ptrdiff_t j = 1; j < n; j++) {
    const Sweep next = SweepNext(s, u[j]);

    grows &= next.at.r > s.at.r;
    if (next.fields.h * peak.fields.H < peak.fields.h * next.fields.H) {
      inner = s;
      peak  = next;
      top   = j;
    }
    s        = next;
    rates[j] = SweepRate(s);
  }
  RecordCentre(u, cone);
  cone->sound        = grows && isfinite(s.fields.h);
  cone->outer_radius = s.at.r;
  cone->outer_mass   = 0.5 * s.at.r * SweepPeak(s, n - 1).compactness;
  cone->outer_field  = s.fields.phi;
  cone->outer_H      = s.fields.H / cone->elapsed;

  cone->peak = cone->vertex = cone->trap = SweepPeak(peak, top);
  if (top > 0 && top < n - 1)
    cone->vertex = PeakVertex(SweepPeak(inner, top - 1), cone->peak, SweepPeak(SweepNext(peak, u[top + 1]), top + 1));
}

/* The rates alone, for a cone between two steps. */
void NcSweepStaggered(ptrdiff_t n, const NcPoint u[], NcPoint rates[])
{
  Sweep s = SweepBegin(u, CentralH(u[1].r, u[2].r));

  rates[0] = SweepRate(s);
  for (ptrdiff_t j = 1; j < n; j++) {
    s        = SweepNext(s, u[j]);
    rates[j] = SweepRate(s);
  }
}

/*@
  NcSweepFields - Sweeps a cone of the massless field for phi, H and h.

  n, u - the points, at least 4, from the centre on
@*/
void NcSweepFields(ptrdiff_t n, const NcPoint u[], NcFields fields[])
{
  Sweep s = SweepBegin(u, MeasuredH(u[1].r, u[2].r, u[3].r));

  fields[0] = s.fields;
  for (ptrdiff_t j = 1; j < n; j++) {
    s         = SweepNext(s, u[j]);
    fields[j] = s.fields;
  }
}
