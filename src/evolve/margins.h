/* All factors of the error estimates, each with its reason. test/study/coverage.c checks what they add up to. */
#pragma once

/* Three values from ever finer grids, at high order. A ratio is that of one change to the change before it. */
#define NC_LEAST_RATIO   0.04 /* a smaller one is taken for luck; 1.5 times the cells give this at order 8 */
#define NC_TABLE_RATIO   0.44 /* the same for a cubic spline, whose knots leave order 2 */
#define NC_OWN_RATIO     0.6  /* the most that one result's own counts for, since a single one may be noise */
#define NC_COMMON_RATIO  0.8  /* the same for that of many results */
#define NC_SERIES_MARGIN 2    /* on the sum of the changes to come, whose ratio is known only from the last two */

/* Richardson's limit, for the paper's schemes. */
#define NC_LUCK            0.1  /* of the last change: the limits of two pairs of grids may agree better than that by chance */
#define NC_CROSSING_MARGIN 3    /* on that, at a horizon: a crossing is placed by straight lines, whose error does not fall evenly */
#define NC_PARABOLA_SHARE  0.01 /* of what a maximum gains between the cones, whose error falls unevenly too */
#define NC_JUMP_MARGIN     3    /* where a field jumps, three grids may agree by where their rays happen to lie */

/* Fits. */
#define NC_SLOPE_MARGIN 2 /* on the error of an exponent, which can be a third short, where the grids add little to it */
#define NC_TAIL_MARGIN  2 /* on the change of a tail since t / 2, which an error in ln(t) / t nearly equals */
#define NC_RAY_MARGIN   3 /* on the change of rho* from echo to echo, if these are short and close in slowly */
#define NC_GAUGE_MARGIN 3 /* on a gauge multiplier's known error, which stands in for the growing one's */

/* A complex field. */
#define NC_IMAGINARY_BIAS 0.1 /* of a fit, relatively, over the square of the echo's imaginary share; up to 0.09 was measured */

/* Tables. */
#define NC_RIVAL_MARGIN 2 /* on the difference of two splines, which share a part of their errors */

/* Relative errors that no grid lowers. */
#define NC_ROUNDING            2e-13 /* of any result, over the steps of a run */
#define NC_THRESHOLD_ROUND_OFF 1e-13 /* closer to the threshold than this, it decides the outcome */
#define NC_LAST_RAY            1e-11 /* the last ray is not quite at infinity */
#define NC_SLICE_WEIGHING      1e-11 /* the mass of a slice has the slope of its data, which loses two digits of their tolerance */
#define NC_JUMP_WIDTH          3e-8  /* the rays close in on a jump no further */
