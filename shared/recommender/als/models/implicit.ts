import { ridgeBy, type Model } from "./model.js";

const ALPHA = 1;

/** Spark's `trainImplicit`: (YᵀY + Σ α|r|·yyᵀ + λn₊I) x = Σ_{r>0} (1 + α|r|)·y, where n₊ counts r > 0 */
export const implicit: Model = {
  role: "ranking",
  defaults: { rank: 10, lambda: 0.1, iterations: 10, alpha: ALPHA },
  hasBias: false,
  usesGram: true,
  weighsByValue: true,
  start: () => ({ length: 1, signed: true }),
  terms({ offsets, values }, { alpha = ALPHA }) {
    const weights = new Float32Array(values.length);
    const targets = new Float32Array(values.length);
    const counts = new Uint32Array(offsets.length - 1);
    for (let row = 0; row < counts.length; row++) {
      const end = offsets[row + 1];
      let positive = 0;
      for (let i = offsets[row]; i < end; i++) {
        const value = values[i];
        const weight = Math.fround(alpha * Math.abs(value));
        weights[i] = weight;
        if (value <= 0) continue;
        targets[i] = 1 + weight;
        positive++;
      }
      counts[row] = positive;
    }
    return { weights, targets, counts };
  },
  systems: ({ offsets, columns, weights, targets, counts }, { factors, gram }, { lambda }) => ({
    offsets,
    columns,
    weights,
    targets,
    design: factors,
    shared: gram,
    ridge: ridgeBy(counts, (positive) => lambda * positive),
  }),
};
