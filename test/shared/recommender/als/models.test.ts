// Each model against its equation, written out again in float64 over the tables that a real run published.
import { Matrix, solve } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { plantedRatings } from "../../../support/ratings.js";
import { factorsOf, listsOf, trainOn } from "../../../support/runs.js";

const rows = plantedRatings({ users: 60, items: 40 });
const signed = rows.map((row) => ({ ...row, rating: row.rating - 2 }));
const mean = rows.reduce((sum, row) => sum + row.rating, 0) / rows.length;

const total = (matrices) => matrices.reduce((sum, matrix) => Matrix.add(sum, matrix));
const outer = (y) => Matrix.columnVector(y).mmul(Matrix.rowVector(y));
const scaled = (y, by) => Matrix.columnVector(y).mul(by);
const ridge = (rank, value) => Matrix.eye(rank).mul(value);

/** Each gives the two sides of a user's equation from their ratings `{ r, y }` and the factors of all items. */
const EQUATIONS = {
  explicit: (own, all, { rank, lambda }) => [
    total([...own.map(({ y }) => outer(y)), ridge(rank, lambda * own.length)]),
    total(own.map(({ r, y }) => scaled(y, r))),
  ],
  biased: (own, all, { rank, lambda }) => [
    total([
      ...own.map(({ y }) => outer(y.with(rank, 1))),
      Matrix.diag([...Array(rank).fill(lambda * Math.sqrt(own.length)), 3]),
    ]),
    total(own.map(({ r, y }) => scaled(y.with(rank, 1), r - mean - y[rank]))),
  ],
  implicit: (own, all, { rank, lambda, alpha }) => [
    total([
      ...all.map(outer),
      ...own.map(({ r, y }) => outer(y).mul(alpha * Math.abs(r))),
      ridge(rank, lambda * own.filter(({ r }) => r > 0).length),
    ]),
    total(own.map(({ r, y }) => scaled(y, r > 0 ? 1 + alpha * r : 0))),
  ],
  ranking: (own, all, { rank, lambda, alpha }) => [
    total([
      ...own.map(({ y }) => outer(y)),
      total(all.map(outer)).mul(alpha),
      ridge(rank, lambda * (own.length + alpha * all.length)),
    ]),
    total(own.map(({ y }) => scaled(y, 1))),
  ],
};

const CASES = [
  { model: "explicit", role: "rating", data: rows, lambda: 0.1 },
  { model: "biased", role: "rating", data: rows, lambda: 0.5 },
  { model: "implicit", role: "ranking", data: signed, lambda: 0.05, alpha: 2 },
  { model: "ranking", role: "ranking", data: rows, lambda: 0.02, alpha: 0.4 },
];

describe.each(CASES)("$model", ({ role, data, ...settings }) => {
  /** Each user's published factors, and the two sides of the equation that they should solve. */
  async function systems(options) {
    const run = await trainOn(data, { ...settings, split: "none", iterations: 3, blocks: 3, ...options });
    const [users, items] = [await factorsOf(run, role, "user"), await factorsOf(run, role, "item")];
    return [...users].map(([user, x]) => {
      const own = data.filter((row) => row.user === user).map((row) => ({ r: row.rating, y: items.get(row.item) }));
      return [x, ...EQUATIONS[settings.model](own, [...items.values()], { ...settings, ...options })];
    });
  }

  it.each([1, 2, 5, 8])("solves its equation at rank %d", async (rank) => {
    for (const [x, a, b] of await systems({ rank })) {
      expect(x).toEqual(
        solve(a, b)
          .to1DArray()
          .map((value) => expect.closeTo(value, 3)),
      );
    }
  });

  it("meets the conditions of the constrained optimum with --nonnegative", async () => {
    const all = await systems({ rank: 5, nonnegative: true });
    for (const [x, a, b] of all) {
      const slopes = a.mmul(Matrix.columnVector(x)).sub(b).to1DArray();
      expect(Math.min(...x.slice(0, 5))).toBeGreaterThanOrEqual(0);
      slopes.forEach((slope, k) => expect(x[k] === 0 ? -slope : Math.abs(slope)).toBeLessThan(1e-3));
    }
    expect(all.some(([x]) => x.includes(0))).toBe(true);
  });

  it.each([{ solver: "cholesky" }, { solver: "cg" }, { nonnegative: true }])(
    "agrees between 1 and 7 blocks with %o",
    async (solver) => {
      const options = { ...settings, ...solver, rank: 6, iterations: 3, top: 3 };
      const [one, seven] = [
        await trainOn(data, { ...options, blocks: 1 }),
        await trainOn(data, { ...options, blocks: 7 }),
      ];
      const figure = role === "rating" ? "rmse" : "ndcg";
      expect(Math.abs(seven.test[figure] - one.test[figure])).toBeLessThan(1e-4);
      expect(await listsOf(seven)).toMatchObject(
        (await listsOf(one)).map(({ item, score }) => ({ item, score: expect.closeTo(score, 3) })),
      );
    },
  );
});

it("gives the same factors however often a one-block task meets its deadline", async () => {
  const options = { model: "ranking", rank: 20, iterations: 6, split: "none" };
  const [whole, sliced] = [await trainOn(rows, options), await trainOn(rows, options, { sliceSeconds: 0 })];
  const solves = (run) => run.bill.stages.find(({ stage }) => stage === "SolveBothSides").invocations;
  expect([solves(whole), solves(sliced)]).toEqual([1, 6]);
  expect(await factorsOf(sliced, "ranking", "item")).toEqual(await factorsOf(whole, "ranking", "item"));
});

describe.each(["explicit", "biased", "implicit", "ranking", "auto"])("%s at the edges", (model) => {
  it.each([
    ["λ = 0", rows, { lambda: 0, rank: 20 }],
    ["a rank above the number of items", rows.filter(({ item }) => item.length === 2), { rank: 70, iterations: 3 }],
    [
      "λ = 0 and a rank above the number of items",
      rows.filter(({ item }) => item.length === 2),
      { lambda: 0, rank: 70, iterations: 3 },
    ],
    ["a single rating", rows.slice(0, 1), {}],
    ["a single rating in seven blocks", rows.slice(0, 1), { blocks: 7, iterations: 2 }],
    ["200 iterations", rows, { iterations: 200, rank: 4 }],
    ["200 iterations of a crushing λ", rows, { iterations: 200, rank: 4, lambda: 100 }],
  ])("publishes finite factors and scores for %s", async (_, data, options) => {
    const run = await trainOn(data, { model, ...options });
    const role = ["explicit", "biased"].includes(model) ? "rating" : "ranking";
    const factors = [
      ...(await factorsOf(run, role, "user")).values(),
      ...(await factorsOf(run, role, "item")).values(),
    ];
    const numbers = [...factors.flat(), ...(await listsOf(run)).map(({ score }) => score)];
    expect(numbers.length).toBeGreaterThan(0);
    expect(numbers.filter((number) => !Number.isFinite(number))).toEqual([]);
  });
});

it("refuses values whose squares float32 could not hold, and trains finitely on the largest that it takes", async () => {
  const times = (factor) => rows.map((row) => ({ ...row, rating: row.rating * factor }));
  await expect(trainOn(times(6e37), { model: "explicit" })).rejects.toThrow(
    /user "u\d+" and item "i\d+" is beyond 1e\+15: rescale/,
  );
  for (const model of ["explicit", "biased", "implicit"]) {
    const lists = await listsOf(await trainOn(times(1e14), { model }));
    expect(new Set(lists.map(({ score }) => Number.isFinite(score)))).toEqual(new Set([true]));
  }
});

it("solves implicit exactly on raw counts, whatever the rank", async () => {
  const plays = rows.map((row, i) => ({ ...row, rating: 10 ** (i % 5) }));
  const factors = async (solver) =>
    factorsOf(await trainOn(plays, { model: "implicit", rank: 24, iterations: 2, solver }), "ranking", "item");
  expect(await factors("auto")).toEqual(await factors("cholesky"));
});
