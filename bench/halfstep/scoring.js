// Times the kernel's top ten alone, on two threads, with the arrays that peers/implicit_als.py left in a folder.
// Arguments: that folder, and the rank, which is a multiple of four.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { enableRelaxedSimd, enableThreads, topN } from "../../.cache/bundle/internals.js";
import { CORES } from "../harness/machine.js";

const N = 10;
const ROUNDS = 3;

const folder = process.argv[2];
const width = Number(process.argv[3]);
enableRelaxedSimd();
enableThreads(CORES);

const [users, items] = ["users", "items"].map((name) => {
  const values = readArray(Float32Array, name);
  return { rows: values.length / width, width, values };
});
const exclude = { offsets: readArray(Uint32Array, "offsets"), columns: readArray(Uint32Array, "columns") };

const rounds = [];
let ours;
while (rounds.length < ROUNDS) {
  const started = performance.now();
  ours = topN(users, items, N, { exclude }).indexes;
  rounds.push((performance.now() - started) / 1000);
}

const theirs = readArray(Uint32Array, "lists");
const listAround = (place) => theirs.subarray(place - (place % N), place - (place % N) + N);
const agreement = ours.filter((item, place) => listAround(place).includes(item)).length / theirs.length;
console.log(JSON.stringify({ seconds: Math.min(...rounds), agreement }));

function readArray(Type, name) {
  return new Type(new Uint8Array(readFileSync(join(folder, name))).buffer);
}
