import { rowLengths } from "../../../kernel/sparse.js";
import { ridgeBy, type Model } from "./model.js";

const ALPHA = 0.3;

/** Rendle et al. 2021 (arXiv 2110.14037): (Σ yyᵀ + α₀YᵀY + λ(n + α₀N)I) x = Σ y */
export const ranking: Model = {
  role: "ranking",
  defaults: { rank: 64, lambda: 0.01, iterations: 10, alpha: ALPHA },
  hasBias: false,
  usesGram: true,
  start: () => ({ length: 0.1, signed: true }),
  terms: (ratings) => ({ counts: rowLengths(ratings) }),
  systems: ({ offsets, columns, counts }, { factors, gram, active }, { lambda, alpha = ALPHA }) => ({
    offsets,
    columns,
    design: factors,
    shared: gram.map((entry) => alpha * entry),
    ridge: ridgeBy(counts, (n) => lambda * (n + alpha * active)),
  }),
};
