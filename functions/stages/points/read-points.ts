import { stringAt } from "../../../shared/base/strings.js";
import type { Chunk } from "../../../shared/input/points/chunks.js";
import { readPoints } from "../../../shared/input/points/read.js";
import { readFactors } from "../../../shared/points/factors.js";
import type { PointOptions } from "../../../shared/points/options.js";
import { getPointReadPlan, type ReadReport } from "../../../shared/points/read-plan.js";
import { putJson } from "../../../shared/store/objects.js";
import { putPack } from "../../../shared/store/pack.js";
import type { PieceTask } from "../../workflow/payloads.js";
import type { Run } from "../../workflow/stage.js";

export default async function readPiece(run: Run<PointOptions>, { planStep, piece }: PieceTask): Promise<void> {
  const { store, keys } = run;
  const plan = await getPointReadPlan(run, planStep);
  const report: ReadReport = { chunks: [], pieces: [] };
  const keep = async (chunk: Chunk) => {
    const key = keys.pointChunk(planStep, piece, report.chunks.length);
    await putPack(store, key, chunk);
    const { rows, dimensions, ids } = chunk;
    report.chunks.push({ key, rows, dimensions, lastId: ids && stringAt(ids, rows - 1) });
  };
  if (plan.files) report.pieces = await readPoints(run.open, plan.files, piece, keep);
  else for (const chunk of await readFactors(store, plan.factors, piece)) await keep(chunk);
  await putJson(store, keys.pointReport(planStep, piece), report);
}
