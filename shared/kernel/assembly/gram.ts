// YᵀY in float64, where the product of two float32 numbers is exact.
import { Write, upperProduct } from "./tile";

/** Adds the products of `rows` rows of `size` floats to the upper triangle of `out`. `room` holds them as float64. */
export function addGram(out: usize, pitch: usize, values: usize, rows: usize, size: usize, room: usize): void {
  for (let row: usize = 0; row < rows; row++) {
    const from = values + row * size * 4;
    const to = room + row * pitch;
    for (let k: usize = 0; k < size * 4; k += 8) {
      v128.store(to + 2 * k, f64x2.promote_low_f32x4(v128.load64_zero(from + k)));
    }
  }
  upperProduct<f64>(out, pitch, Write.Add, room, room, size, rows);
}
