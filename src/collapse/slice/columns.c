/*
  Each piece of the slice begins a column of squares, along its ingoing rays up to the first cone. Columns are added until that cone is
  long enough. A square that is not resolved has an edge halved, and the squares after it keep the halves.
*/
#include "collapse/slice/sliceimpl.h"
#include "sys/array.h"

enum {
  MAX_SQUARES = 1 << 18
};

typedef struct {
  const NcSlice *slice;
  PetscReal      radius;
  NcConePieces  *cone;
  PetscInt       n, capacity, squares;
  NcIngoingEdge *edges; /* of the squares so far, on their outer side: from the slice up to the cone */
  NcSliceStop    stop;
} Columns;

static PetscBool IsDone(const Columns *c)
{
  return (PetscBool)(c->cone->last_node || c->cone->trapped > 0 || c->stop);
}

static PetscErrorCode MakeRoom(Columns *c, PetscInt row)
{
  PetscFunctionBegin;
  PetscCall(NcArrayReserve(c->n + 1, &c->capacity, &c->edges));
  PetscCall(PetscArraymove(c->edges + row + 1, c->edges + row, c->n - row));
  c->n++;
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode HalveRow(Columns *c, PetscInt row)
{
  const NcIngoingEdge whole = c->edges[row];

  PetscFunctionBegin;
  PetscCall(MakeRoom(c, row));
  for (int half = 0; half < 2; half++) {
    c->edges[row + half].width = whole.width / 2;
    for (int v = 0; v < NC_ALONG_OUTGOING; v++) NcGaussHalve(half, whole.values[v], c->edges[row + half].values[v]);
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void Integrate(NcPiece piece, const NcNodal rate, PetscReal start, PetscReal values[NC_CONE_NODES])
{
  values[0] = start;
  for (int j = 0; j <= NC_GAUSS; j++)
    values[j + 1] = start + (piece.high - piece.low) * NcGaussDot(j < NC_GAUSS ? NcGauss.integral[j] : NcGauss.whole, rate);
}

static PetscErrorCode ExtendCone(Columns *c, const NcOutgoingEdge *edge)
{
  NcConePieces *cone = c->cone;
  const int     end  = NC_CONE_NODES - 1;

  PetscFunctionBegin;
  PetscCall(NcArrayReserve(cone->n + 1, &cone->capacity, &cone->pieces));
  NcConePiece *next = &cone->pieces[cone->n++];

  next->piece = edge->piece;
  Integrate(edge->piece, edge->values[NC_R_PRIME], cone->n > 1 ? next[-1].r[end] : 0, next->r);
  for (int p = 0; p < 2; p++) {
    Integrate(edge->piece, edge->values[NC_F_PRIME + p], cone->n > 1 ? next[-1].f[p][end] : 0, next->f[p]);
    if (cone->n == 1 && c->slice->root.slope > 0)
      cone->central[p] = NcGaussDot(NcGauss.ends[0], edge->values[NC_F_PRIME + p]) /
                         (c->slice->root.slope * NcGaussDot(NcGauss.ends[0], edge->values[NC_R_PRIME]));
  }
  for (int j = 1; j <= end && !IsDone(c); j++) {
    if (edge->values[NC_R_PRIME][PetscMin(j, NC_GAUSS) - 1] <= 0) cone->trapped = next->r[j];
    else if (next->r[j] >= c->radius) cone->last_node = j;
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode Climb(Columns *c, PetscInt row, NcOutgoingEdge edge)
{
  PetscFunctionBegin;
  while (row < c->n && !IsDone(c)) {
    const NcSquareVerdict verdict = NcSquareCross(c->slice, &c->edges[row], &edge);

    if (++c->squares > MAX_SQUARES) c->stop = NC_SLICE_DETAILED;
    if (verdict == NC_SQUARE_SOLVED) row++;
    else if (verdict == NC_HALVE_INGOING && c->edges[row].width > NC_NARROWEST * c->slice->core) PetscCall(HalveRow(c, row));
    else if (verdict == NC_HALVE_INGOING || NcPieceIsNarrowest(c->slice, edge.piece)) c->stop = NC_SLICE_UNRESOLVED;
    else {
      const NcOutgoingEdge whole = edge;

      for (int half = 0; half < 2; half++) {
        edge.piece = NcPieceHalf(whole.piece, half);
        for (int v = 0; v < NC_ALONG_INGOING; v++) NcGaussHalve(half, whole.values[v], edge.values[v]);
        if (half == 0) PetscCall(Climb(c, row, edge));
      }
    }
  }
  if (!IsDone(c)) PetscCall(ExtendCone(c, &edge));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode AddColumn(const NcSliceNodes *nodes, void *ctx, PetscBool *resolved, PetscBool *done)
{
  Columns       *c = ctx;
  NcIngoingEdge  right;
  NcOutgoingEdge top;

  PetscFunctionBegin;
  *resolved = (PetscBool)(NcSquareLeaveSlice(c->slice, nodes, &right, &top) == NC_SQUARE_SOLVED);
  if (!*resolved) PetscFunctionReturn(PETSC_SUCCESS);
  PetscCall(MakeRoom(c, 0));
  c->edges[0] = right;
  PetscCall(Climb(c, 1, top));
  *done = IsDone(c);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/* Fills an empty cone, out to a radius if it gets there. */
PetscErrorCode NcSliceFindCone(NcSlice *slice, PetscReal radius, NcConePieces *cone)
{
  Columns c = {.slice = slice, .radius = radius, .cone = cone};

  PetscFunctionBegin;
  NcCallFinally(NcSliceMarch(slice, INFINITY, AddColumn, &c, &cone->end), PetscFree(c.edges));
  if (IsDone(&c)) cone->end.stop = c.stop;
  PetscCall(PetscInfo(NULL,
                      "The slice is carried to a tolerance of %g, from x <= %g, in %" PetscInt_FMT " rows and %" PetscInt_FMT " squares\n",
                      (double)slice->tolerance, (double)cone->end.x, c.n, c.squares));
  PetscFunctionReturn(PETSC_SUCCESS);
}
