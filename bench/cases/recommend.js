import { movieLens } from "../data/sets.js";
import { COMMAND, halfstep } from "../halfstep/command.js";
import { comparison } from "../harness/findings.js";
import { measure } from "../harness/measure.js";
import { inTurn } from "../harness/repeat.js";

/** A start takes so little time that one repeat can afford many. */
const STARTS_EACH = 7;

export async function* recommend({ quick, repeats }) {
  const { input, label } = movieLens(quick);
  const node = (args) => async () => {
    const { seconds, peakMb } = await measure(process.execPath, args, { sampleMs: 5 });
    return { seconds, peakMb };
  };
  const { sides } = await halfstep("train", input, { model: "explicit", split: "none" }, async ({ data }, store) => {
    const query = [COMMAND, "recommend", data.topUsers[0].user, "--store", store, "--json"];
    return { sides: await inTurn([node(query), node(["-e", "0"])], STARTS_EACH * repeats(3)) };
  });
  const [ours, theirs] = sides;
  const work = `\`halfstep recommend\`, whole process, on ${label}`;
  yield comparison({ work, peer: "`node -e 0`", ours, theirs });
}
