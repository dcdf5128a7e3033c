import { stride } from "../../../kernel/factors.js";
import { rowLengths } from "../../../kernel/sparse.js";
import { ridgeBy, type Model } from "./model.js";

const NU = 0.5;
const BIAS_LAMBDA = 3;

/** With ỹ = (y, 1) and the row's bias as the last coordinate of x: (Σ ỹỹᵀ + λn^ν I) x = Σ (r − μ − b)·ỹ */
export const biased: Model = {
  role: "rating",
  defaults: { rank: 32, lambda: 1.3, iterations: 12, nu: NU, biasLambda: BIAS_LAMBDA },
  hasBias: true,
  usesGram: false,
  start: ({ deviation }) => ({ length: Math.sqrt(deviation), signed: true }),
  terms: (ratings) => ({ counts: rowLengths(ratings) }),
  systems(
    { offsets, columns, values, counts },
    { factors },
    { rank, lambda, nu = NU, biasLambda = BIAS_LAMBDA },
    { mean },
  ) {
    const design = { ...factors, values: factors.values.slice() };
    const biases = new Float32Array(factors.rows);
    for (let row = 0, at = rank; row < factors.rows; row++, at += stride(factors.width)) {
      biases[row] = design.values[at];
      design.values[at] = 1;
    }
    const targets = new Float32Array(values.length);
    for (let i = 0; i < values.length; i++) targets[i] = values[i] - mean - biases[columns[i]];
    return {
      offsets,
      columns,
      targets,
      design,
      ridge: ridgeBy(counts, (n) => lambda * n ** nu),
      biasRidge: biasLambda,
    };
  },
};
