// Whether a finished run may replace the live one.
import type { Store } from "../store/store.js";
import { changePointer, type Pointer, type Release } from "./pointer.js";
import type { Job } from "./state.js";
import type { RunSummary } from "./summary.js";

type Withheld = RunSummary["withheld"];

/** Makes the run live, or says why not. */
export async function publish(store: Store, job: Job, run: Release, force: boolean): Promise<Withheld> {
  let withheld: Withheld;
  await changePointer(store, job, async (pointer) => {
    withheld = undefined;
    if (!pointer) return { live: run, earlier: [] };
    // An earlier attempt at this same task got as far as the write.
    if ([pointer.live.runId, ...pointer.earlier].includes(run.runId)) return undefined;
    withheld = superseded(run, pointer) ?? (force ? undefined : worse(run, pointer.live));
    return withheld ? undefined : { live: run, earlier: [pointer.live.runId, ...pointer.earlier] };
  });
  return withheld;
}

/** Only a run that went live while this one was under way can supersede it. */
function superseded(run: Release, { live, since }: Pointer): Withheld {
  if (since < run.source.pinnedAt || !hasNewerInput(live, run)) return undefined;
  return { because: "superseded", reason: `run ${live.runId} has newer input, and went live meanwhile` };
}

/** Of one location, the later listing is the newer input, even where the change was to delete a file. */
function hasNewerInput(a: Release, b: Release): boolean {
  if (a.input !== b.input && a.source.modified !== b.source.modified) return a.source.modified > b.source.modified;
  return a.source.pinnedAt > b.source.pinnedAt;
}

function worse(run: Release, live: Release): Withheld {
  if (run.input !== live.input) return undefined;
  const shown = (value: number) => value.toLocaleString("en", { maximumFractionDigits: 2 });
  const falls: string[] = [];
  for (const { what, basis, value, floor } of run.measures) {
    const before = live.measures.find((measure) => measure.what === what && measure.basis === basis)?.value;
    if (before && value < floor * before) falls.push(`${what} fell from ${shown(before)} to ${shown(value)}`);
  }
  if (falls.length === 0) return undefined;
  const remedy = `Train with --force, or run \`halfstep rollback\` with this run's id, to publish it all the same`;
  return { because: "worse", reason: `it is clearly worse than run ${live.runId}: ${falls.join(", and ")}. ${remedy}` };
}
