// Copies of typed arrays that other threads can read. The garbage collector does not count the size of shared buffers,
// and would let them pile up, so each is lent and taken back.
import type { NumberArray } from "../base/arrays.js";

const LEAST_BYTES = 1024;

const spare: SharedArrayBuffer[] = [];

/** While `keepingCopies` runs: the arrays that do not change, and the room that holds their copies. */
let constant: { arrays: Set<NumberArray>; room: SharedRoom } | undefined;

const isArray = (value: unknown): value is NumberArray => ArrayBuffer.isView(value);
const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;

export class SharedRoom {
  private readonly copies = new Map<NumberArray, NumberArray>();
  private readonly buffers: SharedArrayBuffer[] = [];

  zeros(length: number): Float32Array {
    return new Float32Array(this.borrow(length * Float32Array.BYTES_PER_ELEMENT), 0, length).fill(0);
  }

  /** The same fields, with every array in shared memory. */
  share<Fields extends object>(fields: Fields): Fields {
    const shared = (value: unknown) =>
      isArray(value) ? this.copyOf(value) : isObject(value) ? this.share(value) : value;
    return Object.fromEntries(Object.entries(fields).map(([name, value]) => [name, shared(value)])) as Fields;
  }

  /** Brings what was written to the copies of these arrays back into them. */
  copyBack(fields: object): void {
    for (const array of Object.values(fields).filter(isArray)) {
      const copy = this.copies.get(array);
      if (copy) array.set(copy);
    }
  }

  /** The room's arrays must not be used after this. */
  release(): void {
    spare.push(...this.buffers.splice(0));
  }

  private copyOf(array: NumberArray): NumberArray {
    if (array.buffer instanceof SharedArrayBuffer) return array;
    if (constant?.arrays.has(array) && constant.room !== this) return constant.room.copyOf(array);
    let copy = this.copies.get(array);
    if (!copy) {
      const Type = array.constructor as new (buffer: SharedArrayBuffer, offset: number, length: number) => NumberArray;
      copy = new Type(this.borrow(array.byteLength), 0, array.length);
      copy.set(array);
      this.copies.set(array, copy);
    }
    return copy;
  }

  /** Sizes are powers of two, so that buffers suit many arrays. Pages that are never touched take no memory. */
  private borrow(bytes: number): SharedArrayBuffer {
    const size = 2 ** Math.ceil(Math.log2(Math.max(bytes, LEAST_BYTES)));
    const found = spare.findLastIndex(({ byteLength }) => byteLength === size);
    const buffer = found < 0 ? new SharedArrayBuffer(size) : spare.splice(found, 1)[0];
    this.buffers.push(buffer);
    return buffer;
  }
}

/** Runs `use`, during which the arrays of these objects do not change, and so are copied for other threads only once. */
export function keepingCopies<Result>(objects: object[], use: () => Result): Result {
  const room = new SharedRoom();
  constant = { arrays: new Set(objects.flatMap((fields) => Object.values(fields).filter(isArray))), room };
  try {
    return use();
  } finally {
    constant = undefined;
    room.release();
  }
}
