// A store in memory whose requests wait their turn, so that a seed decides how several programs interleave.
import { setImmediate as settled } from "node:timers/promises";
import { concat } from "../../../shared/base/arrays.js";
import { mix, uniform } from "../../../shared/base/hash.js";
import { ConditionError, NotFoundError } from "../../../shared/store/store.js";

export class Fault extends Error {}

const FAULT_RATE = 0.02;

/** `afterRequest(actor, method, key)` sees `objects` after every request that reached them. */
export function scheduler(seed, objects, afterRequest) {
  const location = `memory-${seed}`;
  let draws = 0;
  const random = () => uniform(mix(seed, ++draws));
  // As in S3, equal bytes have equal versions.
  const versionOf = (key) => (objects.has(key) ? Buffer.from(objects.get(key)).toString("latin1") : null);
  const requests = {
    get(key, { range } = {}) {
      if (!objects.has(key)) throw new NotFoundError(location, key);
      return { bytes: objects.get(key).slice(range?.start, range?.end), version: versionOf(key) };
    },
    put(key, content, { ifVersion } = {}) {
      if (ifVersion !== undefined && ifVersion !== versionOf(key)) throw new ConditionError(location, key);
      objects.set(key, concat([content].flat()));
    },
    list: (prefix) => [...objects.keys()].filter((key) => key.startsWith(prefix)).map((key) => ({ key })),
    delete: (keys) => keys.forEach((key) => objects.delete(key)),
  };

  const waiting = [];
  function storeFor(actor) {
    const inTurn =
      (method) =>
      async (key, ...rest) => {
        await new Promise((go) => waiting.push({ actor, go }));
        const fault = random() < FAULT_RATE && (random() < 0.5 ? "request lost" : "reply lost");
        if (fault === "request lost") throw new Fault(fault);
        const result = requests[method](fault && method === "delete" ? key.slice(key.length / 2) : key, ...rest);
        afterRequest(actor, method, key);
        if (fault) throw new Fault(fault);
        return result;
      };
    return { location, ...Object.fromEntries(Object.keys(requests).map((method) => [method, inTurn(method)])) };
  }

  /** The actor of the highest priority goes on until it draws a lower one, so that any may stall for long anywhere. */
  async function run(actors) {
    const priority = Object.fromEntries(Object.keys(actors).map((name) => [name, random()]));
    const restless = 0.05 + 0.4 * random();
    let done = false;
    const all = Promise.all(Object.entries(actors).map(([name, act]) => act(storeFor(name))));
    all.catch(() => undefined).finally(() => (done = true));
    for (await settled(); !done; await settled()) {
      const next = waiting.sort((a, b) => priority[b.actor] - priority[a.actor]).shift();
      if (next && random() < restless) priority[next.actor] *= random();
      next?.go();
    }
    await all;
  }

  return { run, random };
}
