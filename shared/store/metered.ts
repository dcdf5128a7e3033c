import type { Store } from "./store.js";

/** Requests as S3 bills them: a list counts as a write, and deletes are free. */
export interface Requests {
  reads: number;
  writes: number;
  bytesRead: number;
  bytesWritten: number;
}

const LIST_PAGE = 1000;

/** The same store, counting its requests into `requests`. */
export function metered(store: Store, requests: Requests): Store {
  return {
    location: store.location,
    async get(key, options) {
      requests.reads++;
      const object = await store.get(key, options);
      requests.bytesRead += object.bytes.length;
      return object;
    },
    put(key, content, options) {
      requests.writes++;
      for (const piece of [content].flat()) requests.bytesWritten += piece.length;
      return store.put(key, content, options);
    },
    async list(prefix) {
      const objects = await store.list(prefix);
      requests.writes += Math.max(1, Math.ceil(objects.length / LIST_PAGE));
      return objects;
    },
    delete: (keys) => store.delete(keys),
  };
}
