import { hashId, mix, uniform } from "../../shared/base/hash.js";
import { openStore } from "../../shared/store/open.js";

/** Opens stores whose every call first goes to `check(method, key, store)`, and whose writes then go to `after`. */
export function watchedStores(check, after = () => undefined) {
  return async (location) => {
    const store = await openStore(location);
    const watched =
      (method) =>
      async (key, ...rest) => {
        check(method, key, store);
        const result = await store[method](key, ...rest);
        if (method === "put" || method === "delete") after(method, key);
        return result;
      };
    return {
      location: store.location,
      ...Object.fromEntries(["get", "put", "list", "delete"].map((method) => [method, watched(method)])),
    };
  };
}

const FAULTS = ["before", "throttled", "mid-write", "after", "twice"];

/**
 * An `around` hook that spoils the first two attempts at every task, each in a way drawn from the seed.
 * `met` collects the kinds of fault that each stage has met.
 */
export function faulty(seed, met = new Map()) {
  const attempts = new Map();
  return async (stage, event, call) => {
    const task = JSON.stringify([stage, event.step, event.task]);
    const attempt = (attempts.get(task) ?? 0) + 1;
    attempts.set(task, attempt);
    if (attempt > 2) return call();

    const draw = (purpose, choices) =>
      Math.floor(choices * uniform(mix(mix(hashId(task), attempt), mix(seed, purpose))));
    const fault = FAULTS[(draw(0, FAULTS.length) + seed) % FAULTS.length];
    met.set(stage, new Set(met.get(stage)).add(fault));
    const fail = (name) => {
      throw Object.assign(new Error(`a fault: ${fault}`), { name });
    };
    let left = draw(1, 3);
    const failSoon = () => left-- === 0 && fail("SlowDown");
    if (fault === "before") fail("Lambda.TooManyRequestsException");
    if (fault === "throttled") return call(watchedStores(failSoon));
    if (fault === "mid-write") return call(watchedStores(() => undefined, failSoon));
    await call();
    return fault === "twice" ? call() : fail("Sandbox.Timedout");
  };
}
