import { rowLengths } from "../../../kernel/sparse.js";
import { ridgeBy, type Model } from "./model.js";

/** Spark's `ALS.train`: (Σ yyᵀ + λnI) x = Σ r·y */
export const explicit: Model = {
  role: "rating",
  defaults: { rank: 10, lambda: 0.1, iterations: 10 },
  hasBias: false,
  usesGram: false,
  // With no mean to lean on, the first direction to learn is "everything is liked". A positive start lies close to it.
  start: () => ({ length: 1, signed: false }),
  terms: (ratings) => ({ counts: rowLengths(ratings), targets: ratings.values }),
  systems: ({ offsets, columns, targets, counts }, { factors }, { lambda }) => ({
    offsets,
    columns,
    targets,
    design: factors,
    ridge: ridgeBy(counts, (n) => lambda * n),
  }),
};
