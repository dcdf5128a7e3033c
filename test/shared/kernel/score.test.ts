import fc from "fast-check";
import { expect, it } from "vitest";
import { zeroFactors } from "../../../shared/kernel/factors.js";
import { scoreAll, topN } from "../../../shared/kernel/index.js";
import { scoreSome } from "../../../shared/kernel/score-some.js";
import { oracleScores, relativeError } from "../../support/oracle.js";
import { WIDTHS, describeVariants, factorsOf, randomFactors, randomOf, sample, seeds, sparseOf } from "./cases.js";

function listsOf({ n, counts, indexes, scores }) {
  return Array.from(counts, (count: number, q) =>
    Array.from({ length: count }, (_, k) => [indexes[q * n + k], scores[q * n + k]]),
  );
}

/** The lists that sorting all scores gives. */
function sortedLists(queries, candidates, n, isAllowed) {
  const scores = scoreAll(queries, candidates);
  return Array.from({ length: queries.rows }, (_, q) =>
    Array.from({ length: candidates.rows }, (_, c) => [c, scores[q * candidates.rows + c]])
      .filter(([c]) => isAllowed(q, c))
      .sort((a, b) => b[1] - a[1] || a[0] - b[0])
      .slice(0, n),
  );
}

const KINDS = {
  "of like length": randomFactors,
  "of very unlike length": (random, rows, width) =>
    factorsOf(rows, width, (row) => (random() - 0.3) * 0.7 ** (row % 23)),
  "full of ties": (random, rows, width) => factorsOf(rows, width, () => Math.floor(3 * random()) - 1),
  "all parallel": (random, rows, width) => factorsOf(rows, width, (row, k) => (1 + (row % 5) * 1e-7) / (k + 3)),
};

describeVariants("scoring", () => {
  it("gives the oracle's scores of chosen candidates, whatever the kernel has done in between", () => {
    const random = randomOf(1);
    const pairs = [3, 33].map((width) => [randomFactors(random, 4, width), randomFactors(random, 70, width)]);
    for (const [query, count] of [1, 6, 2051, 9].entries()) {
      const chosen = Uint32Array.from({ length: count }, () => Math.floor(70 * random()));
      for (const [queries, candidates] of pairs) {
        const all = oracleScores(queries, candidates).getRow(query);
        const expected = Array.from(chosen, (row) => expect.closeTo(all[row], 5));
        expect([...scoreSome(queries, query, candidates, chosen)]).toEqual(expected);
      }
      if (query % 2) scoreAll(...pairs[1]);
    }
  });

  it("gives the oracle's scores at every width", () => {
    for (const width of [...WIDTHS, 513]) {
      const random = randomOf(width);
      const queries = randomFactors(random, 1 + (width % 37), width);
      const candidates = randomFactors(random, 70 - (width % 41), width);
      expect(relativeError(scoreAll(queries, candidates), oracleScores(queries, candidates).to1DArray())).toBeLessThan(
        1e-6,
      );
    }
  });

  it.each(Object.keys(KINDS))("lists what a full sort would, under any filter, for rows %s", (kind) => {
    const upTo = (max) => fc.noBias(fc.integer({ min: 1, max }));
    const lengths = fc.constantFrom(1, 2, 10, 100, 500);
    const property = fc.property(
      seeds,
      upTo(70),
      upTo(70),
      upTo(400),
      lengths,
      fc.boolean(),
      (seed, width, queryRows, rows, n, filters) => {
        const random = randomOf(seed);
        const queries = KINDS[kind](random, queryRows, width);
        const candidates = KINDS[kind](random, rows, width);
        const seen = Array.from({ length: queryRows }, () => sample(random, Math.round(random() ** 2 * rows), rows));
        const eligible = Uint8Array.from({ length: rows }, () => Number(random() < 0.8));
        const lists = topN(queries, candidates, n, filters ? { exclude: sparseOf(seen), eligible } : undefined);
        const isAllowed = (q, c) => !filters || (eligible[c] === 1 && !seen[q].includes(c));
        expect(JSON.stringify(listsOf(lists))).toBe(JSON.stringify(sortedLists(queries, candidates, n, isAllowed)));
      },
    );
    fc.assert(property, { numRuns: 30 });
  });

  it("lists the lowest indexes for a query of zeros", () => {
    const lists = topN(zeroFactors(1, 5), randomFactors(randomOf(1), 100, 5), 3);
    expect([...lists.indexes]).toEqual([0, 1, 2]);
  });

  it("gives empty lists when nothing is left or asked for", () => {
    const factors = randomFactors(randomOf(1), 2, 3);
    expect(listsOf(topN(factors, factors, 0))).toEqual([[], []]);
    expect(listsOf(topN(factors, zeroFactors(0, 3), 5))).toEqual([[], []]);
    expect(listsOf(topN(factors, factors, 5, { eligible: new Uint8Array(2) }))).toEqual([[], []]);
    expect(
      listsOf(
        topN(factors, factors, 5, {
          exclude: sparseOf([
            [0, 1],
            [0, 1],
          ]),
        }),
      ),
    ).toEqual([[], []]);
    expect(listsOf(topN(zeroFactors(0, 3), factors, 5))).toEqual([]);
    expect(scoreAll(factors, zeroFactors(0, 3))).toHaveLength(0);
  });

  it("refuses rows of different widths", () => {
    expect(() => topN(zeroFactors(1, 3), zeroFactors(1, 4), 1)).toThrow("width 3");
  });
});
