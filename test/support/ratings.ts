import { mix, uniform } from "../../shared/base/hash.js";

/**
 * Made-up ratings with a known answer: user u and item i belong to taste `u % tastes` and `i % tastes`. Users rate
 * their own taste often and high, and the rest seldom and low.
 */
export function plantedRatings({ users = 120, items = 60, tastes = 3, seed = 1 } = {}) {
  const rows = [];
  for (let u = 0; u < users; u++) {
    for (let i = 0; i < items; i++) {
      const chance = (draw) => uniform(mix(mix(mix(seed, u), i), draw));
      const own = u % tastes === i % tastes;
      if (chance(0) > (own ? 0.6 : 0.15)) continue;
      const rating = (own ? 4 : 1) + Math.round(chance(1));
      rows.push({ user: `u${u}`, item: `i${i}`, rating, time: 1_700_000_000 + Math.floor(chance(2) * 1e6) });
    }
  }
  return rows;
}

export function asCsv(rows) {
  return `user,item,rating,timestamp\n${rows.map((row) => `${row.user},${row.item},${row.rating},${row.time}\n`).join("")}`;
}
